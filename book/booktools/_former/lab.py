"""The lab that ``bt.Lab`` makes and ``bt.start`` returns."""

import replicator as rp
from booktools.running import lab


class Lab(lab.Lab):
    """Runs experiments from one seed, and runs none twice. Verdicts keep to its seed."""

    def agreement(self, family: rp.Family, count: int, method: str) -> int:
        """Count how many of the first realizations end with the same survivors under ``method``."""
        return int(self.agrees(family, count, method).sum())

    def _ipython_display_(self) -> None:
        """Show nothing, as a cell may end with ``bt.start()``."""
