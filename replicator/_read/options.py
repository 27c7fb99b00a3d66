"""What the caller has said about a table."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Options:
    """The arguments of `read_matrix` that bear on cells, and the separator: None in a workbook."""

    separator: str | None = None
    decimal: str | None
    missing: float | None
    partial: bool
    header: bool | None
    index: bool | None

    @property
    def has_gaps(self) -> bool:
        """Whether an empty cell may be a value."""
        return self.missing is not None
