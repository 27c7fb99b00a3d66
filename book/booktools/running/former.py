"""Three hooks by which older notebooks reach ``booktools._former``, which loads only on demand."""

import sys
from collections.abc import Callable
from functools import wraps
from pkgutil import resolve_name
from typing import Any, ParamSpec, TypeVar

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")
_Class = TypeVar("_Class", bound=type)


def _find(owner: str, name: str) -> Any:
    """Give what stands in for a former name of a module or a class."""
    places = {} if name.startswith("_") else resolve_name("booktools._former:NAMES").get(owner, {})
    if name not in places:
        raise AttributeError(f"{owner!r} has no attribute {name!r}")
    return resolve_name(f"booktools.{places[name]}")


def keep_names(module: str) -> None:
    """Let a module answer to the names that it once had, without listing them."""
    vars(sys.modules[module])["__getattr__"] = lambda name: _find(module, name)


def keep_members(kind: _Class) -> _Class:
    """Let a class answer to the methods and properties that it once had, without listing them."""

    def member(self: object, name: str) -> Any:
        return _find(kind.__name__, name).__get__(self)

    kind.__getattr__ = member  # type: ignore[attr-defined]
    return kind


def keep_calls(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Let a function take its former arguments too, through its namesake in ``_former.calls``."""

    @wraps(function)
    def call(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        adapter = resolve_name(f"booktools._former.calls:{function.__name__}")
        return adapter(function, *arguments, **keywords)

    return call
