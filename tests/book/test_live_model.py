"""The site's JavaScript model beside the module, in a real browser."""

from itertools import pairwise, product

import numpy as np
import pytest
from browsing import ask, with_scripts
from common import NEG
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import replicator as rp
from booktools.publishing.curves import spelt
from booktools.publishing.scripts import FRONT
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
HARMLESS = 1e-20  # A rarer species is not stepped, and grows at its exact rate.
FAMILIES = [
    rp.Diagonal(32, (0.5, 1.5)),
    rp.Full(2),
    rp.Full(32),
    rp.Banded(32, 3, (-0.5, 0.5)),
    rp.Banded(32, 31, (0.5, 1.5)),
    rp.Banded(32, 7, (-2, 0)),
    rp.Sparse(32, 1 / 16, NEG),
    rp.Sparse(32, 1 / 2, NEG),
    rp.Rewired(32, 7, 0.25, NEG),
    rp.Rewired(32, 19, 1, NEG),
]

DRAW = """(family, count) => {
    const random = liveModel.seeded(1);
    return Array.from({length: count}, () => liveModel.draw(family, random));
}"""
RUN = """(system, times) => {
    const community = new liveModel.Community(system);
    const { G, R } = community;
    return [times.map(t => [...community.runTo(t).x]), G, R, community.alive];
}"""
ENSEMBLE = """(family, count, cuts) => {
    const { seeded, draw, Community, Tally } = liveModel, { UNITS, FINAL_TIME } = liveFront;
    const random = seeded(2), G = [], s = [], alive = [];
    const tallies = Object.values(UNITS).map(measure => [measure, new Tally()]);
    while (G.length < count) {
        const community = new Community(draw(family, random)).runTo(FINAL_TIME);
        for (const [measure, tally] of tallies) tally.add(measure(community), community.alive);
        G.push(community.G);
        s.push(community.A.map((row, j) => -row[j]));
        alive.push(community.alive);
    }
    return [G, s, alive, tallies.map(([, tally]) => tally.survival(cuts))];
}"""
TALLY = """(traits, alive, cuts, grid) => {
    const tally = new liveModel.Tally();
    for (const [place, row] of traits.entries()) {
        tally.add(row, alive[place]);
        if (place % 3 == 0) tally.survival(cuts); // A look at it must change nothing.
    }
    return [[...tally.sorted], tally.survival(cuts), tally.density(grid)];
}"""


@pytest.fixture(scope="module")
def page(browser):
    return with_scripts(browser, FRONT)


def chosen(page, web, distribution):
    """Give a choice on the front page as its script has it, and as the book does."""
    theirs = WEBS[web]
    if distribution != "uniform":
        theirs = altered.WithDiagonal(theirs, distribution)
    return page.evaluate("liveFront.WEBS")[web] | {"diagonal": distribution}, theirs


def test_these_are_all_the_choices(page):
    offered = page.evaluate("[Object.keys(liveFront.WEBS), Object.keys(liveModel.DISTRIBUTIONS)]")
    assert list(product(*offered)) == CHOICES
    assert page.evaluate("Object.keys(liveFront.UNITS)") == ["the paper's", "own"]
    assert page.evaluate("liveFront.FINAL_TIME") == END


def assert_same_draws(page, ours, theirs):
    systems, rng = ask(page, DRAW, ours, 300), np.random.default_rng(1)
    stacks = np.array([[s["A"] for s in systems], [theirs.sample(rng) for _ in systems]])
    places = np.arange(theirs.n)
    apart = abs(places[:, None] - places)

    def counts(A):
        links = A != 0
        yield links.sum((1, 2))
        yield (links & links.mT).sum((1, 2))
        yield links[:, 0].sum(1)
        yield links[:, :, 0].sum(1)
        yield (links * apart).sum((1, 2))
        yield (links & (apart <= 3)).sum((1, 2))

    for one, other in zip(*map(counts, stacks), strict=True):
        gap = ms.mean(None, one) - ms.mean(None, other)
        assert abs(gap.value) <= 4 * gap.error
        assert (one.std() == 0) == (other.std() == 0)
    for part in (apart == 0, apart > 0):
        one, other = (A[(A != 0) & part] for A in stacks)
        assert len(one) == len(other) == 0 or stats.ks_2samp(one, other).pvalue > 1e-4
    starts = np.array([system["x0"] for system in systems])
    np.testing.assert_allclose(starts.sum(axis=1), 1)
    assert stats.kstest(starts[:, 0], stats.beta(1, theirs.n - 1).cdf).pvalue > 1e-4


@each_choice
def test_the_front_page_draws_what_the_book_draws(page, web, distribution):
    ours, theirs = chosen(page, web, distribution)
    assert_same_draws(page, ours, theirs)
    A = np.array([system["A"] for system in ask(page, DRAW, ours, 300)])
    for sample, expected in (
        (-A[(A != 0) & ~np.eye(32, dtype=bool)], "uniform"),
        (-np.diagonal(A, 0, 1, 2).ravel(), distribution),
    ):
        assert stats.kstest(sample, altered.DISTRIBUTIONS[expected].cdf).pvalue > 1e-4


@each_choice
def test_the_front_page_takes_the_steps_of_the_modules_rk2(page, web, distribution):
    times, same = [1, 100, END], []
    for system in ask(page, DRAW, chosen(page, web, distribution)[0], 10):
        x, _, _, alive = ask(page, RUN, system, times)
        exact = rp.integrate(system["A"], system["x0"], times, "rk2", dt=0.5)
        np.testing.assert_allclose(x[:2], exact.x[:2], rtol=1e-10, atol=HARMLESS)
        same.append(alive == exact.survivors()[-1].tolist())
    assert sum(same) >= 9  # A chaotic community may magnify a small difference.


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_it_draws_what_the_module_draws(page, family):
    assert_same_draws(page, spelt(family), family)


@pytest.mark.parametrize("family", [*FAMILIES, WEBS["ring"]], ids=repr)
def test_it_takes_the_steps_of_the_modules_rk2(page, family):
    times, settled = [1, 20, END - 100, END], 0
    for system in ask(page, DRAW, spelt(family), 10):
        x, G, R, alive = ask(page, RUN, system, times)
        exact = rp.integrate(system["A"], system["x0"], times, "rk2", dt=0.5)
        np.testing.assert_allclose(x[:2], exact.x[:2], rtol=1e-10)
        np.testing.assert_allclose(G, rp.mean_attitude(system["A"]), atol=1e-12)
        np.testing.assert_allclose(R, rp.received_attitude(system["A"]), atol=1e-12)
        # The rarest species grow at their exact rate, which shifts the phase of any cycle.
        if np.allclose(exact.x[-2], exact.x[-1], atol=1e-3):
            settled += 1
            np.testing.assert_allclose(x[-1], exact.x[-1], atol=1e-4)
            assert alive == exact.survivors()[-1].tolist()
    assert settled >= 5


def test_a_species_comes_back_on_time_from_below_the_least_float(page):
    # The last species sinks while the first is common. The second ousts that, and falls to it.
    A = [[0, -0.5, 0], [0.2, 0, -0.5], [-1, 0.5, 0]]
    system, times = {"A": A, "x0": [0.5, 1e-80, 0.5]}, np.arange(100, 4000, 100.0)
    exact = rp.integrate(A, system["x0"], times)
    assert exact.log_x[:, 2].min() < np.log(1e-308) and exact.x[:, 2].max() > 0.99
    x, *_ = ask(page, RUN, system, times.tolist())
    assert np.argmax(x, axis=1).tolist() == exact.x.argmax(axis=1).tolist()


@given(
    seed=st.integers(0, 2**32),
    shape=st.tuples(st.integers(2, 20), st.integers(1, 8)),
    decimals=st.sampled_from([0, 1, 12]),  # With few, many traits are equal.
    cuts=st.sets(st.integers(1, 99), max_size=6).map(sorted),
)
def test_a_tally_counts_each_species_once_and_has_the_modules_errors(
    page, seed, shape, decimals, cuts
):
    rng = np.random.default_rng(seed)
    traits, alive = rng.normal(size=shape).round(decimals), rng.random(shape) < 0.5
    grid = {"origin": 0.003, "width": 0.37}
    ordered, survival, density = ask(page, TALLY, traits.tolist(), alive.tolist(), cuts, grid)
    assert ordered == sorted(traits.ravel())

    provenance = {"threshold": 0.5, "names": None}
    run = rp.Ensemble(alive, np.where(alive, 0, -9), traits, traits, None, provenance)
    below = 100 * np.searchsorted(ordered, traits) / traits.size  # Equal traits have one rank.
    edges = np.unique(np.percentile(traits, [0, *cuts], method="higher"))
    groups = [(traits >= low) & (traits < high) for low, high in pairwise([*edges, np.inf])]
    assert (np.sum(groups, axis=0) == 1).all()
    for point, group in zip(survival, groups, strict=True):
        theirs = run.survival_among(group)
        span = below[group].min(), below[group].min() + 100 * group.mean()
        assert (point["from"], point["to"]) == pytest.approx(span, abs=101 / traits.size)
        assert [point["x"], point["y"]] == pytest.approx([traits[group].mean(), theirs.value])
        assert np.isnan(theirs.error) or point["error"] == pytest.approx(theirs.error, abs=1e-7)

    theirs = run.attitude_density([density[0]["from"], *(point["to"] for point in density)])
    assert theirs.value.sum() * grid["width"] == pytest.approx(1)
    for name, values in (("x", theirs.x), ("y", theirs.value), ("error", theirs.error)):
        np.testing.assert_allclose([point[name] for point in density], values, atol=1e-7)


def test_the_error_of_a_bins_place_is_its_scatter_between_samples(page):
    rng, grid = np.random.default_rng(1), {"origin": 0, "width": 1}
    alive, samples = np.ones((60, 16), bool).tolist(), []
    for _ in range(200):
        traits = rng.normal(size=(60, 16)) + rng.normal(size=(60, 1))  # Neighbours are alike.
        samples.append(ask(page, TALLY, traits.tolist(), alive, [10, 23, 50, 90], grid)[1])
    x, errors = (np.array([[p[name] for p in s] for s in samples]) for name in ("x", "xError"))
    # The scatter of 200 is itself unsure by a twentieth.
    np.testing.assert_allclose(np.sqrt((errors**2).mean(axis=0)), x.std(axis=0), rtol=0.2)


@each_choice
def test_the_front_pages_ensembles_agree_with_simulate_in_both_units(page, web, distribution):
    cuts = [0.5, 10, 25, 50, 75, 90, 99.5]
    ours, theirs = chosen(page, web, distribution)
    *species, (usual, own) = ask(page, ENSEMBLE, ours, 1500, cuts)
    G, s, alive = map(np.array, species)
    run = rp.simulate(theirs, 3000, seed=3, times=[END], progress=False)

    def rho(G, alive, group):
        chosen = ms.ranked(G, group)
        counts = np.c_[(alive & chosen).sum(axis=1), chosen.sum(axis=1)]
        ratio = counts[:, 0].sum() / counts[:, 1].sum()
        return ms.mean(None, ratio + counts @ [1, -ratio] / counts[:, 1].mean())

    gaps = [ms.mean(None, alive.sum(axis=1)) - ms.survivors(run)]
    for trait, points, theirs in [(G, usual, run), (G / s, own, in_own_units(run))]:
        for group, point in zip(pairwise([0, *cuts, 100]), points, strict=True):
            ours = rho(trait, alive, group)
            gaps.append(ours - ms.rho(theirs, group))
            assert (point["from"], point["to"]) == group
            assert [point["y"], point["error"]] == pytest.approx([ours.value, ours.error])
    assert [gap for gap in gaps if abs(gap.value) > 4 * gap.error] == []
