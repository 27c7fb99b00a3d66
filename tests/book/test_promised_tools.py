"""The tools that the book has promised keep their names and their arguments.

``data/tools.json`` maps each to its parameters, or to null if it is no function. It holds the page
of tools, every release's ``booktools.__all__``, and all else that released notebooks import. Add to
it when the page gains a name, and never change an entry.
"""

import inspect
import json
import re
from functools import reduce
from pkgutil import resolve_name

import pytest
from common import ROOT, python

import booktools as bt

PINNED = json.loads((ROOT / "tests/data/tools.json").read_text("utf-8"))
PAGE = (ROOT / "book/guide/helpers.md").read_text("utf-8")
PREFIXES = {"booktools": "bt", "measures": "ms"}


def find(name):
    """Give a pinned tool. ``lab`` stands for a lab, since some of its members are its own."""
    owner, _, member = name.partition(":")
    if owner == "lab":
        return getattr(bt.new_lab(), member)
    return reduce(member_of, member.split("."), resolve_name(owner))


def member_of(owner, name):
    is_field = name in getattr(owner, "__dataclass_fields__", ())
    return None if is_field else getattr(owner, name)


def parameters(tool):
    """Spell out each parameter, with a leading ``!`` if it must be named."""
    if not callable(tool):
        return None
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(tool).parameters.values()]
    marks = {inspect.Parameter.KEYWORD_ONLY: "!", inspect.Parameter.POSITIONAL_ONLY: "/"}
    return [re.sub(r" at 0x\w+", "", f"{marks.get(p.kind, '')}{p}") for p in bare]


def takes_every_call(released, now):
    """Say if every call that bound to the released parameters binds alike to those of now."""
    if released is None or now is None:
        return released is None
    # A parameter may gain a default, and one that had to be named may gain a place.
    matched = {}
    for old in released:
        same = [new for new in now if old in (new, f"!{new}", new.partition("=")[0])]
        if not same:
            return False
        matched[old] = same[0]
    in_place = [new for old, new in matched.items() if not old.startswith(("!", "**"))]
    added = set(now) - set(matched.values())
    return now[: len(in_place)] == in_place and all("=" in new or "*" in new for new in added)


def listed(page):
    """Find the tools that a page names: in first columns, with a prefix, as calls, in capitals."""
    prose = re.sub(r"```.*?```", "", page, flags=re.S)
    first_columns = " ".join(re.findall(r"^\| (.*?) \|", prose, re.M))
    names = set(re.findall(r"`@?([\w.]+)[^`]*`", first_columns))
    for code in re.findall(r"`@?([^`]+)`", prose):
        names |= set(re.findall(r"^(?:[a-z_]+\.[\w.]+|\w+(?=\()|[A-Z_]{3,}$)", code))
    return {name for name in names if not name.startswith(("rp.", "booktools."))}


def spellings(name):
    """Give the ways in which the page may write a pinned name."""
    path, _, member = name.partition(":")
    module = path.rpartition(".")[2]
    return {member, f"{PREFIXES.get(module, module)}.{member}"}


@pytest.mark.parametrize("name", PINNED)
def test_every_released_call_still_binds_as_it_did(name):
    assert takes_every_call(PINNED[name], parameters(find(name)))


def test_every_name_on_the_page_is_pinned():
    assert {"bt.start", "lab.times", "ms.MIDDLE", "Report", "FATES", "worst"} <= listed(PAGE)
    assert listed(PAGE) - set().union(*map(spellings, PINNED)) == set()


def test_a_new_name_is_noticed_anywhere_on_the_page():
    row = "\n| `first`, `@bt.second` | Like `ms.third`, `fourth(run)` and `FIFTH`, for a `run` |\n"
    new = {"first", "bt.second", "ms.third", "fourth", "FIFTH"}
    assert listed(PAGE + row) - listed(PAGE) == new


@pytest.mark.parametrize(
    ("changed", "is_compatible"),
    [
        (lambda a, b=1, *, c=2: None, True),
        (lambda a, b=1, d=3, *, c=2, e=4, **more: None, True),
        (lambda a=0, b=1, c=2: None, True),
        (lambda x, b=1, *, c=2: None, False),
        (lambda a, d=3, b=1, *, c=2: None, False),
        (lambda a, b=5, *, c=2: None, False),
        (lambda a, b, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, /, b=1, *, c=2: None, False),
        (lambda a, b=1: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
        ("no function", False),
    ],
)
def test_an_addition_passes_and_a_break_does_not(changed, is_compatible):
    released = parameters(lambda a, b=1, *, c=2: None)
    assert takes_every_call(released, parameters(changed)) == is_compatible


def test_former_names_are_out_of_the_readers_way():
    former = {name.partition(":")[2] for name in PINNED if re.fullmatch(r"booktools:\w+", name)}
    former -= set(bt.__all__)
    assert {"Lab", "quote", "compare_webs"} <= former
    assert not former & set(dir(bt))
    assert not {f"bt.{name}" for name in former} & listed(PAGE)
    loaded = python("import sys, booktools; print(*sys.modules)")
    assert "booktools.page.chapter" in loaded
    assert "booktools._former" not in loaded
    with pytest.raises(AttributeError, match="no attribute 'pannels'"):
        bt.pannels()
