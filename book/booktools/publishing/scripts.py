"""The scripts of the live experiments, which only their own pages load."""

from typing import Any

# In `book/_static/live/`. Each uses only those before it.
MODEL = ("families", "numerals", "rk2", "community", "tally")
_SCRIPTS = {
    "book/index": (*MODEL, "plot", "frames", "web", "ranks", "front"),
}


def add_scripts(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    """Give a page its scripts, in order."""
    for name in _SCRIPTS.get(page, ()):
        app.add_js_file(f"live/{name}.js")
