"""Writing the paper's ten figures to files, for ``make figures`` and for the site."""

import os
import shutil
import time
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path

import matplotlib.pyplot as plt
from filelock import FileLock

from booktools.claims.figures import NUMBERS
from booktools.page.chapter import STYLE, frame_legends
from booktools.page.downloads import FILE_KINDS, plotted_values
from booktools.page.ten import as_in_the_paper
from booktools.publishing.curves import as_script, panels_of
from booktools.running import reuse, scopes, settings
from booktools.running.lab import Lab

_CURVES = "book-figures.js"
_FOR_FILES = {
    "pdf.fonttype": 42,  # Text that can be searched and edited.
    "savefig.dpi": 300,
    "svg.hashsalt": "replicator",  # Otherwise the names inside differ at every run.
}


def drawn_once(root: Path, name: str, fill: Callable[[Path], None]) -> Path:
    """Give a folder that ``fill`` has drawn into, in the book's style and from the build's runs.

    It is filled again only if the code or the number of realizations has changed.
    """
    runs = reuse.checkout_folder(root)
    os.environ[settings.RUNS] = str(runs)
    plt.switch_backend("agg")
    if (code := scopes.unedited(scopes.BOOK)) is None:
        raise RuntimeError("the module or booktools was edited during the run; run it again")
    kept = runs / code / f"{name}-{settings.realizations()}"
    kept.parent.mkdir(exist_ok=True)
    with FileLock(f"{kept}.lock"):
        if not kept.exists():
            with reuse.draft_of(kept) as draft, plt.style.context([STYLE, _FOR_FILES]):
                draft.mkdir(exist_ok=True)
                fill(draft)
    return kept


def _draw_all(folder: Path) -> None:
    print(f"Drawing the figures, from {settings.realizations():,} communities a curve", flush=True)
    start = time.monotonic()
    panels = {}
    for number in NUMBERS:
        lab = Lab()  # One lab for all would hold a gigabyte.
        figure = as_in_the_paper(number, lab)
        if number > 1:  # Figure 1 has no random communities to rerun.
            panels[number] = panels_of(number, figure, lab)
        frame_legends(figure)
        for kind in FILE_KINDS:
            file = folder / f"figure-{number}.{kind}"
            if kind == "csv":
                file.write_text(plotted_values(figure), "utf-8-sig", newline="")
            else:
                figure.savefig(file)
                figure.set_layout_engine("none")  # One layout serves every kind of file.
        plt.close(figure)
        elapsed = time.monotonic() - start
        print(f"[{number:2}/{len(NUMBERS)}] {elapsed:4.0f} s  drew Figure {number}", flush=True)
    (folder / _CURVES).write_text(as_script(panels), "utf-8")


def draw_meanwhile(root: Path) -> None:
    """Have another core draw the figures, which `write_figures` will then find or wait for."""
    get_context("spawn").Process(target=drawn_once, args=(root, "figures", _draw_all)).start()


def write_figures(root: Path, folder: Path) -> None:
    """Put the files of all ten figures in a folder."""
    drawn = drawn_once(root, "figures", _draw_all)
    shutil.copytree(drawn, folder, ignore=shutil.ignore_patterns(_CURVES), dirs_exist_ok=True)


def write_curves(root: Path, folder: Path) -> None:
    """Put the figures' curves in the folder of the scripts that rerun them."""
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(drawn_once(root, "figures", _draw_all) / _CURVES, folder)


if __name__ == "__main__":
    target = Path("_build", "figures")
    write_figures(Path.cwd(), target)
    print(f"The figures are in {target}, as {', '.join(FILE_KINDS)}.")
