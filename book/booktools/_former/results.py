"""What `paper_figure` returns: today's pair, which also serves as its earlier results did."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes


class Panels(list[Axes]):
    """A list of panels, which can also be read as a mapping from their families' labels."""

    def __init__(self, labels: Iterable[str], axes: list[Axes]):
        super().__init__(axes)
        self._by_label = dict(zip(labels, axes, strict=True))

    def __getitem__(self, place: Any) -> Any:
        return self._by_label[place] if isinstance(place, str) else super().__getitem__(place)

    def __getattr__(self, name: str) -> Any:
        if name not in ("get", "items", "keys", "values"):
            raise AttributeError(f"a list of panels has no attribute {name!r}")
        return getattr(self._by_label, name)


class FigureAndPanels(tuple[Any, ...]):
    """A figure and its panels, which can also be used as the figure alone."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # IPython would take the figure's ways of showing itself.
            raise AttributeError(name)
        return getattr(self[0], name)
