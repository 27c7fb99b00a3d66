"""The notebooks as people see them outside the site: plain, numbered, linked and alive."""

import re
from base64 import b64decode
from functools import cache
from io import BytesIO

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from common import NEG, ROOT, assert_near, raw_markup
from nbconvert import HTMLExporter
from nbconvert.filters import markdown2html

import replicator as rp
from booktools.publishing.markup import to_myst
from booktools.publishing.pages import pages
from booktools.publishing.tidy import tidied, tidy
from booktools.running.lab import Lab

NOTEBOOKS = [path for path in pages(ROOT) if path.suffix == ".ipynb"]
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@cache
def rendered(path):
    if path.suffix == ".md":
        return BeautifulSoup(markdown2html(path.read_text("utf-8")), "html.parser")
    return BeautifulSoup(HTMLExporter().from_filename(path)[0], "html.parser").body


def prose(page):
    texts = page.find_all(string=True)
    text = "".join(t for t in texts if not t.find_parent(["pre", "code", "script", "style"]))
    return re.sub(r"\$\$[^$]+\$\$|\$[^$\n]+\$", "", text)  # MathJax will typeset these.


@each_notebook
def test_nbconvert_shows_no_raw_markup(path):
    page = rendered(path)
    assert not raw_markup(prose(page))
    assert not page.select('code[class*="language-{"]')
    assert "bt.say(" not in page.text
    assert not page.select("details[open]")
    solutions = [fold for fold in page.select("details") if fold.summary.text == "Solution"]
    assert len(solutions) == len(re.findall(r"Exercise \d+\. ", page.text))
    assert "Exercise." not in page.text
    if (
        path.parent.name in ("experiments", "predictions") and path.stem != "altruism"
    ):  # Code, and what it printed.
        assert any(len(fold.select("pre")) == 2 for fold in solutions)


@pytest.mark.parametrize(
    "text",
    [
        "with probability {glue:text}`row`",
        "(groups)=\n## Five groups",
        "$$ x = 1 $$ (eq-one)",
        ":::{note}\nMind.\n:::",
        "a price of $5",
        "**bold that is never closed",
        "[a link](with a space.md)",
    ],
)
def test_raw_markup_would_be_noticed(text):
    assert raw_markup(prose(BeautifulSoup(markdown2html(text), "html.parser")))


@each_notebook
def test_every_figure_has_its_caption_below_it(path):
    cells = rendered(path).select(".jp-Cell")
    sources = nbformat.read(path, 4).cells
    for number, cell in enumerate(sources):
        if cell.cell_type == "code" and cells[number].select("img"):
            is_explorer = "bt.explore(" in cell.source
            assert is_explorer or re.match(
                r"(Plot|Figure) \d+\. \S", cells[number + 1].text.strip()
            )


def test_each_of_the_papers_figures_offers_its_values():
    links = [link for path in NOTEBOOKS for link in rendered(path).select("a[download]")]
    assert [link["download"] for link in links] == [f"figure-{n}.csv" for n in range(1, 11)]
    tables = [pd.read_csv(BytesIO(b64decode(link["href"].partition(",")[2]))) for link in links]
    assert [table.panel.nunique() for table in tables] == [3, 2, 3, 2, 2, 1, 1, 2, 2, 2]
    assert not any(table.drop(columns="standard_error").isna().any(axis=None) for table in tables)
    final = tables[2].query("panel == 'a' and series == 'k = 7' and x == 1e4")
    assert_near(Lab().run(rp.Banded(32, 7, NEG)).mean_survivors(), final.y.item())


@each_notebook
def test_every_link_leads_to_something_readable(path):
    for link in rendered(path).select("a[href]:not(.anchor-link)"):
        # The site's tests follow the links to files that the build writes.
        if not link["href"].startswith(("https://", "data:text/csv", "../_build/html/")):
            name, _, target = link["href"].partition("#")
            page = rendered((path.parent / name).resolve() if name else path)
            assert not target or len(page.find_all(id=target)) == 1, link
            assert not raw_markup(prose(page)), link
            assert not page.select('code[class*="language-{"]'), link


def test_numbers_citations_and_folds_are_current():
    stale = [path.name for path, text in tidied(ROOT) if text != path.read_text("utf-8")]
    assert not stale, "run `make outputs`"


def test_a_new_equation_or_plot_renumbers_the_rest(tmp_path):
    (tmp_path / "_toc.yml").write_text(
        "root: one\nparts: [{chapters: [{file: more/two}]}]", "utf-8"
    )
    (tmp_path / "more").mkdir()
    equation = '<a id="eq-{}"></a>\n\n$$ x \\tag{{{}}} $$\n\n'.format
    caption = '<a id="fig-{}"></a>\n\n**Plot {}.** Seen.\n\n'.format
    one, two = tmp_path / "one.md", tmp_path / "more/two.md"
    papers = '<a id="fig-paper"></a>\n\n**Figure 7.** [Figure 7](#fig-paper) keeps its number.\n\n'
    stale = "[(1)](#eq-old), [Plot 1](#fig-old)"
    one.write_text(papers + equation("new", 0) + caption("new", 0) + stale, "utf-8")
    two.write_text(equation("old", 1) + caption("old", 1), "utf-8")
    tidy(tmp_path)
    links = "[(2)](more/two.md#eq-old), [Plot 2](more/two.md#fig-old)"
    assert one.read_text("utf-8") == papers + equation("new", 1) + caption("new", 1) + links
    assert two.read_text("utf-8") == equation("old", 2) + caption("old", 2)


@pytest.mark.parametrize("page", ["one.md", "two.md"])
def test_a_target_used_twice_is_refused_before_anything_is_renumbered(tmp_path, page):
    (tmp_path / "_toc.yml").write_text("root: one\nparts: [{chapters: [{file: two}]}]", "utf-8")
    equation = '<a id="eq-pairs"></a>\n\n$$ x \\tag{0} $$\n\n'
    texts = {"one.md": equation, "two.md": ""}
    texts[page] += equation
    for name, text in texts.items():
        (tmp_path / name).write_text(text, "utf-8")
    with pytest.raises(ValueError, match=f"'eq-pairs' is in one.md and again in {page}"):
        tidy(tmp_path)
    assert {name: (tmp_path / name).read_text("utf-8") for name in texts} == texts


def test_examples_of_markup_are_left_alone():
    example = '```markdown\n<a id="eq-x"></a>\n\n<details><summary>A</summary> b </details>\n```'
    assert to_myst(example) == example
