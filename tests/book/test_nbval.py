"""nbval notices a wrong number, and forgives what another processor would change."""

import re
import subprocess
import sys
from base64 import b64decode, b64encode
from io import BytesIO
from itertools import product

import nbformat
import numpy as np
import pandas as pd
import pytest
from common import ROOT
from hypothesis import given
from hypothesis import strategies as st
from nbval_numbers import APPROXIMATION, DOWNLOAD, ESTIMATE, disagreements, text_of

import replicator as rp
from booktools.publishing.pages import pages
from booktools.science.measures import Measure


@given(st.floats(-100, 100), st.floats(1e-5, 10), st.floats(-3.5, 3.5), st.sampled_from([-5, 5]))
def test_an_estimate_may_move_by_three_errors_and_not_by_five(value, error, near, far):
    def moved(errors):
        return str(rp.Estimate(value + errors * error, error))

    assert not disagreements(moved(near), moved(0))
    assert disagreements(moved(far), moved(0))


@pytest.mark.parametrize(
    ("stored", "fresh", "agree"),
    [
        ("9.9999 ± 0.0056", "1.2457 ± 0.0056", False),
        ("1.2457 ± 0.5600", "1.2457 ± 0.0056", False),
        ("-0.030 ± 0.012", "0.030 ± 0.012", False),
        ("nan ± nan", "0.030 ± 0.012", False),
        ("31.99 ± 0", "32 ± 0", False),
        ("1e-05 ± 0", "1e-06 ± 0", False),
        ("0 ± 0", "0.0052 ± 0.0052", True),
        ("nan ± nan", "nan ± nan", True),
        ("≈ 19 of 20", "≈ 20 of 20", True),
        ("≈ 15 of 20", "≈ 20 of 20", False),
        ("is ≈\u00a00.016.", "is ≈\u00a00.013.", True),
        ("is ≈\u00a00.018.", "is ≈\u00a00.013.", False),
    ],
)
def test_the_tolerances(stored, fresh, agree):
    assert (not disagreements(stored, fresh)) == agree


def said(value, error, style):
    return format(Measure(value, {0: np.array([error])}), style)


@given(st.floats(0, 1), st.floats(1e-5, 0.1), st.sampled_from([".0%", ".1%", ".2f", "words"]))
def test_a_rounded_number_may_flip_on_another_processor(value, error, style):
    assert not disagreements(said(value, error, style), said(min(value + error, 1), error, style))


@pytest.mark.parametrize(
    ("value", "style", "right", "wrong"),
    [
        (0.388, ".0%", "39%", "38%"),
        (-0.0412, ".2f", "−0.04", "0.04"),
        (-0.001, ".1f", "0.0", "0.1"),
        (9.11, ".0f", "9", "10"),
        (0.34, "words", "a third", "half"),
        (0.98, "words", "nearly all", "all"),
    ],
)
def test_a_wrong_rounded_number_is_noticed(value, style, right, wrong):
    fresh = said(value, 0.002, style)
    assert f">{right}<" in fresh
    assert not disagreements(fresh, fresh)
    assert disagreements(fresh.replace(f">{right}<", f">{wrong}<"), fresh)
    assert disagreements(said(value - 0.02, 0.002, style), fresh)


def test_every_stored_number_is_watched():
    books = [nbformat.read(path, 4) for path in pages(ROOT) if path.suffix == ".ipynb"]
    text = text_of([out for book in books for c in book.cells for out in c.get("outputs", [])])
    text = re.sub("```python.*?```", "", text, flags=re.S)  # The code of a solution.
    assert len(ESTIMATE.findall(text)) == text.count("±") > 100
    assert len(APPROXIMATION.findall(text)) == text.count("≈") > 10
    for estimate in ESTIMATE.finditer(text):
        value, error = map(float, estimate.groups())
        assert disagreements(f"{value + (5 * error or 0.01):.9f} ± {estimate[2]}", estimate[0])


def stored_downloads():
    books = [nbformat.read(path, 4) for path in pages(ROOT) if path.suffix == ".ipynb"]
    text = text_of([out for book in books for c in book.cells for out in c.get("outputs", [])])
    return [link[0] for link in DOWNLOAD.finditer(text)]


def test_no_figures_values_pass_for_anothers():
    links = stored_downloads()
    assert len(links) == 10
    for stored, fresh in product(links, repeat=2):
        assert bool(disagreements(stored, fresh)) == (stored != fresh)


@pytest.mark.parametrize(("errors", "agree"), [(2, True), (6, False)])
def test_one_point_of_a_figure_may_move_by_two_errors_and_not_by_six(errors, agree):
    fresh = stored_downloads()[2]
    table = pd.read_csv(BytesIO(b64decode(fresh.partition(",")[2])))
    point = table.index[-1]
    table.loc[point, "y"] += errors * table.standard_error[point]
    stored = "text/csv;base64," + b64encode(table.to_csv(index=False).encode()).decode()
    assert (not disagreements(stored, fresh)) == agree


def test_a_few_realizations_that_end_differently_are_forgiven():
    class Nudged:
        n = 128

        def sample(self, rng):
            return rp.Full(128).sample(rng) * 1.001  # Far more than rounding would do.

    here, there = (rp.simulate(family, 600, seed=1) for family in (rp.Full(128), Nudged()))
    assert np.any(here.survived != there.survived)
    assert not disagreements(str(here.mean_survivors()), str(there.mean_survivors()))


def test_nbval_itself_applies_them(tmp_path):
    printed = "print('1.2457 ± 0.0056, p ≈ 0.85')"
    shown = "display({'text/markdown': 'It is 1.2457\u00a0±\u00a00.0056.'}, raw=True)"
    share = said(0.388, 0.007, ".0%")
    quoted = f"display({{'text/markdown': {share!r}}}, raw=True)"
    new = nbformat.v4.new_output
    cases = [
        (printed, new("stream", text="1.2470 ± 0.0057, p ≈ 0.84\n"), "PASSED"),
        (printed, new("stream", text="1.2737 ± 0.0056, p ≈ 0.85\n"), "FAILED"),
        (printed, new("stream", text="1.2457 ± 0.0056, p ≈ 0.80\n"), "FAILED"),
        (shown, new("display_data", {"text/markdown": "It is 1.2440 ± 0.0056."}), "PASSED"),
        (shown, new("display_data", {"text/markdown": "It is 1.2177 ± 0.0056."}), "FAILED"),
        (shown, new("display_data", {"text/markdown": "It was 1.2457 ± 0.0056."}), "FAILED"),
        (quoted, new("display_data", {"text/markdown": said(0.383, 0.007, ".0%")}), "PASSED"),
        (quoted, new("display_data", {"text/markdown": said(0.45, 0.007, ".0%")}), "FAILED"),
        (quoted, new("display_data", {"text/markdown": share.replace("39%", "45%")}), "FAILED"),
    ]
    cells = [
        nbformat.v4.new_code_cell(source, execution_count=1, outputs=[output])
        for source, output, _ in cases
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path := tmp_path / "edited.ipynb")
    options = ["-v", "-c", "pyproject.toml", "--nbval", "--nbval-sanitize-with", "tests/nbval.cfg"]
    report = subprocess.run(
        [sys.executable, "-m", "pytest", *options, path], cwd=ROOT, capture_output=True, text=True
    ).stdout
    for number, (_, _, outcome) in enumerate(cases):
        assert f"Cell {number} {outcome}" in report, report
