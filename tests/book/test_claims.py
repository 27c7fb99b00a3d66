"""The verdicts that the prose assumes are the ones computed, and the checks can fail."""

import zlib
from dataclasses import replace

import numpy as np
import pytest
from common import NEG

import replicator as rp
from booktools.claims import results
from booktools.claims.rules import (
    CLAIMS,
    NOT_REPRODUCED,
    PARTLY,
    REPRODUCED,
    UNRESOLVED,
    Check,
    confirm,
    judge,
)
from booktools.running import settings
from booktools.running.lab import Lab
from booktools.science.measures import Measure, weakest
from booktools.science.tips import WithTip
from booktools.science.webs import TwoTours


@pytest.fixture(scope="module", params=[1, 2], ids="seed {}".format)
def lab(request):
    return Lab(request.param)


@pytest.mark.parametrize("name", CLAIMS)
def test_the_verdict_is_as_stated(lab, name):
    checks = results.tested(lab, name).checks  # The build has kept those of its own seed.
    assert judge(checks) == CLAIMS[name].stated, checks
    assert all(check.sentence.count("{") == check.sentence.count("{}") == 1 for check in checks)


class Invented(Lab):
    """A world whose ensembles are made up, with survival unrelated to family and attitude."""

    def __init__(self, erratic):
        super().__init__(realizations=600)
        self.erratic = erratic

    def run(self, family, size=1, **options):
        seed = zlib.crc32(f"{family} {self.erratic}".encode())
        rng, shape = np.random.default_rng(seed), (self.realizations, family.n)
        # In an erratic world every family differs, so that nothing is "about the same".
        scale = 2 ** rng.uniform(-2, 2) if self.erratic else 1
        log_x = np.where(rng.random(shape) < 0.2 * scale, -8.0, -15.0)
        times = np.asarray(options.get("times", np.logspace(0, 4, 41)))
        counts = np.full((shape[0], len(times)), family.n)
        counts[:, -1] = (log_x > -10).sum(axis=1)
        G, R = scale * rng.normal(0.3, 0.3, (2, *shape))
        provenance = {"seed": seed, "times": times, "threshold": 1e-3 / family.n}
        return rp.Ensemble(counts, log_x, G, R, family, provenance)


class WithDoomedTips(Invented):
    """In a calm world the best tip of many can pass by luck. Here none survives."""

    def run(self, family, size=1, **options):
        run = super().run(family, size, **options)
        return replace(run, final_log_x=run.final_log_x - 10) if type(family) is WithTip else run


class Contrary(Invented):
    """A world with the opposite effects: survival follows a given shape in G, and falls with R."""

    def __init__(self, shape):
        super().__init__(erratic=0)
        self.shape = shape

    def run(self, family, size=1, **options):
        run = super().run(family, size, **options)
        rng = np.random.default_rng([run.seed, 1])
        G, R = ((trait - 0.3) / 0.3 for trait in (run.mean_attitude, run.received_attitude))
        chance = 0.2 * self.shape(G, family) * (1 - 0.8 * np.tanh(R))
        log_x = np.where(rng.random(G.shape) < chance, -8.0, -15.0)
        counts = run.survivor_counts.copy()
        counts[:, -1] = (log_x > -10).sum(axis=1)
        # The more survivors a family has, the lower is its average G.
        lowered = run.mean_attitude - (chance.mean() - 0.2)
        return replace(run, survivor_counts=counts, final_log_x=log_x, mean_attitude=lowered)


def rising(G, family):
    return 1 + 0.8 * np.tanh(G)


def humped(G, family):
    return np.exp(-(G**2) / 2) * (1 + zlib.crc32(repr(family).encode()) % 100 / 100)


def worse_when_rewired(G, family):
    q = getattr(family, "q", 0)
    return (1 - q / 2) * (1 - q * np.tanh(G))


class OtherDynamics(Lab):
    """A world in which the matrix acts in some wrong way, and matrices are degenerate."""

    def __init__(self, change):
        super().__init__()
        self.change = change

    def integrate(self, A, x0, times, **options):
        return self.change(super().integrate, A, x0, times, options)

    def systems(self, family, count):
        systems = super().systems(family, count)
        return [(np.round(A), x0) for A, x0 in systems] if family.n == 6 else systems


def reversed_and_saturating(integrate, A, x0, times, options):
    return integrate(2 - np.tanh(A), x0, times, **options)


def off_the_simplex(integrate, A, x0, times, options):
    run = integrate(A, x0, times, **options | ({"renormalize": True} if options else {}))
    return replace(run, log_x=run.log_x + 0.01 * options.get("renormalize", True) - 0.005)


def never_drifting(integrate, A, x0, times, options):
    return integrate(A + 3, x0, times, **options)


@pytest.mark.parametrize("name", CLAIMS)
def test_every_part_fails_in_a_world_that_contradicts_it(name):
    if CLAIMS[name].test.__module__.endswith("theory"):
        worlds = map(OtherDynamics, (reversed_and_saturating, off_the_simplex, never_drifting))
    else:
        worlds = [*map(Invented, range(4)), WithDoomedTips(0)]  # 0 is calm, and the rest erratic.
        worlds += map(Contrary, (rising, humped, worse_when_rewired))
    for outcomes in zip(*map(CLAIMS[name].checks, worlds), strict=True):
        assert False in [check.holds for check in outcomes], outcomes  # Undecided is not enough.


class Substituted(Lab):
    def __init__(self, substitute):
        super().__init__()
        self.substitute = substitute

    def run(self, family, size=1, **options):
        if isinstance(family, WithTip):
            return super().run(
                WithTip(self.substitute(family.family), family.side), size, **options
            )
        return super().run(self.substitute(family), size, **options)


def split_in_place_of_disorder(family):
    if family == rp.Rewired(32, 7, 1, NEG):  # A band when whole, and diverse when not.
        return Coin()
    return rp.Banded(32, 3, NEG) if family == TwoTours(32) else family


class Coin:
    n = 32

    def sample(self, rng):
        return rp.Banded(32, int(rng.choice([1, 7])), NEG).sample(rng)


@pytest.mark.parametrize(
    ("name", "substitute"),
    [
        ("altruists_always", lambda family: rp.Banded(32, 7, NEG)),
        ("extremes", lambda family: rp.Banded(32, 7, NEG)),
        ("neg_wide_band", lambda family: rp.Banded(32, 31, NEG)),
        ("mid_alike", lambda family: rp.Banded(32, 7, NEG)),
        ("width_extinctions", lambda family: rp.Banded(32, 7, NEG)),
        ("sparse_attitudes", lambda family: rp.Banded(32, 7, NEG)),
        ("disorder_helps", lambda family: replace(family, interval=NEG)),
        ("subsystems", split_in_place_of_disorder),
    ],
)
def test_a_rejected_claim_would_pass_if_its_effect_were_there(name, substitute):
    assert CLAIMS[name].stated in (NOT_REPRODUCED, PARTLY)
    assert judge(CLAIMS[name].checks(Substituted(substitute))) == REPRODUCED


@pytest.mark.parametrize("name", ["mid_peaks", "neg_egoists"])
def test_a_rejected_maximum_would_pass_if_the_tips_thrived(name):
    class WithSafeTips(Lab):
        def run(self, family, size=1, **options):
            run = super().run(family, min(size, 1), **options)
            is_tip = type(family) is WithTip
            return replace(run, final_log_x=np.zeros_like(run.final_log_x)) if is_tip else run

    assert judge(CLAIMS[name].checks(WithSafeTips(realizations=1000))) == REPRODUCED


def in_errors(value):
    return Measure(value, {0: np.ones(1)})


@pytest.mark.parametrize(
    ("parts", "verdict"),
    [
        ([4, 4], REPRODUCED),
        ([4, -4], PARTLY),
        ([4, 1, -4], PARTLY),
        ([-4, -4], NOT_REPRODUCED),
        ([1, -4], NOT_REPRODUCED),
        ([4, 1], UNRESOLVED),
        ([4, np.nan], UNRESOLVED),
    ],
)
def test_the_rule(parts, verdict):
    assert judge(Check("", in_errors(part)) for part in parts) == verdict


def test_the_weakest_measure_decides_for_all_and_is_the_least_when_all_pass():
    sharp, vague, doubtful = Measure(0.5, {0: np.full(1, 0.01)}), in_errors(4), in_errors(2)
    assert weakest([vague, sharp]) is sharp
    assert weakest([vague, sharp, doubtful]) is doubtful
    assert weakest([vague, sharp, doubtful], floor=1) is sharp


def test_the_check_of_monotony_rejects_the_peaked_curve():
    class WithAttitudeAsReceived(Lab):
        def run(self, family, size=1):
            run = super().run(family, size)
            return replace(run, received_attitude=-run.mean_attitude)

    assert CLAIMS["received"].checks(WithAttitudeAsReceived())[0].holds is False


def test_doubtful_prose_warns_at_full_size_and_false_prose_at_any(capsys, monkeypatch):
    confirm("it rises", in_errors(4))
    assert not capsys.readouterr().err
    confirm("it rises", in_errors(4), in_errors(2))
    assert "does not confirm that it rises" in capsys.readouterr().err
    with pytest.raises(ValueError, match="nothing was measured"):
        confirm("it rises")
    monkeypatch.setenv(settings.SIZE, "100")
    confirm("it rises", in_errors(2))
    assert not capsys.readouterr().err
    confirm("it rises", in_errors(2), in_errors(-4))
    assert "contradicts the statement that it rises" in capsys.readouterr().err
