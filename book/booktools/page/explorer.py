"""Sliders that redraw a figure: live under a kernel, and from pre-drawn frames on the site."""

import base64
import itertools
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import HTML, display
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from booktools.page.display import png, say
from booktools.running import settings

_PNG, _WIDTH = "data:image/png;base64,", 680
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"  # The same in ipywidgets 7 and 8.
_INCHES = 5.2  # One picture serves every screen, so it is drawn small enough for a phone.


@dataclass(frozen=True)
class Slider:
    """A labelled choice among a few values, which starts at ``initial``.

    Numbers get a slider, and words get a button each.
    """

    label: str
    values: Sequence[Any]
    initial: Any

    @property
    def has_buttons(self) -> bool:
        """Whether the values are words."""
        return all(isinstance(value, str) for value in self.values)


def explore(draw: Callable[..., Figure], alt: str, *, colours: int = 64, **sliders: Slider) -> None:
    """Show ``draw(**values)`` under one slider per argument; ``alt`` describes the picture.

    Every frame takes the layout of the first, so the panels hold still and are quicker to draw.
    The page holds all the frames, so each has few ``colours``; smooth shading needs more.
    """
    layout: list[Bbox] = []

    @cache
    def frame(*values: Any) -> str:
        figure = draw(**dict(zip(sliders, values, strict=True)))
        figure.set_size_inches(_INCHES, 0.85 * figure.get_figheight())
        if layout:
            figure.set_layout_engine("none")
            for ax, position in zip(figure.axes, layout, strict=True):
                ax.set_position(position)
        image = png(figure, dpi=170, colours=colours)
        layout[:] = [ax.get_position(original=True) for ax in figure.axes]
        plt.close(figure)
        return base64.b64encode(image).decode()

    def picture(*values: Any) -> str:
        return (
            f'<img src="{_PNG}{frame(*values)}" alt="{escape(alt)}" '
            f'style="width:{_WIDTH}px;max-width:100%">'
        )

    first = frame(*(slider.initial for slider in sliders.values()))
    if settings.is_site_build():
        display(HTML(_static(list(sliders.values()), frame, picture)))
    else:
        # A viewer with no kernel shows the first frame in place of the widget.
        widget = _live(list(sliders.values()), picture)
        view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
        bundle = {WIDGET_VIEW: view, "image/png": first, "text/plain": alt}
        display(bundle, metadata={"image/png": {"width": _WIDTH}}, raw=True)
        say("*The sliders appear once this cell has been run.*")


def _live(sliders: list[Slider], picture: Callable[..., str]) -> Any:
    import ipywidgets

    controls = []
    for slider in sliders:
        choice = {"options": slider.values, "value": slider.initial, "description": slider.label}
        look = {"style": {"description_width": "14em"}, "layout": {"width": "32em"}}
        if slider.has_buttons:
            controls.append(ipywidgets.RadioButtons(**choice, **look))
        else:
            controls.append(ipywidgets.SelectionSlider(**choice, **look, continuous_update=False))
    view = ipywidgets.HTML()

    def redraw(_: Any = None) -> None:
        view.value = picture(*(control.value for control in controls))

    for control in controls:
        control.observe(redraw, "value")
    redraw()
    return ipywidgets.VBox([*controls, view])


def _control(slider: Slider) -> str:
    """Write a slider, or a group of radio buttons. An input's value is a place in the list."""
    label = escape(slider.label)
    values = escape(json.dumps([str(value) for value in slider.values]))
    initial = slider.values.index(slider.initial)
    if slider.has_buttons:
        buttons = "".join(
            f'<label><input type="radio" name="{label}" value="{place}" autocomplete="off"'
            f"{' checked' if place == initial else ''}> {escape(value)}</label>"
            for place, value in enumerate(slider.values)
        )
        return (
            f'<div role="radiogroup" aria-label="{label}" data-values="{values}">'
            f"<span>{label}</span><span>{buttons}</span></div>"
        )
    return (
        f'<label data-values="{values}"><span>{label}</span><input type="range" min="0" '
        f'max="{len(slider.values) - 1}" value="{initial}" autocomplete="off">'
        f'<output aria-hidden="true">{escape(str(slider.initial))}</output></label>'
    )


def _static(sliders: list[Slider], frame: Callable[..., str], picture: Callable[..., str]) -> str:
    """Write the markup that explorer.js brings to life; the last slider varies fastest."""
    frames = [_PNG + frame(*values) for values in itertools.product(*(s.values for s in sliders))]
    controls = "".join(map(_control, sliders))
    return (
        f'<div class="explorer">{controls}{picture(*(s.initial for s in sliders))}'
        f'<script type="application/json">{json.dumps(frames)}</script></div>'
    )
