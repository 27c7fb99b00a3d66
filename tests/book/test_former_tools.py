"""Former names and former arguments still give what they gave."""

import warnings
from collections import Counter
from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from common import NEG
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit

import booktools as bt
import replicator as rp
from booktools._former import text
from booktools._former.notices import OlderNotebookWarning
from booktools.claims.results import Result
from booktools.claims.rules import CLAIMS, Check
from booktools.page import display, verdicts
from booktools.page.downloads import plotted_values, recorded
from booktools.running import settings
from booktools.running.lab import stacks_of
from booktools.science import curves, foodwebs, graphs, laws, predictors, rules, webs
from booktools.science import measures as ms
from booktools.science.trials import trial

ROW, TWO_WAY = rp.Banded(12, 3, NEG), webs.RandomWeb(12, 3)
RELEASED_DIAGONAL = [
    -0.989835642,
    -0.945424555,
    -0.798745886,
]  # As the release with `webs.LAWS` drew it.
CHAIN = np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]], bool)  # Grass feeds hares, and they foxes.
CHAIN_NAMES, CHAIN_LEVELS = ("grass", "hare", "fox"), np.array([1, 2, 3])


@pytest.fixture(autouse=True)
def _as_a_notebook_of_its_own():
    with plt.rc_context():
        yield
        bt.start()
    plt.close("all")


@pytest.fixture(scope="module")
def lab():
    return bt.Lab(seed=3, realizations=300)


@pytest.fixture(scope="module")
def runs(lab):
    return {"row": lab.run(ROW), "web": lab.run(TWO_WAY)}


@pytest.fixture
def rho(runs):
    return {label: run.survival_by_attitude() for label, run in runs.items()}


@pytest.fixture
def ax():
    return plt.subplots()[1]


@pytest.fixture
def said(monkeypatch):
    shown = []
    monkeypatch.setattr(display, "display", lambda markdown: shown.append(markdown.data))
    return shown


@pytest.fixture
def judged(monkeypatch):
    """Fail the first claim and pass the rest, with no simulation. Give the labs that were asked."""
    labs = []

    def tested(lab, name):
        labs.append((lab.seed, lab.realizations))
        value = -1 if name == next(iter(CLAIMS)) else 1
        return Result(name, [Check("It is {}", ms.Measure(value))], [])

    monkeypatch.setattr(verdicts, "tested", tested)
    monkeypatch.setattr(text, "tested", tested)
    return labs


def legend_of(holder):
    return [label.get_text() for label in holder.get_texts()]


def test_start_gives_a_lab_of_the_size_asked(monkeypatch):
    monkeypatch.setenv(settings.SIZE, "1000")
    labs = [bt.start(), bt.start(size=1 / 5), bt.start(2), bt.start(size=1 / 50), bt.start(N=32)]
    assert [lab.realizations for lab in labs] == [1000, 200, 2000, 100, 1000]
    assert all(isinstance(lab, bt.Lab) and lab.seed == 1 for lab in labs)
    assert_array_equal(labs[0].systems(ROW, 1)[0][0], bt.new_lab().systems(ROW, 1)[0][0])


def test_a_lab_counts_the_agreement_with_one_method(lab, capsys):
    assert lab.agreement(rp.Diagonal(4, NEG), 3, "rk2") == 3
    bt.cross_check(lab, [rp.Diagonal(4, NEG)], count=2, method="rk2")
    bt.cross_check(lab, [rp.Diagonal(4, NEG)], 3, "solve_ivp")
    assert capsys.readouterr().out.splitlines() == [
        "rk2 finds the same survivors in ≈ 2 of 2 realizations.",
        "solve_ivp finds the same survivors in ≈ 3 of 3 realizations.",
    ]


def test_renamed_tools_lead_to_their_twins():
    assert ms.fall is ms.egoist_lead
    assert rules.seed_and_invade is rules.race_and_invade
    assert graphs.room is graphs.independence_number
    assert laws.antisymmetric_law(3).tolist() == [0, 0.75, 0, 0.25]


@pytest.mark.parametrize(
    "name",
    [
        *("Report", "bars", "draw_consumers", "draw_food_web", "draw_numbers", "draw_outcome"),
        *("draw_row", "draw_trials", "draw_web", "headline", "name_species", "paper_layout"),
        "sample_webs",
    ],
)
def test_a_moved_tool_is_todays(name):
    tool = getattr(bt, name)
    assert (tool.__name__, tool.__module__.split(".")[1]) == (name, "page")


def test_a_trials_table_has_its_column_for_the_received_attitude(lab, said):
    found = trial(lab, rules.take_turns, ROW)
    bt.trial_table({"row": found})
    *_, count, by_g, by_r, _ = said[0].replace("\u00a0", " ").split("|")
    assert repr(found.excess() * 100) in count
    assert repr(found.miss().size * 100) in by_g
    assert repr(found.miss(received=True).size * 100) in by_r


def test_quote_prints_its_numbers(capsys):
    bt.quote(peak=0.5, noise="≈ 2")
    assert capsys.readouterr().out == "peak: 0.5\nnoise: ≈ 2\n"


def test_single_verdicts_are_shown_with_their_evidence(lab, judged, said):
    first, second, *_ = CLAIMS
    bt.verdict(lab, first, second)
    bt.verdict(lab, name=second)
    assert said[0].startswith(f"**Verdict: not reproduced.** **{CLAIMS[first].text}**")
    assert "It is **-1**" in said[0]
    assert said[1].startswith("**Verdict: reproduced.**")
    assert said[2] == said[1]


def test_the_report_has_its_tally_chart_and_tables(lab, judged, said):
    report = bt.Report(lab)
    assert report.tally == Counter({"reproduced": len(CLAIMS) - 1, "not reproduced": 1})
    report.chart()
    assert {line.get_label(): len(line.get_xdata()) for line in plt.gca().lines} == report.tally
    for show in (report.tables, lambda: bt.report(lab)):
        said.clear()
        show()
        assert all(claim.text in "".join(said) for claim in CLAIMS.values())


def test_verdicts_keep_to_the_seed_of_a_former_lab_at_the_usual_size(lab, judged, said):
    bt.verdicts(lab, "experiments/width")
    assert set(judged) == {(3, settings.realizations())}
    judged.clear()
    bt.verdicts(bt.new_lab(seed=3), "experiments/width")
    assert set(judged) == {(1, settings.realizations())}


def test_sample_matrices_share_a_scale():
    families = {"row": ROW, "diagonal": rp.Diagonal(5, (2, 3))}
    bt.sample_matrices(families)
    images = [ax.images[0] for ax in plt.gcf().axes[:2]]
    for image, family in zip(images, families.values(), strict=True):
        assert_array_equal(image.get_array(), family.sample(np.random.default_rng(0)))
        assert image.get_clim()[1] == images[1].get_array().max()


def test_a_mapping_of_curves_is_drawn_with_its_legend(rho, ax):
    assert bt.draw_curves(rho, ax, ordered=False) is ax
    bt.draw_exact(ax, [0, 1], [0.5, 0.5], "exact")
    assert legend_of(ax.get_legend()) == ["row", "web", "exact"]
    assert_array_equal(ax.lines[0].get_xdata(), rho["row"].x)


def test_todays_legend_is_left_alone(ax):
    ax.plot([0, 1], label="line")
    ax.legend()
    bt.draw_exact(ax, [0, 1], [0.5, 0.5], "exact")
    assert legend_of(ax.get_legend()) == ["line"]


def test_rho_takes_curves_whose_ends_can_be_named(rho, ax):
    bt.draw_rho(rho, ax, trait="$R$")
    assert (ax.get_xlabel(), recorded(ax)) == ("$R$", rho)
    bt.label_ends(ax, rho)
    ends = {name: (c.x[~c.thin][-1], c.value[~c.thin][-1]) for name, c in rho.items()}
    assert {label.get_text(): tuple(label.xy) for label in ax.texts} == ends
    assert ax.get_legend() is None


def test_panels_of_curves_fill_the_page(rho):
    bt.start()
    figure, axes = bt.panels("left", "right")
    for ax in axes:
        bt.draw_rho(rho, ax)
    figure.draw_without_rendering()
    assert min(ax.get_position().width for ax in axes) > 1 / 3


def test_survivors_take_ordered_colours(runs, ax):
    bt.draw_survivors(runs, ax, ordered=True)
    assert_allclose(ax.lines[0].get_color(), plt.get_cmap("viridis")(0.0))
    assert_array_equal(recorded(ax)["web"].value, runs["web"].survivors_over_time().value)


def test_the_papers_figure_serves_every_release(runs):
    both = figure, axes = bt.paper_figure(runs)
    assert [list(recorded(ax)) for ax in axes] == [["row"], ["web"]]
    assert dict(axes.items()) == {"row": axes[0], "web": axes[-1]}
    assert (axes["web"], list(axes.values())) == (axes[1], axes)
    assert plotted_values(both) == plotted_values(figure)

    pair = bt.paper_figure(runs, False, log=True, exact=([0, 1], [0.2, 0.3]))
    left, right = pair.axes
    assert left.get_yscale() == "log"
    assert_array_equal(recorded(right)["row"].value, runs["row"].survival_by_attitude().value)
    assert legend_of(*pair.legends) == ["row", "web", "exact, k = 1"]


def test_webs_are_compared_by_survival_and_enemies(runs):
    bt.compare_webs(runs, {"row": ROW, "web": TWO_WAY})
    _, (_, survival), (_, enemies) = np.reshape(plt.gcf().axes, (3, 2))
    run = runs["web"]
    counts = (stacks_of(run)[0] < 0).sum(axis=2) - 1
    assert_allclose(recorded(survival)["web"].value, curves.by_rank(run).value)
    assert_allclose(recorded(enemies)["web"].value, curves.by_rank(run, values=counts).value)


def test_a_law_of_the_diagonal_keeps_its_stream_and_its_picture(lab, runs):
    with pytest.warns(OlderNotebookWarning, match="own units"):
        family = webs.WithDiagonal(TWO_WAY, law="gamma")
    ((A, _),) = lab.systems(family, 1)
    assert_allclose(A.diagonal()[:3], RELEASED_DIAGONAL, rtol=1e-7)
    assert bt.colour(family) == bt.colour(TWO_WAY)
    bt.headline(runs | {"gamma": lab.run(family, 1 / 3)})
    s, density = plt.gcf().axes[4].lines[0].get_data()
    assert_allclose(density, webs.LAWS["gamma"].pdf(s))


def test_the_laws_have_the_papers_mean_and_variance():
    moments = [law.stats() for law in webs.LAWS.values()]
    assert_allclose(moments, [(1, 1 / 12)] * 4 + [(1, 1 / 300)], rtol=2e-3)


def test_traits_describe_each_species(runs):
    run = runs["web"]
    A, start = run.realization(7)
    found = {name: values[7] for name, values in predictors.traits(run).items()}
    expected = {
        "G": run.mean_attitude[7],
        "R": run.received_attitude[7],
        "enemies": np.count_nonzero(A, axis=1) - 1,
        "total effect": A.sum(axis=1) - A.diagonal(),
        "start": start,
        "place": np.arange(12),
    }
    assert list(found) == list(expected)
    assert_allclose(list(found.values()), list(expected.values()), atol=1e-12)


def test_skill_runs_from_a_guess_to_an_oracle(runs):
    run = runs["web"]
    with warnings.catch_warnings(action="error"):
        assert predictors.held_out_skill(run, -1.0 * run.survived).value == 1
        assert predictors.held_out_skill(run, 0 * run.mean_attitude).value == 0.5


def test_skill_on_a_fixed_web_is_queried(lab):
    run = lab.run(rp.Network(np.ones((4, 4), bool), NEG))
    with pytest.warns(OlderNotebookWarning, match="memorizes"):
        predictors.held_out_skill(run, run.mean_attitude)


def test_the_law_of_survival_recovers_a_planted_one(lab):
    def planted(enemies, s):
        return expit(1.5 - 0.8 * enemies - 2 * np.log(s))

    run = lab.run(TWO_WAY, 10, times=[0])
    s = -np.diagonal(stacks_of(run)[0], axis1=1, axis2=2)
    lives = np.random.default_rng(0).random(s.shape) < planted(graphs.tally(run).enemies, s)
    fitted = predictors.survival_law(replace(run, final_log_x=np.where(lives, -1.0, -99.0)))
    enemies, s = np.meshgrid([1, 2, 3], [0.6, 1, 1.4])
    assert_allclose(fitted(enemies, s), planted(enemies, s), atol=0.03)


def test_ranks_are_taken_within_each_common_kind():
    kind = np.repeat([0, 1, 2], [200, 200, 199])
    chosen = ms.ranked_within(np.arange(599.0), ms.EXTREME_ALTRUISTS, kind)
    assert np.flatnonzero(chosen).tolist() == [199, 399]


@pytest.mark.parametrize("sign", ["size", "eats"])
def test_an_older_notebook_draws_webs_with_eaters_in_rows(sign):
    chain, niche = foodwebs.Observed(CHAIN_NAMES, CHAIN, CHAIN_LEVELS), foodwebs.Niche(9, 0.3)

    def drawn():
        return [web.draw(np.random.default_rng(0)).tolist() for web in (chain, niche)]

    diets = drawn()
    assert diets[0] == CHAIN.tolist()
    if sign == "size":
        bt.start(size=1 / 50)
    else:
        assert_array_equal(chain.eats, CHAIN.T)
    with pytest.warns(OlderNotebookWarning, match="eaters in the rows"):
        assert drawn() == [np.transpose(diet).tolist() for diet in diets]
    bt.start(N=32)
    assert drawn() == diets


def test_a_web_can_be_made_from_its_eaters():
    assert_array_equal(foodwebs.Observed(CHAIN_NAMES, CHAIN.T, CHAIN_LEVELS).diet, CHAIN)


def test_todays_traits_are_right_in_an_older_notebook():
    @dataclass(frozen=True)
    class Unlinked:
        web: foodwebs.Observed
        n: int = 4

        def sample(self, rng):
            return -np.eye(self.n)

    family = Unlinked(foodwebs.Observed(CHAIN_NAMES, CHAIN, CHAIN_LEVELS))
    run = bt.start(size=1 / 50).run(family, size=0, times=[0])
    assert foodwebs.traits(run).level[0].tolist() == [1, 2, 3]
