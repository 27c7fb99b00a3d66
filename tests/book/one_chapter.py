"""A pytest plugin whose ``--chapter NAME`` keeps only the tests of one notebook."""

from pathlib import Path

import pytest

from booktools.claims.rules import CLAIMS


def pytest_addoption(parser):
    parser.addoption("--chapter", help="a notebook's name, such as sparse")


def chapter_of(item):
    """Name the notebook whose cell, form, edits or claim a test is about, if there is one."""
    if item.path.suffix == ".ipynb":
        return item.path.stem
    given = item.callspec.params if hasattr(item, "callspec") else {}
    if isinstance(given.get("path"), Path):
        return given["path"].stem
    if item.path.stem == "test_claims" and "name" in given:
        return Path(CLAIMS[given["name"]].chapter).name
    return None


def pytest_collection_modifyitems(config, items):
    if config.option.chapter is None:
        return
    name = Path(config.option.chapter).stem
    known = {item.path.stem for item in items if item.path.suffix == ".ipynb"}
    if name not in known:
        raise pytest.UsageError(f"CHAPTER must be one of: {', '.join(sorted(known))}")
    items[:] = [item for item in items if chapter_of(item) == name]
