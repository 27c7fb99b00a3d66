"""What the test of a claim found, kept so that a chapter and the report need test it only once."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

import replicator as rp
from booktools.claims import theory
from booktools.claims.rules import CLAIMS, Check, Claim, judge
from booktools.running import reuse, scopes, settings
from booktools.running.lab import Lab
from booktools.running.progress import doing
from booktools.science.measures import Measure


@dataclass(frozen=True)
class Result:
    """A claim, the checks of its parts, and notes that have no say in the verdict."""

    name: str
    checks: list[Check]
    notes: list[str]

    @property
    def claim(self) -> Claim:
        """The claim that was tested."""
        return CLAIMS[self.name]

    @property
    def verdict(self) -> str:
        """What the checks come to."""
        return judge(self.checks)

    @property
    def remark(self) -> str:
        """The claim's remark, unless it was written for another verdict."""
        return self.claim.remark if self.verdict == self.claim.stated else ""


def _as_data(check: Check) -> list[Any]:
    error = check.measure.error if check.measure.pulls else None
    return [check.sentence, check.measure.value, error, check.low, check.high]


def _as_check(sentence: str, value: float, error: float | None, low: float, high: float) -> Check:
    return Check(
        sentence, Measure(value, {} if error is None else {0: np.array([error])}), low, high
    )


def tested(lab: Lab, name: str) -> Result:
    """Test the named claim on the lab's runs."""

    def test() -> list[Any]:
        with doing(f"claim {name!r}"):
            found = list(CLAIMS[name].test(lab))
        return [item if isinstance(item, str) else _as_data(item) for item in found]

    evidence = reuse.once(
        scopes.digest(["claim", name, lab.seed, lab.realizations, lab.times.tolist()]),
        scopes.CLAIMS,
        compute=test,
        save=lambda file, found: file.write_text(json.dumps(found), "utf-8"),
        load=lambda file: json.loads(file.read_text("utf-8")),
    )
    checks = [_as_check(*item) for item in evidence if not isinstance(item, str)]
    return Result(name, checks, [item for item in evidence if isinstance(item, str)])


class _SmallLab(Lab):
    """Spares the large runs, and keeps the small ones from shrinking until they show nothing."""

    def run(
        self,
        family: rp.Family,
        size: float = 1,
        paired_with: rp.Family | None = None,
        **options: Any,
    ) -> rp.Ensemble:
        return super().run(family, min(5 * size, 1), paired_with, **options)


def reversed_at(lab: Lab, horizon: float) -> list[str]:
    """List the claims about ensembles that have a check reversed at another final time."""
    other = _SmallLab(lab.seed, max(lab.realizations // 30, settings.SMALLEST_SIZE), horizon)
    return [
        claim.text
        for name, claim in CLAIMS.items()
        if claim.test.__module__ != theory.__name__
        and any(
            {usual.holds, changed.holds} == {True, False}
            for usual, changed in zip(
                tested(lab, name).checks, tested(other, name).checks, strict=True
            )
        )
    ]
