"""Numbers, tables, verdicts and the report, as they were once asked for."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import replicator as rp
from booktools.claims.results import tested
from booktools.page.display import say
from booktools.page.tables import table
from booktools.page.verdicts import Report, draw_marks, evidence
from booktools.running.lab import Lab
from booktools.science.trials import Trial


def quote(**values: Any) -> None:
    """Print each number beside its name."""
    for name, value in values.items():
        print(f"{name}: {value}")


def trial_table(trials: Mapping[str, Trial]) -> None:
    """Tabulate how far a rule is from the simulation, in the count, in ρ(G) and in ρ_R(R)."""
    rows = []
    for label, trial in trials.items():
        errors = trial.excess(), trial.miss().size, trial.miss(received=True).size
        rows.append([label, *(error * 100 for error in errors)])
    table(["Rule less simulation", "Count, % off", "ρ(G), points", "ρ_R(R), points"], rows)


def verdict(lab: Lab, *names: str, name: str | None = None) -> None:
    """Test the named claims, and show each with its evidence."""
    for claim in filter(None, [*names, name]):
        result = tested(lab, claim)
        say(f"**Verdict: {result.verdict}.** {evidence(result)}\n\n{result.remark}")


def report(lab: Lab) -> None:
    """Test every claim, and show the tally, the disagreements and the checks."""
    whole = Report(lab)
    whole.overview()
    whole.disagreements()
    whole.details()


def chart(whole: Report) -> None:
    """Draw a mark for each claim, in a line for each part of the paper."""
    draw_marks({result.name: result.verdict for result in whole._results})


def _tally(whole: Report) -> Counter[str]:
    return Counter(result.verdict for result in whole._results)


tally = property(_tally)


def cross_check(
    lab: Lab, families: Iterable[rp.Family], count: int = 30, method: str = "solve_ivp"
) -> None:
    """Rerun ``count`` realizations of each family by one other method, and print the agreement."""
    matches = [int(lab.agrees(family, count, method).sum()) for family in families]
    total = count * len(matches)
    print(f"{method} finds the same survivors in ≈ {sum(matches)} of {total} realizations.")
    # No two integrators follow a chaotic orbit for ever, so a rare mismatch is no fault.
    assert total - sum(matches) <= 1 + total // 10, f"{method} disagrees with the fast solver"
