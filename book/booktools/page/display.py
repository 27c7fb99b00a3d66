"""A notebook's images and sentences."""

import inspect
import io

import numpy as np
from IPython.display import Markdown, display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

_MOST_COLOURS = 256  # That the palette of a PNG can hold.
_FLAT_COLOURS = 24  # The most that are kept exactly, beside those that Pillow picks.
_FLAT_SHARE = 0.002  # Of the picture, that such a colour must cover.


def _with_palette(rgba: NDArray[np.uint8], colours: int) -> Image.Image:
    """Reduce a picture to few colours, but keep those of its large, flat areas exactly.

    Pillow spreads its palette evenly, which suits thin lines, but can tint a cell of a heat map.
    """
    image = Image.fromarray(rgba).convert("RGB")
    colours = min(colours, _MOST_COLOURS - _FLAT_COLOURS)
    reduced = image.quantize(colours, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    places = np.array(reduced)
    palette = list(reduced.getpalette() or [])
    codes = rgba.view(np.uint32)[..., 0]  # One number for each pixel's four bytes.
    sample = codes[::3, ::3]  # Enough to find a large area, and quicker.
    found, counts = np.unique(sample, return_counts=True)
    for common in np.argsort(-counts)[:_FLAT_COLOURS]:
        if counts[common] >= _FLAT_SHARE * sample.size:
            places[codes == found[common]] = len(palette) // 3
            palette += found[common].tobytes()[:3]
    exact = Image.fromarray(places)
    exact.putpalette(palette)
    return exact


def png(figure: Figure, dpi: int = 190, colours: int = _MOST_COLOURS) -> bytes:
    """Render a figure with a palette of colours, which makes the file about a third the size."""
    # savefig would draw the figure twice.
    usual_dpi, packed = figure.dpi, io.BytesIO()
    figure.set(dpi=dpi, facecolor="white")
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    figure.set_dpi(usual_dpi)
    _with_palette(np.asarray(canvas.buffer_rgba()), colours).save(packed, "png")
    return packed.getvalue()


def say(text: str) -> None:
    """Show Markdown, such as a sentence with measured numbers, with no line break inside one."""
    unbroken = text.replace(" ± ", "\u00a0±\u00a0").replace("≈ ", "≈\u00a0")
    display(Markdown(inspect.cleandoc(unbroken)))
