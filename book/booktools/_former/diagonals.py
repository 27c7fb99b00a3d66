"""The five laws of the self-limitation, and the family that draws from them."""

from dataclasses import dataclass, field

from scipy import stats

from booktools._former import notices
from booktools.science import altered

_SPREAD = altered.DISTRIBUTIONS["uniform"].std()
# All have mean 1, and all but the last have the variance of the paper's.
LAWS = {
    "uniform": altered.DISTRIBUTIONS["uniform"],
    "triangular": stats.triang(0.5, 1 - 0.5**0.5, 2**0.5),
    "normal": altered.DISTRIBUTIONS["normal"],
    "gamma": stats.gamma(12, scale=1 / 12),
    "narrow normal": stats.norm(1, _SPREAD / 5),
}


@dataclass(frozen=True)
class WithDiagonal(altered.WithDiagonal):
    """Another family's matrices, with each self-limitation -a_jj redrawn from one of the `LAWS`."""

    distributions = LAWS
    # A family's random stream comes from its repr, which must therefore say ``law``.
    distribution: str = field(init=False, repr=False)
    law: str

    def __post_init__(self) -> None:
        vars(self)["distribution"] = self.law
        super().__post_init__()
        notices.warn(notices.THREE_CONDITIONS)
