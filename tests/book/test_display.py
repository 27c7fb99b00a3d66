"""The pictures that the notebooks store."""

import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from booktools.page.display import png


@pytest.mark.parametrize("colours", [32, 128, 256])
def test_a_small_palette_keeps_the_colours_of_flat_areas(colours):
    pixels = np.random.default_rng(0).integers(256, size=(90, 90, 3), dtype=np.uint8)
    pixels[:30, :30] = 247, 246, 246
    pixels[:30, 30:60] = 253, 219, 199
    figure = Figure(figsize=(1, 1))
    figure.figimage(pixels)
    stored = Image.open(io.BytesIO(png(figure, dpi=90, colours=colours)))
    assert stored.mode == "P"
    np.testing.assert_array_equal(np.asarray(stored.convert("RGB"))[:30, :60], pixels[:30, :60])
