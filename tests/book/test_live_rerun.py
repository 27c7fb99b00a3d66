"""Rerunning the figures in JavaScript, apart from the page: its statistics and its verdict."""

import re
from io import StringIO
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from browsing import ask, with_scripts
from common import NEG

import replicator as rp
from booktools.claims.figures import NUMBERS, full_by_size, runs_of
from booktools.page import ten
from booktools.page.downloads import plotted_values
from booktools.publishing.curves import panels_of, spelt
from booktools.publishing.scripts import RERUN
from booktools.running.lab import Lab
from booktools.science import measures as ms

RUN = """(panels, goal, seed, added = []) => {
    const rerun = new liveModel.Rerun(panels, seed);
    for (const family of added) rerun.add({ label: "mine", families: [family] });
    rerun.goal = goal;
    const lines = new Set([liveModel.summary(rerun)]);
    while (rerun.work()) if (!rerun.current) lines.add(liveModel.summary(rerun));
    return [[...lines], liveModel.asCsv(rerun)];
}"""


@pytest.fixture(scope="module")
def page(browser):
    return with_scripts(browser, RERUN)


@pytest.fixture(scope="module")
def figures():
    """Give each figure's panels as the browser gets them, and the values in its CSV file."""
    described = {}
    for number in NUMBERS[1:]:
        figure = ten.as_in_the_paper(number, lab := Lab())
        values = pd.read_csv(StringIO(plotted_values(figure)))
        described[number] = (
            panels_of(number, figure, lab),
            values[values.series != "printed in the paper"],
        )
        plt.close(figure)
    return described


def rerun(page, panels, goal, seed=1, added=()):
    """Give every line that a rerun says, in order, and its download."""
    lines, csv = ask(page, RUN, panels, goal, seed, [*map(spelt, added)])
    assert csv.startswith("\ufeff")
    return lines, pd.read_csv(StringIO(csv[1:]))


def without_the_book(panels):
    return [panel | {"curves": []} for panel in panels]


def assert_is_the_modules(values, run):
    """Compare the downloaded points of one family with an ensemble, by the module's own means."""
    for (x_is, y_is), points in values.groupby(["x_is", "y_is"]):
        trait = run.received_attitude if x_is.endswith("R") else run.mean_attitude
        spans = list(zip(points.bin_from, points.bin_to, strict=True))
        if x_is == "time t":
            np.testing.assert_allclose(points.x, run.times[::2], rtol=1e-5)
            theirs = list(run.survivors_over_time())[::2]
        elif y_is == "density n":
            theirs = [run.attitude_density(span)[0] for span in spans]
        else:
            groups = [ms.ranked(trait, span) for span in spans]
            theirs = [run.survival_among(group) for group in groups]
            middles = [trait[group].mean() for group in groups]
            assert (abs(points.x - middles) < 5 * points.x_standard_error).all()
        value, error = np.array([(one.value, one.error) for one in theirs]).T
        error_at_our_size = error * np.sqrt(len(run) / points.realizations)
        larger = np.maximum(points.standard_error, error_at_our_size)
        assert (abs(points.y - value) <= 4.5 * np.hypot(larger, error) + 1e-9).all(), y_is
        if (is_unsure := error > 0).sum() > 3:
            ratios = (points.standard_error / error_at_our_size)[is_unsure]
            assert 0.7 < ratios.median() < 1.3, y_is


@pytest.mark.parametrize("number", NUMBERS[1:])
def test_the_browser_gets_the_curves_that_the_figure_shows(figures, number):
    panels, values = figures[number]
    curves = [curve for panel in panels for curve in panel["curves"]]
    assert [curve["label"] for curve in curves for _ in curve["book"]["x"]] == list(values.series)
    for name in "xy":
        assert [v for curve in curves for v in curve["book"][name]] == list(values[name])
    for book in (curve["book"] for curve in curves):
        assert len(book["edges"]) in (0, len(book["x"]) + 1)
    for panel in panels:  # Its points differ without colour.
        looks = {(c["look"]["marker"], c["look"]["isHollow"]) for c in panel["curves"]}
        assert len(looks) == len(panel["curves"])


@pytest.mark.parametrize("number", NUMBERS[1:])
def test_every_family_of_a_figure_has_the_modules_statistics(page, figures, number):
    panels, _ = figures[number]
    lines, values = rerun(page, panels, 320)
    assert "No disagreement" in lines[-1]
    runs = runs_of(number, lab := Lab())
    for curve, run in zip(panels[0]["curves"], runs.values(), strict=True):
        assert curve["families"] == [spelt(run.family)]
        own = values[values.series == curve["label"]]
        assert len(own) >= 10
        assert_is_the_modules(own, run)
    by_size = values[values.x_is == "species N"]
    assert len(by_size) == (14 if number == 2 else 0)
    for point in by_size.itertuples():
        time = {"t = 1,000": 1e3, "t = 10,000": 1e4}[point.series]
        theirs = ms.survivors_at(full_by_size(lab)[point.x], time)
        assert point.book_y == pytest.approx(theirs.value, rel=1e-5)
        assert abs(point.y - theirs.value) < 4 * np.hypot(point.standard_error, theirs.error)


def test_a_point_is_compared_with_the_books_value_in_the_very_same_bin(page, figures):
    _, values = rerun(page, figures[3][0], 40)
    run = runs_of(3, Lab())["k = 7"]
    points = values[(values.series == "k = 7") & values.bin_from.notna()]
    assert set(points.panel) == {"b", "c"}
    for point in points.itertuples():
        span = point.bin_from, point.bin_to
        if point.panel == "b":
            theirs = run.attitude_density(span)[0]
        else:
            theirs = run.survival_among(ms.ranked(run.mean_attitude, span))
        assert point.book_y == pytest.approx(theirs.value, abs=2e-4)
        assert point.book_standard_error == pytest.approx(theirs.error, rel=0.25, abs=1e-5)


@pytest.mark.parametrize(
    "family",
    [
        rp.Banded(32, 5, (-5, 5)),  # These two need shorter steps.
        rp.Banded(32, 7, (4, 5)),
        rp.Diagonal(32, (-1, 0.1)),
        rp.Sparse(32, 0.15, (0.5, 1.5)),
        rp.Rewired(32, 19, 0.5, (-0.5, 0.5)),
    ],
    ids=repr,
)
def test_a_readers_own_curve_has_the_modules_statistics(page, figures, family):
    panels = without_the_book([*figures[3][0][:2], *figures[6][0]])
    lines, values = rerun(page, panels, 900, added=[family])
    assert_is_the_modules(values, Lab(realizations=6000).run(family))
    assert values.book_y.isna().all()
    assert "agree" not in lines[-1]


@pytest.mark.parametrize("interval", [(0, 0), (-1, -1), (-1e-9, 1e-9)])
def test_entries_that_hardly_differ_give_numbers(page, figures, interval):
    panels = without_the_book(figures[3][0])
    _, values = rerun(page, panels, 12, added=[rp.Banded(32, 7, interval)])
    assert set(values.panel) == set("abc")
    assert np.isfinite(values[["x", "y", "standard_error"]]).all(axis=None)
    density = values[values.panel == "b"]
    assert density.y.max() <= 10
    assert (density.y * (density.bin_to - density.bin_from)).sum() == pytest.approx(1, abs=1e-3)


# Each is a script, a piece of it, and what takes that piece's place.
SUBTLE_FAULTS = {
    "a transposed matrix": ("rk2", "A[species[i]];", "A.map((row) => row[species[i]]);"),
    "a threshold ten times too high": ("community", "1e-3 /", "1e-2 /"),
    "a clock that runs a tenth fast": ("community", "STRETCH), dt)", "STRETCH), 1.1 * dt)"),
    "a start that is not uniform": ("families", "-Math.log(random()));", "random());"),
    "a ring in place of a row": ("families", "periodic ?", "true ?"),
    "a tenth too many links": ("families", "random() < p", "random() < 1.1 * p"),
}
GROSS_FAULTS = {
    "R in place of G": ("sample", "G.add(G,", "G.add(R,"),
    "a G that is shifted": ("community", "row[j] - own[j]", "row[j] - own[j] + 0.1"),
}


@pytest.mark.parametrize("fault", SUBTLE_FAULTS | GROSS_FAULTS)
def test_a_wrong_model_is_reported_as_disagreeing(browser, figures, fault):
    script, right, wrong = (SUBTLE_FAULTS | GROSS_FAULTS)[fault]
    page = with_scripts(browser, RERUN, {script: (right, wrong)})
    lines, _ = rerun(page, figures[9][0], 900 if fault in SUBTLE_FAULTS else 100)
    page.close()
    assert "They disagree with the book" in lines[-1]


def test_the_right_model_is_said_to_agree_once_it_has_the_papers_sample(page, figures):
    (first, *middle, last), values = rerun(page, figures[9][0], 900)
    assert first == "0 of 900 communities a curve. Too few to compare yet."
    assert not [line for line in middle if "They" in line]
    assert last.startswith("900 communities a curve. They agree with the book")
    near, compared = map(int, re.search(r"(\d+) of (\d+) points", last).groups())
    assert 0.8 * compared < near <= compared == len(values)
    assert set(values.realizations) == {900}


@pytest.mark.parametrize("number", [4, 6])
def test_small_samples_raise_no_false_alarm(page, figures, number):
    # Figure 4 has rare events. In Figure 6, a community's species have much the same R.
    runs = [rerun(page, figures[number][0], 16, seed)[0] for seed in range(30)]
    assert not [line for lines in runs for line in lines if "They" in line]
    assert sum(any("A gap" in line for line in lines) for lines in runs) <= 2


def test_it_agrees_with_the_few_bins_and_rough_errors_of_a_quick_build(page):
    figure = ten.as_in_the_paper(4, lab := Lab(realizations=100))
    lines, _ = rerun(page, panels_of(4, figure, lab), 900)
    plt.close(figure)
    assert "They agree" in lines[-1]


def test_a_modest_gap_in_a_small_sample_is_not_called_a_disagreement(browser, figures):
    script, right, wrong = SUBTLE_FAULTS["a clock that runs a tenth fast"]
    page = with_scripts(browser, RERUN, {script: (right, wrong)})
    lines, _ = rerun(page, figures[9][0], 400)
    page.close()
    openings = dict.fromkeys(line.split(". ")[1].split()[1] for line in lines)
    assert list(openings)[:3] == ["few", "disagreement", "gap"]


def test_families_that_differ_in_any_way_have_samples_of_their_own(page, figures):
    ring = rp.Banded(32, 3, NEG, periodic=True)
    _, values = rerun(page, figures[9][0], 10, added=[ring])
    assert list(values[values.series == "mine"].y) != list(values[values.series == "k = 3"].y)


def test_the_large_sizes_lag_and_the_line_says_so(page, figures):
    lines, _ = rerun(page, figures[2][0], 20)
    lags = [line for line in lines if line.startswith("20 of 20")]
    assert re.search(r"Lagging: N = 64 with [45] and N = 128 with 1\.", lags[0])
    assert all("Lagging" in line for line in lags)
    assert "Lagging" not in lines[-1]


def test_the_points_depend_on_the_seed_and_not_on_the_books_values(page, figures):
    panels, _ = figures[9]
    spoilt = [
        panel | {"curves": [c | {"book": c["book"] | {"y": c["book"]["y"][::-1]}} for c in curves]}
        for panel in panels
        if (curves := panel["curves"])
    ]
    _, values = rerun(page, panels, 30)
    lines, over_spoilt = rerun(page, spoilt, 30)
    assert list(over_spoilt.y) == list(values.y) != list(rerun(page, panels, 30, seed=2)[1].y)
    assert "They disagree" in lines[-1]
    _, with_more = rerun(page, panels, 30, added=[rp.Banded(32, 5, NEG)])
    assert list(with_more[with_more.series != "mine"].y) == list(values.y)


def test_bins_are_few_at_first_and_the_errors_shrink(page, figures):
    runs = [rerun(page, figures[9][0], goal)[1] for goal in (10, 100, 900)]
    curves = [run[(run.panel == "b") & (run.series == "k = 3")] for run in runs]
    assert len(curves[0]) <= 4
    for fewer, more in pairwise(curves):
        assert len(fewer) < len(more)
        assert fewer.standard_error.min() > more.standard_error.min()


def test_each_choice_is_a_new_curve_and_what_it_accepts_the_module_accepts(page, figures):
    check = "choice => [liveModel.faultIn(choice), liveModel.curveOf(choice).families[0]]"
    offered = page.evaluate("liveModel.CHOICES")
    assert list(map(int, offered)) == list(figures)
    trials = {
        "k": [-1, 0, 1, 2, 2.5, 19, 21, 63, 65],
        "p": [-0.1, 0, 1, 1.1],
        "q": [-0.1, 0, 1, 1.1],
        "width": [-1, 0, 8],
        "low": [-5, 0.3, 2],
        "high": [-2, 0.3, 5],
    }
    for number, choices in offered.items():
        drawn = [curve["families"][0] for curve in figures[int(number)][0][0]["curves"]]
        for choice in choices:
            edits = [{name: value} for name in choice["values"] for value in trials[name]]
            for edit in [{}, *edits]:
                fault, family = ask(page, check, choice | {"values": choice["values"] | edit})
                try:
                    made = getattr(rp, family.pop("kind"))(**family)
                except (TypeError, ValueError):
                    assert fault and edit, edit
                else:
                    assert not fault, edit
                    assert edit or spelt(made) not in drawn
