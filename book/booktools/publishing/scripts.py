"""The scripts of the live experiments, which only their own pages load."""

from typing import Any

# In `book/_static/live/`, but for `book-figures`, which the build writes. Each uses only those
# before it.
MODEL = ("families", "numerals", "rk2", "community", "tally")
RERUN = (*MODEL, "sample", "measures", "agreement", "rerun", "summary", "values", "choices")
FRONT = (*MODEL, "plot", "frames", "web", "ranks", "front")
_SCRIPTS = {
    "book/index": FRONT,
    "book/figures": (*RERUN, "plot", "frames", "panel", "adding", "book-figures", "figure"),
}


def add_scripts(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    """Give a page its scripts, in order."""
    for name in _SCRIPTS.get(page, ()):
        app.add_js_file(f"live/{name}.js")
