"""The statistics that the page on sweeps teaches, held to controls that it has no room for."""

import tempfile
from types import SimpleNamespace

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from common import ROOT, SIGMAS
from numpy.testing import assert_allclose
from pypdf import PdfReader

import replicator as rp

CELLS = [
    cell
    for cell in nbformat.read(ROOT / "book/guide/sweep.ipynb", 4).cells
    if cell.cell_type == "code"
][1:]


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    space = {}
    with pytest.MonkeyPatch.context() as patch, plt.rc_context():
        plt.switch_backend("agg")
        patch.setattr(plt, "show", lambda: None)
        patch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("sweep")))
        for cell in CELLS:
            exec(cell.source, space)
    plt.close("all")
    return SimpleNamespace(**space)


def test_nothing_is_folded_and_no_tool_is_used():
    assert not [cell for cell in CELLS if cell.metadata.get("tags") or "booktools" in cell.source]


def test_each_setting_has_a_row_and_a_seed_that_reproduces_it(sweep):
    table = pd.read_csv(sweep.folder / "sweep.csv")
    assert len(table) == table.seed.nunique() == 18
    row = table.iloc[-1]
    family = rp.Banded(row.N, row.k, sweep.INTERVALS[row.interval])
    again = rp.simulate(family, sweep.REALIZATIONS, seed=row.seed).mean_survivors()
    assert (row.survivors, row.error) == pytest.approx((again.value, again.error))


def test_a_shared_seed_correlates_two_families_and_their_own_seeds_do_not(sweep):
    shared = sweep.correlation(sweep.mid, sweep.twin)
    own = sweep.correlation(sweep.mid, sweep.pos)
    assert shared.value > SIGMAS * shared.error
    assert abs(own.value) < SIGMAS * own.error


def test_the_formula_gives_the_scatter_of_a_peak(sweep):
    error = 1 / np.sqrt(2 * (len(sweep.peaks) - 1))  # Of a standard deviation, as a share of it.
    assert abs(sweep.peaks.std() / sweep.formula - 1) < SIGMAS * error


def test_the_fit_finds_planted_coefficients(sweep):
    planted = np.array([-1, -2, 0.5])
    lives = np.random.default_rng(0).random(len(sweep.X)) < sweep.expit(sweep.X @ planted)
    beta, errors, naive = sweep.fit(sweep.X, lives, sweep.species.realization)
    assert (abs(beta - planted) < SIGMAS * errors).all()
    assert_allclose(errors, naive, rtol=0.05)  # These rows are independent.


def test_the_robust_errors_are_the_scatter_of_the_fit_and_the_naive_ones_are_not(sweep):
    batches = sweep.species.groupby(sweep.species.realization // 200)
    fits = [sweep.fit(sweep.X.loc[b.index], b.survived, b.realization)[0] for _, b in batches]
    scatter = np.std(fits, axis=0, ddof=1) / np.sqrt(len(fits))
    beta, errors, naive = sweep.found
    margin = SIGMAS / np.sqrt(2 * (len(fits) - 1))
    assert_allclose(scatter, errors, rtol=margin)
    assert scatter[0] < (1 - margin) * naive[0]
    assert beta[1] < -SIGMAS * errors[1]
    assert beta[2] > SIGMAS * errors[2]


def test_an_extinction_is_the_last_fall(sweep):
    histories = sweep.is_below[:20].transpose(0, 2, 1).reshape(-1, len(sweep.times))
    for below, found in zip(histories, sweep.extinction[:20].ravel(), strict=True):
        last_seen = max(np.flatnonzero(~below), default=-1)
        assert found == [*sweep.times, np.inf][last_seen + 1]
    assert (sweep.extinction[:20] > sweep.first_fall[:20]).any()


def test_the_figure_is_all_vectors(sweep):
    (page,) = PdfReader(sweep.folder / "sweep.pdf").pages
    assert not page.images
    assert "chance of survival" in page.extract_text()


@pytest.mark.parametrize("name", ["sweep.csv", "sweep.pdf"])
def test_it_replaces_no_file_in_a_folder_of_the_readers(sweep, tmp_path, name):
    (tmp_path / name).write_bytes(b"mine")
    saving = CELLS[-1].source.partition('prefix="sweep-"))')[2]
    with pytest.raises(FileExistsError):
        exec(saving, vars(sweep) | {"folder": tmp_path})
    assert (tmp_path / name).read_bytes() == b"mine"
