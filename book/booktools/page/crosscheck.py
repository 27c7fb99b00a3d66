"""Rerunning a figure's communities by the two other integrators, and saying how that went."""

from collections.abc import Iterable

import numpy as np

import replicator as rp
from booktools.page.chapter import as_written
from booktools.page.display import say
from booktools.running import former
from booktools.running.lab import Lab
from booktools.science.measures import mean_of


@former.keep_calls
def cross_check(lab: Lab, families: Iterable[rp.Family], count: int = 10) -> None:
    """Rerun the first ``count`` realizations of each family by ``solve_ivp`` and by RK2."""
    if not as_written("A cross-check"):
        return
    distinct = list(dict.fromkeys(families))
    total = count * len(distinct)
    adaptive, rk2 = (
        mean_of(np.concatenate([lab.agrees(family, count, method) for family in distinct]))
        for method in ("solve_ivp", "rk2")
    )
    # No two integrators follow a chaotic orbit for ever, so a rare mismatch is no fault.
    for method, share in {"solve_ivp": adaptive, "RK2": rk2}.items():
        mismatches = round(total * (1 - share.value))
        assert mismatches <= 1 + total // 10, f"{method} disagrees with the fast solver"
    say(
        f"**Cross-check.** We reran {total} communities, {count} from each family. `solve_ivp` "
        f"finds the same survivors as the fast solver in {adaptive * total:.0f} of them, and the "
        f"paper's RK2 in {rk2 * total:.0f}."
    )
