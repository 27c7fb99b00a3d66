"""Bring the committed notebooks up to date: their numbering, and the outputs of a full run."""

import base64
import io
import sys
from itertools import pairwise
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from PIL import Image, ImageDraw

from booktools.publishing.execute import execute
from booktools.publishing.logo import logo
from booktools.publishing.tidy import tidy
from booktools.running import reuse, settings

_SHEET_COLUMNS = ((1, 2, 3), (4, 5, 6), (7, 8, 9, 10))
_COLUMN_WIDTH = 700  # Pixels.
_HEADING_HEIGHT = 44


def _pictures(notebook: NotebookNode, target: str) -> list[bytes]:
    """List the pictures whose captions have a target that begins so."""
    return [
        base64.b64decode(figure.outputs[0].data["image/png"])
        for figure, caption in pairwise(notebook.cells)
        if caption.source.startswith(f'<a id="{target}')
    ]


def _sheet(images: list[bytes]) -> Image.Image:
    """Lay the ten figures out on one sheet, each under its number."""
    pictures = [Image.open(io.BytesIO(image)).convert("RGB") for image in images]
    for picture in pictures:
        picture.thumbnail((_COLUMN_WIDTH, picture.height), Image.Resampling.LANCZOS)
    heights = [picture.height + _HEADING_HEIGHT for picture in pictures]
    tallest = max(sum(heights[number - 1] for number in column) for column in _SHEET_COLUMNS)
    sheet = Image.new("RGB", (len(_SHEET_COLUMNS) * _COLUMN_WIDTH, tallest), "white")
    pen = ImageDraw.Draw(sheet)
    for place, column in enumerate(_SHEET_COLUMNS):
        left, top = place * _COLUMN_WIDTH, 0
        for number in column:
            pen.text((left + 6, top + 14), f"Figure {number}", fill="black", font_size=24)
            sheet.paste(pictures[number - 1], (left, top + _HEADING_HEIGHT))
            top += heights[number - 1]
    return sheet.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)


def store(path: Path, notebook: NotebookNode) -> None:
    """Write an executed notebook, and any picture from it for the README or for a shared link."""
    nbformat.write(notebook, path)
    for image in _pictures(notebook, "fig-headline"):
        path.with_name("headline.png").write_bytes(image)
    if images := _pictures(notebook, "fig-ten-"):
        _sheet(images).save(path.with_name("ten-figures.png"), optimize=True)


if __name__ == "__main__":
    tidy(Path.cwd())
    Path("book/_static/logo.svg").write_text(logo(), "utf-8")
    execute(
        {Path(name): nbformat.read(name, as_version=4) for name in sys.argv[1:]},
        {
            settings.RUNS: str(reuse.checkout_folder(Path.cwd())),
            settings.SIZE: str(settings.FULL_SIZE),
        },
        store,
    )
