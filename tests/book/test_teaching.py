"""What a reader or a lecturer follows from page to page. nbval runs the solutions."""

import re
from itertools import pairwise

import nbformat
import pytest
from common import ROOT

from booktools.publishing.markup import EXERCISE
from booktools.publishing.pages import pages

BOOK = ROOT / "book"
NOTEBOOKS = [path for path in pages(ROOT) if path.suffix == ".ipynb"]
TEACHING = (BOOK / "guide/teaching.md").read_text("utf-8")
HEADING = re.compile(r"^## Problem (\d+)\. (.*)", re.M)


def prose(path):
    cells = nbformat.read(path, 4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def test_the_exercises_are_numbered_in_order_and_listed_with_a_difficulty():
    cells = [cell for path in NOTEBOOKS for cell in nbformat.read(path, 4).cells]
    found = [m.group("number", "name") for cell in cells for m in EXERCISE.finditer(cell.source)]
    assert [int(number) for number, _ in found] == list(range(1, len(found) + 1))
    row = r"^\| \[Exercise (\d+)\]\(.*?(ex-[\w-]+)\) \| .+ \| (?:easy|medium|hard), .+ \|$"
    assert re.findall(row, TEACHING, re.M) == found


def test_every_problem_has_a_place_for_its_answer_and_a_solution_that_is_checked():
    problems = prose(BOOK / "guide/problems.ipynb")
    headings = HEADING.findall(problems)
    assert [int(number) for number, _ in headings] == list(range(1, 13))
    assert problems.count("*Your answer") == len(headings)
    assert HEADING.findall(prose(BOOK / "solutions.ipynb")) == headings
    for text, check in pairwise(nbformat.read(BOOK / "solutions.ipynb", 4).cells):
        if HEADING.match(text.source):
            assert "assert " in check.source, text.source


def test_the_course_sets_every_problem_once():
    weeks = re.findall(r"^\| \d \| .* \| ([\d, ]+) \|$", TEACHING, re.M)
    assert sorted(map(int, ",".join(weeks).split(","))) == list(range(1, 13))


def test_the_solutions_are_not_on_the_site(html):
    phrase = b"neighbour across the seam"
    assert phrase in (BOOK / "solutions.ipynb").read_bytes().lower()
    files = [file for file in html.rglob("*") if file.suffix in (".html", ".ipynb", ".js")]
    assert html / "_sources/book/guide/problems.ipynb" in files
    assert not [file for file in files if phrase in file.read_bytes().lower()]


def test_the_short_route_leads_from_each_chapter_to_the_next():
    route = prose(BOOK / "index.ipynb").partition("## A short route")[2]
    steps = "\n".join(re.findall(r"^\d\. .*", route, re.M))
    chapters = [BOOK / name for name in re.findall(r"\(([\w/-]+\.ipynb)\)", steps)]
    assert len(chapters) == 8
    for here, there in pairwise(chapters):
        link = re.search(r"Next on .*\(([\w./-]+)\)\*\Z", prose(here))
        assert (here.parent / link[1]).resolve() == there


@pytest.mark.parametrize(
    "path",
    [path for path in NOTEBOOKS if path.parent.name in ("predictions", "beyond")],
    ids=lambda path: path.stem,
)
def test_a_later_chapter_has_its_limits_in_one_box_at_its_end(path):
    _, after = prose(path).split("> **Limits**")
    assert not re.search(r"^## |\*\*Plot ", after, re.M)
