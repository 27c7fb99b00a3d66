"""The paper's ten figures: their panels, their looks, their notes, and the runs behind them."""

from io import StringIO
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from common import NEG
from matplotlib.text import Text

import replicator as rp
from booktools.claims.figures import NUMBERS, claims_of, figure_of, full_by_size, kind_of, runs_of
from booktools.claims.rules import CLAIMS, REPRODUCED
from booktools.page import ten
from booktools.page.chapter import STYLE
from booktools.page.disagreements import NOTES
from booktools.page.downloads import plotted_values
from booktools.page.overlay import name_again, name_curves, overlay
from booktools.page.phone import stack_panels
from booktools.running.lab import Lab

PANELS_IN_CAPTIONS = dict(zip(NUMBERS, [3, 2, 3, 2, 2, 1, 1, 2, 2, 2], strict=True))


@pytest.fixture(scope="module", params=NUMBERS)
def drawn(request):
    with plt.style.context(STYLE):
        figure = ten.as_in_the_paper(request.param, Lab())
        figure.draw_without_rendering()
    yield request.param, figure
    plt.close(figure)


def test_it_has_the_panels_of_its_caption_and_its_values_can_be_had(drawn):
    number, figure = drawn
    values = pd.read_csv(StringIO(plotted_values(figure)))
    assert len(figure.axes) == values.panel.nunique() == PANELS_IN_CAPTIONS[number]


def test_its_curves_differ_without_colour_and_its_legend_gives_the_interval(drawn):
    number, figure = drawn
    if number == 1:
        assert not figure.legends
        return
    for ax in figure.axes:
        lines = [line for line in ax.lines if not line.get_label().startswith("_")]
        looks = {(line.get_marker(), line.get_linestyle()) for line in lines}
        assert len(looks) == len(lines) > 1
    (legend,) = figure.legends
    assert "/2, " in " ".join(text.get_text() for text in [legend.get_title(), *legend.get_texts()])


def test_its_notes_are_drawn_and_no_text_covers_another(drawn):
    number, figure = drawn
    texts = [text for ax in figure.axes for text in ax.texts]
    notes = {note.text for note in NOTES.values() if note.figure == number}
    assert notes <= {text.get_text() for text in texts}
    for first, second in combinations(texts, 2):
        boxes = [Text.get_window_extent(text).padded(-2) for text in (first, second)]
        assert not boxes[0].overlaps(boxes[1]), (first, second)


@pytest.mark.parametrize("number", [3, 6, 8])
def test_on_a_phone_the_names_of_curves_stay_inside_their_panels(number):
    with plt.style.context(STYLE):
        figure = ten.as_in_the_paper(number, Lab())
        stack_panels(figure)
        name_again(figure)
        figure.draw_without_rendering()
    ax = figure.axes[-1]
    boxes = [text.get_window_extent() for text in ax.texts if text.get_gid()]
    assert boxes
    assert all(ax.bbox.count_contains(box.corners()) == 4 for box in boxes)
    plt.close(figure)


def test_every_disagreement_about_a_figure_has_a_note_on_it():
    about_figures = {name: claim for name, claim in CLAIMS.items() if kind_of(claim) == "figures"}
    disputed = {name for name, claim in about_figures.items() if claim.stated != REPRODUCED}
    assert set(NOTES) == disputed | {"full_size"}  # That one passes, though its trend is reversed.
    assert all(note.figure == figure_of(CLAIMS[name]) for name, note in NOTES.items())
    assert {name for n in NUMBERS[1:] for name in claims_of(n)} == set(about_figures)


class Noting(Lab):
    """Notes each family that is asked for, and runs a few of it."""

    def __init__(self):
        super().__init__(realizations=100)
        self.asked = set()

    def run(self, family, size=1, paired_with=None, **options):
        self.asked.add(family)
        return super().run(family, size, paired_with, **options)


@pytest.mark.parametrize("number", [3, 4, 5, 6, 7, 8, 9, 10])
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_figure_shows_families_that_its_verdicts_test(number):
    lab = Noting()
    for name in claims_of(number):
        CLAIMS[name].checks(lab)
    assert {run.family for run in runs_of(number, Noting()).values()} <= lab.asked


def test_figure_2_has_the_papers_two_numbers_beside_ours():
    lab = Lab(realizations=100)
    figure = ten.figure_2(runs_of(2, lab), full_by_size(lab))
    values = pd.read_csv(StringIO(plotted_values(figure))).set_index("series")
    assert values.loc["printed in the paper", ["x", "y"]].values.tolist() == [
        [32, 2.28],
        [128, 2.35],
    ]
    assert {"2.28", "2.35"} <= {text.get_text() for text in figure.axes[1].texts}
    plt.close(figure)


def test_figure_3_has_whole_densities():
    run = rp.simulate(rp.Banded(8, 3, NEG), 50, seed=0)
    figure = ten.figure_3({"k = 3": run})
    x, density = figure.axes[1].lines[0].get_data()
    assert density[0] == density[-1] == 0
    assert np.trapezoid(density, x) == pytest.approx(1)
    plt.close(figure)


def test_a_curve_is_named_only_where_there_is_room():
    x = np.linspace(0, 1, 9)
    levels = {"alone": 0.9, "above": 0.302, "between": 0.301, "below": 0.3}
    figure, ax = plt.subplots()
    overlay(ax, {name: rp.Curve(x, y + 0 * x, 0 * x, 0 * x) for name, y in levels.items()})
    ax.set_ylim(0, 1)
    figure.draw_without_rendering()
    name_curves(ax)
    assert [text.get_text() for text in ax.texts] == ["alone"]
    plt.close(figure)
