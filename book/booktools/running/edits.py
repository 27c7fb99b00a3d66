"""Whether a chapter is running with the values that its text was written about."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np

from booktools.running.cells import Cell
from booktools.running.settings import notebook_variables

_FEWEST_SPECIES = 2
_MIXED = "mixed"  # Stands for the values behind a variable that was made from outdated ones.


@dataclass
class _Chapter:
    """What is known of the notebook since its first cell ran."""

    written_for: dict[str, Any] = field(default_factory=dict)
    has_lab: bool = False  # Until then, any parameters are left over from an earlier pass.
    has_titles: bool = False  # Older downloads have none.
    edited_for_lab: list[str] = field(default_factory=list)
    found: dict[str, Any] = field(default_factory=dict)  # The parameters, as the cell began.
    values: dict[str, Any] = field(default_factory=dict)  # The same, or as it made a lab.
    cell: Cell = field(default_factory=Cell)


_chapter = _Chapter()
_made_with: dict[str, str] = {}  # The parameters under which each variable was last assigned.


def note_book_values(values: Mapping[str, Any]) -> None:
    """Begin a chapter whose text is about these values."""
    vars(_chapter).update(vars(_Chapter(written_for=dict(values))))
    for name in _made_with.keys() - notebook_variables().keys():
        del _made_with[name]


def _present_values() -> dict[str, Any]:
    variables = notebook_variables() if _chapter.has_lab else {}
    return {name: variables[name] for name in _chapter.written_for if name in variables}


def _plain(value: Any) -> Any:
    """Make equal values compare equal, whatever kind of sequence holds them."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return value


def _spelt_values() -> str:
    return repr(_plain(list(_chapter.values.values())))


def edited() -> list[str]:
    """Name the parameters that differ from the book's, or did when the lab was made."""
    return [
        name
        for name, value in _chapter.values.items()
        if name in _chapter.edited_for_lab or _plain(value) != _plain(_chapter.written_for[name])
    ]


def is_outdated() -> bool:
    """Say if this cell uses results of other parameters, as after an interrupted run."""
    now = _spelt_values()
    return _chapter.has_lab and any(_made_with.get(name, now) != now for name in _chapter.cell.read)


def is_books_picture() -> bool:
    """Say if what this cell draws is the book's, with a caption, and not a reader's own."""
    return _chapter.cell.has_title or not _chapter.has_titles


def begin_cell(cell: Cell) -> None:
    """Note the cell that is about to run, and the parameters that it finds."""
    _chapter.cell = cell
    _chapter.found = _present_values()
    _chapter.values = _chapter.found


def end_cell(cell: Cell, *, has_finished: bool) -> list[str]:
    """Note what a cell made. Put back, and name, any parameters that it borrowed for a loop."""
    _chapter.has_titles |= cell.has_title
    if has_finished:
        values = _MIXED if is_outdated() else _spelt_values()
        for name in cell.assigned - _chapter.written_for.keys():
            if _chapter.has_lab:
                _made_with[name] = values
            else:  # Above the parameters, nothing depends on them.
                _made_with.pop(name, None)
    borrowed = sorted(cell.looped & _chapter.found.keys())
    notebook_variables().update({name: _chapter.found[name] for name in borrowed})
    return borrowed


def start_experiment() -> None:
    """Refuse values that no chapter can use, and remember those that were edited."""
    _chapter.has_lab = True
    _chapter.values = _present_values()
    for name, value in _chapter.values.items():
        usual = _chapter.written_for[name]
        is_filled_list = isinstance(_plain(value), list) and len(value) > 0
        if isinstance(usual, list) and not is_filled_list:
            raise ValueError(f"{name} must list one value or more, like {usual}; got {value!r}")
        if name == "N":
            require_whole(value, "N", least=_FEWEST_SPECIES)
    _chapter.edited_for_lab = []
    _chapter.edited_for_lab = edited()


def require_whole(value: Any, name: str, *, least: int) -> None:
    """Refuse anything but a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise ValueError(f"{name} must be a whole number, {least} or more; got {value!r}")


def book_values(names: list[str]) -> str:
    """Spell out the book's values of these parameters, as the parameters' cell would."""
    return ", ".join(f"{name} = {_chapter.written_for[name]!r}" for name in names)
