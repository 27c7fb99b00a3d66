"""What a claim is, and how the checks of its parts become a verdict."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from booktools.running import settings
from booktools.running.lab import Lab
from booktools.science.measures import SIGMAS, Measure

REPRODUCED, PARTLY = "reproduced", "partly reproduced"
NOT_REPRODUCED, UNRESOLVED = "not reproduced", "unresolved"
CONTRADICTS = "This run contradicts the statement that"
TENTH = 0.1  # The book's one yardstick: a smaller difference is "about the same".


@dataclass(frozen=True)
class Check:
    """One part of a claim: a sentence with ``{}`` for a statistic, and the range it must lie in."""

    sentence: str
    measure: Measure
    low: float = 0.0
    high: float = math.inf

    @property
    def holds(self) -> bool | None:
        """True if the whole interval is in the range, False if none of it is, and else None."""
        value, reach = self.measure.value, SIGMAS * self.measure.error
        if self.low == self.high:
            return value == self.low and reach == 0
        if self.low < value - reach and value + reach < self.high:
            return True
        return False if value + reach <= self.low or value - reach >= self.high else None

    @property
    def criterion(self) -> str:
        """The range, in words."""
        if self.low == self.high:
            return f"exactly {self.low:g}"
        if self.high == math.inf:
            return f"above {self.low:g}"
        if self.low == -math.inf:
            return f"below {self.high:g}"
        return f"between {self.low:g} and {self.high:g}"


def alike(sentence: str, ratio: Measure) -> Check:
    """Require a ratio within a tenth of 1."""
    return Check(sentence, ratio, 1 - TENTH, 1 + TENTH)


def never(predicate: str, violations: Iterable[object]) -> Check:
    """Require that no trial breaks an exact statement; the sentence begins "0 of 30"."""
    trials = [bool(violation) for violation in violations]
    return Check(f"{{}} of {len(trials)} {predicate}", Measure(sum(trials)), 0, 0)


def judge(checks: Iterable[Check]) -> str:
    """Turn the outcomes of a claim's parts into its verdict."""
    outcomes = {check.holds for check in checks}
    if False in outcomes:
        return PARTLY if True in outcomes else NOT_REPRODUCED
    return UNRESOLVED if None in outcomes else REPRODUCED


def confirm(statement: str, *measures: Measure, low: float = 0.0, high: float = math.inf) -> None:
    """Hold a statement in the prose to the test of a claim's part, and warn unless it passes.

    A quick look is too noisy to confirm much, so there it warns only of a statement that is plainly
    false. A warning fails a full build, but does not stop a reader.
    """
    if not measures:
        raise ValueError(f"nothing was measured to confirm that {statement}")
    outcomes = [Check(statement, measure, low, high).holds for measure in measures]
    doubtful = [measure for measure, holds in zip(measures, outcomes, strict=True) if not holds]
    if False in outcomes:
        print(f"{CONTRADICTS} {statement}: {doubtful}", file=sys.stderr)
    elif doubtful and not settings.is_quick_look():
        print(f"This run does not confirm that {statement}: {doubtful}", file=sys.stderr)


# A test yields checks and, as plain text, notes. A note has no say in the verdict.
Evidence = Iterator[Check | str]
Test = Callable[[Lab], Evidence]


@dataclass(frozen=True)
class Claim:
    """A statement of the paper and its test.

    ``chapter`` is the notebook that shows it, and ``where`` its place in the paper.
    ``stated`` is the verdict that the book's prose assumes, and ``remark`` explains it. Pages
    show the verdict that is computed; the test suite fails if the two differ.
    """

    text: str
    chapter: str
    where: str
    stated: str
    remark: str
    test: Test

    def checks(self, lab: Lab) -> list[Check]:
        """Test the claim's parts."""
        return [item for item in self.test(lab) if isinstance(item, Check)]


CLAIMS: dict[str, Claim] = {}


def claim(chapter: str, where: str, stated: str, remark: str = "") -> Callable[[Test], Test]:
    """Register a test under its name, with its docstring as the claim."""

    def register(test: Test) -> Test:
        text = " ".join(str(test.__doc__).split())
        CLAIMS[test.__name__] = Claim(text, chapter, where, stated, remark, test)
        return test

    return register
