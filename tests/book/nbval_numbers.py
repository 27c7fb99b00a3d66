"""A pytest plugin that compares the numbers which nbval masks, each within its tolerance.

Another processor rounds differently, so a few chaotic realizations end differently. If a share f
of them does, an estimate moves by about √(2f) of its standard errors.
"""

import math
import os
import re
from base64 import b64decode
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import replicator as rp
from booktools.running import reuse, settings
from booktools.science.rounding import rounded

ROOT = Path(__file__).parents[2]
ROUNDED, ESTIMATE, APPROXIMATION, DOWNLOAD, _ = map(
    re.compile, re.findall(r"^regex: (.*)", (ROOT / "tests/nbval.cfg").read_text("utf-8"), re.M)
)
ERRORS_ALLOWED = 4
LAST_DIGITS_ALLOWED = 3
SOLVER_ERROR = 1e-4


def _estimates_agree(stored, fresh):
    (old, old_error), (new, new_error) = (map(float, match.groups()) for match in (stored, fresh))
    if math.isnan(old + old_error + new + new_error):
        return stored.groups() == fresh.groups()
    if old_error and new_error and not 1 / 2 <= old_error / new_error <= 2:
        return False
    # One realization can decide whether a rare event is seen, and so whether its error is zero.
    return abs(old - new) <= ERRORS_ALLOWED * (new_error or old_error)


def _approximations_agree(stored, fresh):
    last_digit = 10.0 ** -len(fresh[1].partition(".")[2])
    return round(abs(float(stored[1]) - float(fresh[1])) / last_digit, 6) <= LAST_DIGITS_ALLOWED


def _is_rounded_rightly(number):
    """Hold the words on the page to the estimate behind them, whose last digit is rounded too."""
    exact, shown = number.groups()
    value = exact.split()[0]
    slack = 0.5 * 10.0 ** -len(value.partition(".")[2]) if "." in value else 0
    digits = len(shown.rstrip("%").partition(".")[2])
    style = "words" if shown[-1].isalpha() else f".{digits}{'%' if '%' in shown else 'f'}"
    values = [float(value) + step for step in (0, -slack, slack)]
    if style == "words":
        values = np.clip(values, 0, 1)
    elif shown[-1].isdigit() and abs(float(shown.replace("−", "-")) - values[0]) <= slack:
        return True  # It has more digits than the estimate.
    return any(rounded(value, style) == shown for value in values)


def _plotted_faults(stored, fresh):
    """Compare two tables of a figure's values, point by point."""
    old, new = (pd.read_csv(BytesIO(b64decode(link[1]))) for link in (stored, fresh))
    curve = ["panel", "series", "x_is", "y_is"]
    if old[curve].drop_duplicates().values.tolist() != new[curve].drop_duplicates().values.tolist():
        return ["the stored figure has other curves than the computed one"]
    faults = []
    for name, points in new.groupby(curve, dropna=False):
        kept = old.groupby(curve, dropna=False).get_group(name)
        if len(kept) != len(points):
            faults.append(f"{name} has {len(kept)} stored points, but {len(points)} computed")
            continue
        error = np.fmax(kept.standard_error.to_numpy(), points.standard_error.to_numpy())
        # Some curves have no sampling error, and differ only by the solver's.
        allowed = ERRORS_ALLOWED * np.nan_to_num(error) + SOLVER_ERROR * points.y.abs().max()
        is_off = abs(kept.y.to_numpy() - points.y.to_numpy()) > allowed
        is_off |= ~np.isclose(kept.x, points.x, rtol=SOLVER_ERROR, atol=SOLVER_ERROR)
        if is_off.any():
            faults.append(f"{name} differs at {is_off.sum()} of its {len(points)} points")
    return faults


def disagreements(stored, fresh):
    """List the numbers that differ between two texts that are otherwise the same."""
    misquoted = [
        f"the text says {number[2]} for {number[1]}"
        for number in ROUNDED.finditer(stored)
        if not _is_rounded_rightly(number)
    ]
    links = zip(DOWNLOAD.finditer(stored), DOWNLOAD.finditer(fresh), strict=True)
    misplotted = [fault for old, new in links for fault in _plotted_faults(old, new)]
    misprinted = [
        f"stored {old[0]}, but computed {new[0]}"
        for form, agree in ((ESTIMATE, _estimates_agree), (APPROXIMATION, _approximations_agree))
        for old, new in zip(form.finditer(stored), form.finditer(fresh), strict=True)
        if not agree(old, new)
    ]
    return misquoted + misplotted + misprinted


def text_of(outputs):
    streams = "".join(output.get("text", "") for output in outputs)
    bundles = [output.get("data", {}) for output in outputs]
    kinds = ("text/markdown", "text/html", "text/plain")
    return "\n".join([streams, *(data.get(kind, "") for kind in kinds for data in bundles)])


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield  # If the text around the numbers differs, nbval has raised its own error.
    is_checked_cell = hasattr(item, "test_outputs") and item.options["check"]
    if is_checked_cell and item.cell.execution_count is not None:
        faults = disagreements(text_of(item.cell.outputs), text_of(item.test_outputs))
        if faults:
            item.raise_cell_error("Numbers differ beyond their tolerance", "\n".join(faults))
    return result


def pytest_configure(config):
    """Let the notebooks' kernels and the tests of the claims share the build's full-size runs."""
    if not hasattr(config, "workerinput"):  # A worker inherits the environment set here.
        os.environ[settings.RUNS] = str(reuse.checkout_folder(ROOT))
        os.environ[settings.PROGRESS] = "0"
        for name in (settings.SIZE, settings.SITE):
            os.environ.pop(name, None)
        if config.option.nbval:  # Or the first notebook would show the notice of compiling.
            for method in ("compiled", "rk2"):
                rp.simulate(rp.Full(1), 1, seed=0, method=method)
