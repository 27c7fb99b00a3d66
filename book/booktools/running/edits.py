"""Whether a chapter is running with the values that its text was written about."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython

_FEWEST_SPECIES = 2

_written_for: dict[str, Any] = {}
_usual: dict[str, Any] = {}
_edited_at_start: list[str] = []


def note_book_values(values: Mapping[str, Any], usual: Mapping[str, Any]) -> None:
    """Begin a chapter whose text is about these values, and the ``usual`` ones of the rest.

    A notebook that gives no values may mean anything by the usual names, until it makes a lab.
    """
    _written_for.clear()
    _written_for.update(values)
    _usual.update(usual)
    _edited_at_start.clear()
    if values:
        _watch_usual_values()


def _watch_usual_values() -> None:
    for name, value in _usual.items():
        _written_for.setdefault(name, value)


def _present_values() -> dict[str, Any]:
    """Look the parameters up in the notebook. Above their cell they do not exist yet."""
    shell = get_ipython()
    variables = shell.user_ns if shell else {}
    return {name: variables[name] for name in _written_for if name in variables}


def _plain(value: Any) -> Any:
    """Make equal values compare equal, whatever kind of sequence holds them."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return value


def edited() -> list[str]:
    """Name the parameters that differ from the book's now, or did when the lab was made."""
    return [
        name
        for name, value in _present_values().items()
        if name in _edited_at_start or _plain(value) != _plain(_written_for[name])
    ]


def start_experiment() -> None:
    """Refuse values that no chapter can use, and remember those that were edited."""
    _watch_usual_values()
    for name, value in _present_values().items():
        is_filled_list = isinstance(_plain(value), list) and len(value) > 0
        if isinstance(_written_for[name], list) and not is_filled_list:
            raise ValueError(
                f"{name} must list one value or more, like {_written_for[name]}; got {value!r}"
            )
        if name == "N":
            require_whole(value, "N", least=_FEWEST_SPECIES)
    _edited_at_start.clear()
    _edited_at_start.extend(edited())


def require_whole(value: Any, name: str, *, least: int) -> None:
    """Refuse anything but a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise ValueError(f"{name} must be a whole number, {least} or more; got {value!r}")


def book_values(names: list[str]) -> str:
    """Spell out the book's values of these parameters, as the parameters' cell would."""
    return ", ".join(f"{name} = {_written_for[name]!r}" for name in names)
