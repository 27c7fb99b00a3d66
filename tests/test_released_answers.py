"""What a release read rightly is still read so, though it may now bring a warning.

The two files in ``data/`` are seeded samples of randomly generated inputs, each with the releases
that answered it. A table's answer is the matrix that it was written from. A call's answer is what
those releases agreed on, to five decimals. Inputs that one release refused are over-represented.
"""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import replicator as rp

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def cases(kind):
    with (Path(__file__).parent / "data" / f"released-{kind}.jsonl").open(encoding="utf-8") as file:
        return pytest.mark.parametrize("case", list(map(json.loads, file)))


@cases("tables")
def test_tables(read, case):
    matrix = read(case["text"], **case["options"])
    assert_array_equal(matrix, case["values"])
    assert matrix.names == (case["names"] and tuple(case["names"]))


@cases("calls")
def test_frames_dicts_and_graphs(case):
    result = eval(case["call"], {"rp": rp, "np": np, "pd": pd, "xr": xr, "nx": nx})
    fields = [field for field in ("entries", "matrix", "densities", "x") if hasattr(result, field)]
    assert_allclose(getattr(result, fields[0]) if fields else result, case["values"], atol=1e-5)
    assert getattr(result, "names", None) == (case["names"] and tuple(case["names"]))
