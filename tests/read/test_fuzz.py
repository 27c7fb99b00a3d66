"""Whatever a file holds, the reader gives a finite square matrix or a ValueError of its own."""

import io
import os
import random
import re

import numpy as np
import openpyxl
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FILES_PER_SEED = int(os.environ.get("FUZZ_FILES", "250"))
TEXTS = [
    "Title\n,moss,fern,sedge\nmoss,0,6,-4\nfern,-3,0,5\nsedge,-1,3.5,0\n",
    'sep=;\n"";"a";"b"\n"a";1,5;−2\n"b";(4,25);55%\n',
    "| | Share | Grab |\n|---|---|---|\n| **Share** | (4,4) | (1,6) |\n| Grab | (6,1) | (2,2) |",
    "A = np.array([[0, 1e-3],\n  [2/3, -1]])  # a remark",
    "matrix(c(1, 2, 3, 4), 2, byrow = TRUE)",
    "     [,1] [,2]\n[1,]    1   NA\n[2,]    3    4",
    "A =\n 1.0e+03 *\n Columns 1 through 2\n 1 2\n 3 4\n 5 6\n Column 3\n 7\n 8\n 9",
    "\thare\tfox\ngrass\t1\t\nhare\t\t1\nSum\t1\t1",
    ",0,1,2\n0,,1,1\n1,1,,0\n2,1,0,\n",
    "from,to,weight\n1,2,0.5\n2,3,1\n3,1,2",
]
PIECES = [
    *",;|\t \n\r\"'()[]{}#%/-−.eE019\0\ufeff",
    "NA",
    "1e999",
    "9" * 400,
    "\n\n",
    "c(",
    "٣",
    "²",
]
# Python's and NumPy's own errors begin otherwise.
CAUSE = re.compile(r"matrix.csv: (line \d|the |no |each cell|partial=|matrix\(\)|a \.npy|sheet )")
OPTIONS = [
    {},
    {},
    {"missing": 0},
    {"missing": 0, "partial": True},
    {"header": True},
    {"index": True, "missing": 0.5},
    {"header": False, "index": False},
    {"decimal": ","},
]


def binaries():
    np.save(array := io.BytesIO(), np.eye(3))
    book = openpyxl.Workbook()
    for row in (["", "a", "b"], ["a", 1, 2], ["b", 3, 4]):
        book.active.append(row)
    book.save(workbook := io.BytesIO())
    return [array.getvalue(), workbook.getvalue()]


def mangled(content, pieces, rng):
    """Cut, repeat or replace a few short stretches."""
    for _ in range(rng.randint(1, 5)):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 1, 1, 2, 8, 30])
        stretch = content[start:end]
        middle = rng.choice([stretch * 0, stretch * 2, stretch * 40, *rng.choices(pieces, k=3)])
        content = content[:start] + middle + content[end:]
    return content


@pytest.mark.parametrize("seed", range(4))
def test_random_bytes_and_mangled_tables(read, seed):
    rng = random.Random(seed)
    sound = binaries()
    matrices = 0
    for _ in range(FILES_PER_SEED):
        kind = rng.random()
        if kind < 0.1:
            content = rng.randbytes(rng.randrange(200))
        elif kind < 0.2:
            content = mangled(rng.choice(sound), [rng.randbytes(2)], rng)
        elif kind < 0.3:
            content = "".join(rng.choices(PIECES, k=rng.randrange(40)))
        else:
            content = mangled(rng.choice(TEXTS), PIECES, rng)
        options = rng.choice(OPTIONS)
        try:
            values = read(content, **options).values
        except ValueError as error:
            assert CAUSE.search(str(error)), (content, options)
        else:
            assert values.shape == (len(values),) * 2 and np.isfinite(values).all(), content
            matrices += 1
    assert 0 < matrices < FILES_PER_SEED
