"""Setting the article, from ``book/article.typ`` and what the build has measured."""

import json
import re
import shutil
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import typst
import yaml

import replicator as rp
from booktools.claims.figures import KINDS, NUMBERS, claims_of, kind_of
from booktools.claims.reference import PRINTED
from booktools.claims.results import Result, tested
from booktools.claims.rules import CLAIMS, REPRODUCED
from booktools.page.comparison import headline
from booktools.page.verdicts import SYMBOLS
from booktools.publishing.figures import drawn_once
from booktools.publishing.markup import CAPTION
from booktools.publishing.stamp import version
from booktools.publishing.tidy import sources_in
from booktools.running import settings
from booktools.running.lab import MID, NEG, POS, Lab
from booktools.science import measures as ms
from booktools.science import rules
from booktools.science.altered import WithDiagonal
from booktools.science.harms import in_own_units
from booktools.science.rounding import rounded
from booktools.science.trials import trial

_SMALLEST_SAMPLE = 900  # Of the paper's.


def _printed_numbers(lab: Lab) -> dict[str, Any]:
    runs = [lab.run(rp.Full(32)), lab.run(rp.Full(128), size=1 / 5)]
    rows: list[list[Any]] = [["The paper", *PRINTED.values()]]
    for time in (10_000, 1000):
        rows.append([f"Ours at t = {time:,}", *(repr(ms.survivors_at(run, time)) for run in runs)])
    error = runs[0].survivor_counts[:, -1].std() / _SMALLEST_SAMPLE**0.5
    return {"printed": rows, "error_of_900": f"{error:.2f}"}


def _peaks(lab: Lab, picture: Path) -> dict[str, Any]:
    """Draw and measure the front page's four ensembles."""
    band = rp.Banded(32, 7, NEG)
    row = lab.run(band)
    blurred = lab.run(WithDiagonal(band, "normal"), size=1 / 5)
    runs = {
        "row": row,
        "ring": lab.run(rp.Banded(32, 7, NEG, periodic=True)),
        "row, normal": blurred,
        "same, own units": in_own_units(blurred),
    }
    headline(runs, recounted="same, own units")
    plt.savefig(picture)
    plt.close()
    places = np.arange(band.n)
    is_near_an_end = np.minimum(places, places[::-1]) < band.k // 2
    altruists = ms.ranked(row.mean_attitude, ms.EXTREME_ALTRUISTS)
    return {
        "extreme": rounded(ms.survival(row, altruists).value, ".0%"),
        "everyone": rounded(ms.survival(row).value, ".0%"),
        "at_ends": rounded(ms.share(row, is_near_an_end, altruists).value, ".0%"),
        "peaks": [rounded(100 * ms.altruist_peak(run).value, ".0f") for run in runs.values()],
    }


def _errors_of_rules(lab: Lab) -> dict[str, str]:
    errors = {}
    cases = {"turns": (rules.take_turns, [NEG]), "race": (rules.race_and_invade, [MID, POS])}
    for name, (rule, intervals) in cases.items():
        bands = [rp.Banded(32, k, interval) for interval in intervals for k in (3, 7, 15, 31)]
        worst = ms.farthest((trial(lab, rule, band, size=1 / 3).excess() for band in bands), 0)
        errors[name] = rounded(abs(worst.value), ".0%")
    return errors


def _measure(folder: Path) -> None:
    lab = Lab()
    numbers = _printed_numbers(lab) | _peaks(lab, folder / "headline.svg") | _errors_of_rules(lab)
    (folder / "numbers.json").write_text(json.dumps(numbers), "utf-8")


def _entry(result: Result) -> dict[str, str]:
    words = {"verdict": result.verdict, "verdict_words": result.verdict.capitalize()}
    return words | {"text": result.claim.text, "remark": result.remark}


def _verdicts(root: Path) -> dict[str, Any]:
    """Give the tallies, and the verdicts under the captions of the page of figures."""
    lab = Lab()
    results = {name: tested(lab, name) for name in CLAIMS}
    tally = Counter(result.verdict for result in results.values())
    by_kind = Counter((kind_of(result.claim), result.verdict) for result in results.values())
    found = [verdict for verdict in SYMBOLS if tally[verdict]]
    cells = nbformat.read(root / "book/figures.ipynb", as_version=4).cells
    captions = [CAPTION.sub("", cell.source) for cell in cells if CAPTION.match(cell.source)]
    figures = [
        {"number": n, "caption": caption, "claims": [_entry(results[c]) for c in claims_of(n)]}
        for n, caption in zip(NUMBERS, captions, strict=True)
    ]
    others = [result for result in results.values() if kind_of(result.claim) != "figures"]
    rows = [[kind.capitalize(), *(by_kind[kind, verdict] for verdict in found)] for kind in KINDS]
    return {
        "claims": len(results),
        "tally": {verdict: tally[verdict] for verdict in SYMBOLS},
        "kinds": {"header": found, "rows": rows},
        "figures": figures,
        "other_claims": [_entry(result) for result in others if result.verdict != REPRODUCED],
    }


def _origin(root: Path, address: str) -> dict[str, Any]:
    """Say who made the article from which commit, and how to make it again."""
    citation = yaml.safe_load((root / "CITATION.cff").read_text("utf-8"))
    authors = [
        author.get("name") or f"{author['given-names']} {author['family-names']}"
        for author in citation["authors"]
    ]
    commit = version(root)
    made_from = "made outside a git checkout"
    commands = [
        "make figures   # the ten figures, in _build/figures",
        "make book      # the book, and this article",
    ]
    if commit:
        made_from = f"commit {commit.replace('+', ' with uncommitted edits')}"
        commands.insert(0, f"git checkout {commit.removesuffix('+')}")
    return {
        "authors": authors,
        "version": rp.__version__,
        "commit": made_from,
        "rerun": f"With Python 3.11 or later, in a clone of {address or 'the repository'}, run:",
        "commands": "\n".join(commands),
        "notice": settings.size_notice(),
        "realizations": f"{settings.realizations():,}",
    }


def write_article(root: Path, site: Path, address: str) -> None:
    """Write ``article.pdf`` into a site that already holds the figures' files."""
    measured = drawn_once(root, "article", _measure)
    source = root / "book/article.typ"
    known = sources_in((root / "book/guide/bibliography.md").read_text("utf-8"))
    cited = dict.fromkeys(re.findall(r'#source\("(\w+)"\)', source.read_text("utf-8")))
    data = _verdicts(root) | _origin(root, address)
    data["numbers"] = json.loads((measured / "numbers.json").read_text("utf-8"))
    data["references"] = [{"key": key, "text": known[key]} for key in cited]
    with TemporaryDirectory() as folder:  # Typst reads only files beside its source.
        shutil.copytree(site / "figures", Path(folder, "figures"))
        shutil.copy(measured / "headline.svg", folder)
        typst.compile(
            shutil.copy(source, folder),
            output=str(site / "article.pdf"),
            sys_inputs={"data": json.dumps(data)},
            ignore_system_fonts=True,  # So it looks the same wherever it is built.
        )
