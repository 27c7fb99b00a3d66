"""The front page's JavaScript beside the module, in a real browser."""

import json
from itertools import pairwise, product

import numpy as np
import pytest
from common import NEG, ROOT
from scipy import stats

import replicator as rp
from booktools.science import altered, webs
from booktools.science import measures as ms
from booktools.science.harms import in_own_units

WEBS = {
    "row": rp.Banded(32, 7, NEG),
    "ring": rp.Banded(32, 7, NEG, periodic=True),
    "two-way": webs.RandomWeb(32, 7),
    "one-way": rp.Sparse(32, 180 / 992, NEG),
}
CHOICES = list(product(WEBS, ["uniform", "normal"]))
each_choice = pytest.mark.parametrize(("web", "distribution"), CHOICES)
END = 2000

DRAW = """([web, distribution, count]) => {
    const random = liveModel.seeded(1);
    const draw = () => liveModel.draw(web, distribution, random);
    return JSON.stringify(Array.from({length: count}, draw));
}"""
RUN = """([system, times]) => {
    const community = new liveModel.Community(system);
    return [times.map(t => [...community.runTo(t).x]), community.G, community.alive];
}"""
ENSEMBLE = """([web, distribution, count, cuts]) => {
    const {seeded, draw, Community, Tally, UNITS, FINAL_TIME} = liveModel;
    const random = seeded(2), G = [], s = [], alive = [];
    const tallies = Object.keys(UNITS).map(units => new Tally(units));
    while (G.length < count) {
        const community = new Community(draw(web, distribution, random)).runTo(FINAL_TIME);
        for (const tally of tallies) tally.add(community);
        G.push(community.G);
        s.push(community.A.map((row, j) => -row[j]));
        alive.push(community.alive);
    }
    return JSON.stringify([G, s, alive, tallies.map(tally => tally.groups(cuts))]);
}"""


@pytest.fixture(scope="module")
def page(browser):
    page = browser.new_page()
    page.add_script_tag(path=ROOT / "book/_static/live/community.js")
    return page


def ask(page, script, *arguments):
    """Take a large answer as one string, which is far quicker to pass."""
    return json.loads(page.evaluate(script, list(arguments)))


def family(web, distribution):
    return WEBS[web] if distribution == "uniform" else altered.WithDiagonal(WEBS[web], distribution)


def test_these_are_all_the_choices(page):
    offered = page.evaluate("[Object.keys(liveModel.WEBS), Object.keys(liveModel.DISTRIBUTIONS)]")
    assert list(product(*offered)) == CHOICES
    assert page.evaluate("Object.keys(liveModel.UNITS)") == ["the paper's", "own"]
    assert page.evaluate("liveModel.FINAL_TIME") == END


@each_choice
def test_it_draws_what_the_module_draws(page, web, distribution):
    systems, rng = ask(page, DRAW, web, distribution, 300), np.random.default_rng(1)
    ours = np.array([system["A"] for system in systems])
    theirs = np.array([family(web, distribution).sample(rng) for _ in systems])

    def counts(A):
        links = A != 0
        return links.sum((1, 2)), (links & links.mT).sum((1, 2)), links[:, 0].sum(1)

    for one, other in zip(counts(ours), counts(theirs), strict=True):
        gap = ms.mean(None, one) - ms.mean(None, other)
        assert abs(gap.value) <= 4 * gap.error
    strengths = -ours[(ours != 0) & ~np.eye(32, dtype=bool)]
    for sample, expected in (
        (strengths, altered.DISTRIBUTIONS["uniform"]),
        (-np.diagonal(ours, 0, 1, 2).ravel(), altered.DISTRIBUTIONS[distribution]),
        ([system["x0"][0] for system in systems], stats.beta(1, 31)),
    ):
        assert stats.kstest(sample, expected.cdf).pvalue > 1e-4


@each_choice
def test_it_takes_the_steps_of_the_modules_rk2(page, web, distribution):
    times, same = [1, 100, END], []
    for system in ask(page, DRAW, web, distribution, 10):
        x, G, alive = page.evaluate(RUN, [system, times])
        exact = rp.integrate(system["A"], system["x0"], times, "rk2", dt=0.5)
        np.testing.assert_allclose(x[:2], exact.x[:2], rtol=1e-10)
        np.testing.assert_allclose(G, rp.mean_attitude(system["A"]), atol=1e-12)
        is_close = np.allclose(x[-1], exact.x[-1], rtol=1e-6, atol=1e-280)
        same.append(is_close and alive == exact.survivors()[-1].tolist())
    assert sum(same) >= 9  # A chaotic community may magnify the rounding.


@each_choice
def test_its_ensembles_agree_with_simulate_in_both_units(page, web, distribution):
    cuts = [0.5, 10, 25, 50, 75, 90, 99.5]
    *species, (usual, own) = ask(page, ENSEMBLE, web, distribution, 1500, cuts)
    G, s, alive = map(np.array, species)
    run = rp.simulate(family(web, distribution), 3000, seed=3, times=[END], progress=False)

    def rho(G, alive, group):
        chosen = ms.ranked(G, group)
        counts = np.c_[(alive & chosen).sum(axis=1), chosen.sum(axis=1)]
        ratio = counts[:, 0].sum() / counts[:, 1].sum()
        return ms.mean(None, ratio + counts @ [1, -ratio] / counts[:, 1].mean())

    gaps = [ms.mean(None, alive.sum(axis=1)) - ms.survivors(run)]
    for trait, groups, theirs in [(G, usual, run), (G / s, own, in_own_units(run))]:
        for group, drawn in zip(pairwise([0, *cuts, 100]), groups, strict=True):
            ours = rho(trait, alive, group)
            gaps.append(ours - ms.rho(theirs, group))
            # The tally cuts between its slices, and treats a community's species as independent.
            assert drawn["rho"] == pytest.approx(ours.value, abs=ours.error)
            assert drawn["rank"] == pytest.approx(np.mean(group) / 100, abs=0.002)
            assert 0.8 < drawn["error"] / ours.error < 1.5
    assert [gap for gap in gaps if abs(gap.value) > 4 * gap.error] == []
