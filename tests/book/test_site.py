"""The built site in a real browser, with nothing but loopback to talk to."""

import json
import re
from base64 import b64decode
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from browsing import FRAMES, PROSE, is_moving, open_page
from bs4 import BeautifulSoup
from common import ROOT, raw_markup
from nbval_numbers import ROUNDED, text_of
from playwright.sync_api import expect
from pypdf import PdfReader

import replicator as rp
from booktools.claims.figures import NUMBERS, claims_of
from booktools.claims.rules import CLAIMS
from booktools.publishing.markup import CAPTION, EQUATION
from booktools.publishing.pages import pages
from booktools.publishing.stamp import version

PAGES = [path.relative_to(ROOT).with_suffix("").as_posix() for path in pages(ROOT)]
RELEASED = (ROOT / "tests/data/addresses.txt").read_text("utf-8").split()
# Tables with a column out of sight, and equations that scroll with nothing to say so.
UNANNOUNCED = """nodes => nodes.filter(node => {
    if (node.tagName == "TABLE") return node.getBoundingClientRect().right > 391;
    const formula = node.querySelector("mjx-math").getBoundingClientRect();
    return formula.right > 391 && !node.classList.contains("scrolls");
}).map(node => node.textContent.slice(0, 99))"""
EXPLORERS = {
    "theory/two-species": 2,
    "theory/three-species": 1,
    "experiments/community": 2,
    "experiments/altruism": 2,
    "beyond/webs": 2,
}


@cache
def anchors(file):
    return set(re.findall(r'\bid="([^"]*)"', file.read_text("utf-8")))


def assert_dressed(page, notebook):
    """Check that the notebook's plain forms became the site's, under the same numbers."""
    text = "\n".join(cell.source for cell in notebook.cells)
    for equation in EQUATION.finditer(text):
        label = page.locator(f"#equation-{equation['name']} .eqno")
        assert label.text_content() == f"({equation['number']})#"
    for caption in CAPTION.finditer(text):
        label = page.locator(f"figure#{caption['name']}:has(img) figcaption")
        assert label.text_content().strip().startswith(f"{caption['kind']} {caption['number']}. ")
    shown = [cell.get("outputs", cell.source) for cell in notebook.cells]
    folds = str(shown).count("<details>")
    assert page.locator("details.sd-dropdown").count() == folds
    # On this narrow screen each plot is the one drawn for it, so its type is not shrunk to half.
    widths = "images => images.map(image => image.naturalWidth / 190)"
    assert all(inches < 4 for inches in page.locator("figure img").evaluate_all(widths))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    written = [output.get("data", {}).get("text/markdown", "") for output in outputs]
    titled_quotes = re.findall(r"(?<!>\n)^> \*\*", "\n".join([text, *written]), re.M)
    assert page.locator(".admonition.finding").count() == len(titled_quotes)


@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, html, name):
    page.goto(f"{site}{name}.html")
    if formulas := page.locator("article .math").count():
        expect(page.locator("article .math mjx-container")).to_have_count(formulas)
    assert page.locator("mjx-merror").count() == 0
    assert not raw_markup(page.locator("article.bd-article").evaluate(PROSE))

    broken = "images => images.filter(i => !i.naturalWidth || !i.alt).map(i => i.src.slice(0, 99))"
    assert page.locator("article img").evaluate_all(broken) == []
    for link in set(page.locator("a[href]").evaluate_all("links => links.map(a => a.href)")):
        if link.startswith(site):
            file, fragment = (
                html / unquote(urlsplit(link).path[1:]),
                unquote(urlsplit(link).fragment),
            )
            assert file.is_file(), link
            assert not fragment or fragment in anchors(file), link
    if (source := ROOT / f"{name}.ipynb").exists():
        assert page.locator(f'a[href$="_sources/{name}.ipynb"]').count() == 1
        notebook, download = (
            nbformat.read(f, 4) for f in (source, html / f"_sources/{name}.ipynb")
        )
        if commit := version(ROOT):
            assert f"@{commit.partition('+')[0]}" in download.cells.pop().source
        assert [cell.source for cell in download.cells] == [cell.source for cell in notebook.cells]
        offered = text_of([output for cell in download.cells for output in cell.get("outputs", [])])
        on_page = page.locator("article .measured").evaluate_all(
            "numbers => numbers.map(number => [number.title, number.textContent])"
        )
        assert set(map(tuple, on_page)) == set(ROUNDED.findall(offered))
        assert "phone" not in str(
            [o.get("metadata") for c in download.cells for o in c.get("outputs", [])]
        )
        assert_dressed(page, notebook)

    # Wide formulas and code may scroll inside their own box. Nothing else may stick out.
    sticking_out = page.evaluate("""() => [...document.querySelectorAll("article *")].filter(
      node => {
        if (node.getBoundingClientRect().right <= 391) return false;
        if (node.closest("mjx-assistive-mml")) return false;
        for (let box = node.parentElement; box.tagName != "ARTICLE"; box = box.parentElement)
            if (["auto", "scroll"].includes(getComputedStyle(box).overflowX)) return false;
        return true;
    }).map(node => node.outerHTML.slice(0, 99))""")
    assert sticking_out == []
    page.evaluate(FRAMES, 2)
    assert page.locator("article table, article div.math").evaluate_all(UNANNOUNCED) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    sizes = "performance.getEntries().reduce((sum, entry) => sum + (entry.decodedBodySize || 0), 0)"
    assert page.evaluate(sizes) < 5e6


@pytest.mark.parametrize(("name", "count"), EXPLORERS.items())
def test_every_step_of_every_control_changes_the_picture(page, site, name, count):
    page.goto(f"{site}book/{name}.html")
    picture, controls = page.locator(".explorer img"), page.locator(".explorer [data-values]").all()
    assert len(controls) == count
    for control in controls:
        assert control.locator("span").first.text_content()
        values = json.loads(control.get_attribute("data-values"))
        has_buttons = control.get_by_role("radio").count() > 0
        assert has_buttons or not {"yes", "no"} & set(values)
        seen = set()
        for key in ["ArrowLeft"] * len(values) + ["ArrowRight"] * len(values):
            control.locator(":checked, [type=range]").press(key)
            seen.add(picture.get_attribute("src"))
        assert len(seen) == len(values)
        page.reload()
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0


def test_the_report_shows_every_verdict_on_the_first_screen(page, site):
    page.goto(f"{site}book/report.html")
    symbols = page.locator("article table").first.locator("td:last-child a").all()
    assert len(symbols) == len(CLAIMS)
    for symbol in symbols:
        expect(symbol).to_be_in_viewport()


def test_a_figures_values_download(page, site):
    page.goto(f"{site}book/experiments/rewired.html")
    with page.expect_download() as download:
        page.get_by_text("Download the values in Figure 10").click()
    assert download.value.suggested_filename == "figure-10.csv"
    assert "q = 0.25" in download.value.path().read_text("utf-8-sig")


def test_a_figure_is_one_picture_everywhere_and_its_files_are_offered(page, site, html):
    page.goto(f"{site}book/figures.html")
    for number in NUMBERS:
        files = page.locator(f'a[href^="../figures/figure-{number}."]').all_inner_texts()
        assert files == ["PDF", "SVG", "PNG", "CSV"]
        chapter = CLAIMS[claims_of(number)[0]].chapter
        assert page.locator(f'article a[href="{chapter}.html"]').count() > 0
        source = BeautifulSoup((html / f"book/{chapter}.html").read_text("utf-8"), "html.parser")
        picture = source.select_one(f"#fig-paper-{number} img")["src"]
        is_same = page.locator(f"#fig-ten-{number} img").get_attribute("src") == picture
        assert is_same, number
        values = source.select_one(f'a[download="figure-{number}.csv"]')["href"].partition(",")[2]
        assert b64decode(values) == (html / f"figures/figure-{number}.csv").read_bytes()
        (vector,) = PdfReader(html / f"figures/figure-{number}.pdf").pages
        assert vector.extract_text() and not vector.images


def test_the_article_has_the_builds_verdicts_and_numbers_and_names_its_commit(page, site, html):
    article = PdfReader(html / "article.pdf")
    text = " ".join(" ".join(sheet.extract_text() for sheet in article.pages).split())
    assert 6 <= len(article.pages) <= 10
    assert article.metadata.author == "The replicator contributors"
    assert (version(ROOT) or "checkout").removesuffix("+") in text
    assert all(f"Figure {number}:" in text for number in NUMBERS)
    disputed = [claim for claim in CLAIMS.values() if claim.stated != "reproduced"]
    assert text.count("Partly reproduced.") + text.count("Not reproduced.") == len(disputed)

    page.goto(f"{site}book/index.html")
    assert page.locator('article a[href="../article.pdf"]').count() == 1
    extreme, everyone = page.locator("article .measured").all_inner_texts()[:2]
    assert f"{extreme} of the extreme altruists survive, against {everyone} of all" in text


def test_search(page, site):
    page.goto(f"{site}search.html?q=attitude")
    expect(page.locator('#search-results a[href*="theory/attitudes.html"]').first).to_be_visible()
    snippets = page.locator("#search-results .context")
    expect(snippets.nth(5)).to_be_visible()
    assert not re.findall(
        r"import |bt\.|Show the code|Contents", " ".join(snippets.all_inner_texts())
    )


def test_first_uses_link_to_the_glossary_and_names_to_the_reference(page, site):
    page.goto(f"{site}book/beyond/webs.html")
    terms = page.locator("article a.term").evaluate_all("links => links.map(a => a.href)")
    assert len(terms) == len(set(terms)) > 10
    assert all("guide/glossary.html#term-" in term for term in terms)
    expect(page.locator('a[href$="api.html#replicator.Network"]')).to_have_text("rp.Network")


def test_the_sidebar_shows_the_current_page_and_its_number(browser, site):
    page, _ = open_page(browser, site, 1280)
    page.goto(f"{site}book/appendices/left-out.html")
    entry = page.locator(".bd-sidebar-primary a.current")
    expect(entry).to_be_in_viewport()
    assert re.match(r"\d+\. ", entry.text_content())
    assert page.evaluate("scrollY") == 0
    page.close()


def test_a_page_has_what_a_shared_link_and_a_citation_need(page, site, html):
    page.goto(f"{site}book/theory/attitudes.html")
    assert "replicator" in page.locator("meta[name=description]").get_attribute("content")
    picture = page.locator('meta[property="og:image"]').get_attribute("content")
    icon = page.locator("link[rel=icon]").get_attribute("href")
    for address in (picture, icon):
        assert (html / "_static" / address.partition("_static/")[2]).is_file()
    expect(page.locator(".extra_footer")).to_contain_text(re.compile(f"MIT.*{rp.__version__}"))


def test_a_printed_page_has_whole_figures_and_no_folds(page, site):
    page.goto(f"{site}book/experiments/altruism.html")
    page.emulate_media(media="print")
    expect(page.get_by_text("Show the code").first).to_be_hidden()
    expect(page.locator("article figure").first).to_have_css("break-inside", "avoid")


def test_every_released_address_leads_to_a_page(page, site, html):
    released = [address for address in RELEASED if "#" not in address]
    assert all((html / address).is_file() for address in released)
    current = [f"{name}.html" for name in PAGES]
    for address in sorted(set(released) - set(current)):
        page.goto(f"{site}{address}#part")
        page.wait_for_url(lambda url: url.removeprefix(site).removesuffix("#part") in current)
        assert page.url.endswith("#part")


@pytest.mark.parametrize("address", [address for address in RELEASED if "#" in address])
def test_every_released_anchor_leads_to_its_section(page, site, html, address):
    page.goto(f"{site}{address}")
    expect(page.locator("article :target")).to_have_count(1)
    anchor = urlsplit(address).fragment
    is_renamed = anchor not in anchors(html / urlsplit(page.url).path.lstrip("/"))
    assert is_renamed or urlsplit(page.url).fragment == anchor


# The front page's experiment. These tests count frames and communities, and never seconds.


def open_experiment(page, address, name="The experiment"):
    page.add_init_script("Math.random = () => 0.5")
    page.goto(f"{address}book/index.html")
    form = page.get_by_role("form", name=name)
    form.scroll_into_view_if_needed()
    return form


def finished(form):
    return int(form.locator(".rho p").text_content().split()[0].replace(",", ""))


def test_the_experiment_shows_the_peak_and_then_stops(page, site, html):
    form = open_experiment(page, site, "More switches")
    expect(page.locator("#fig-live img")).to_be_hidden()
    stated = re.search(
        r"live runs end at .*?t = (\d+)", (html / "book/index.html").read_text("utf-8")
    )
    assert int(stated[1]) == page.evaluate("liveFront.FINAL_TIME")
    form.get_by_label("two-way").check()
    expect(form.get_by_role("button")).to_have_text("Run again", timeout=600_000)
    assert finished(form) == 6000
    assert not is_moving(form)
    top, margin, everyone = map(int, re.findall(r"\d+", form.locator(".result").text_content()))
    assert top - everyone > 5 * margin
    left = int(re.findall(r"\d+", form.locator(".web p").text_content())[0])
    assert form.locator("circle:not(.extinct)").count() == left < 32
    assert form.locator(".curve").get_attribute("d").count(",") == 19

    form.get_by_label("normal").check()
    assert is_moving(form)
    form.get_by_label("uniform").check()
    assert finished(form) == 6000
    form.get_by_role("button", name="Run again").click()  # Once the web on show has died back.
    expect(form.get_by_role("button")).to_have_text("Pause")
    assert finished(form) < 6000


def test_the_first_screen_has_the_question_and_the_running_experiment(browser, site):
    for width in (390, 1280):
        page, faults = open_page(browser, site, width)
        page.goto(f"{site}book/index.html")
        form = page.get_by_role("form", name="The experiment")
        expect(page.locator("article h1")).to_be_in_viewport()
        expect(form.locator(".rho svg")).to_be_in_viewport(ratio=1)
        expect(form.locator(".task")).to_be_in_viewport(ratio=1)
        expect(form.locator("label")).to_have_text(["row", "ring"])
        assert not re.search(r"\bG\b|units|limitation", form.inner_text())  # None is defined yet.
        assert is_moving(form)
        assert len(page.locator("article.bd-article").inner_text().split()) < 1200
        page.close()
        assert not faults


def lead_in_margins(form):
    """Wait for the end, and compare the extreme altruists' lead with its margin of error."""
    expect(form.get_by_role("button")).to_have_text("Run again", timeout=600_000)
    top, margin, everyone = map(int, re.findall(r"\d+", form.locator(".result").text_content()))
    return (top - everyone) / margin


def test_the_ring_takes_the_rows_peak_away(page, site):
    form = open_experiment(page, site)
    assert lead_in_margins(form) > 1
    form.get_by_label("ring").check()
    assert lead_in_margins(form) < -1
    expect(form.locator(".legend")).to_have_text("Dashed, your last choice: row")


def test_own_units_bring_the_peak_back_in_the_same_runs(page, site):
    form = open_experiment(page, site, "More switches")
    form.get_by_label("normal").check()
    assert lead_in_margins(form) < 1
    web = form.locator(".web").inner_html()

    form.get_by_label("own", exact=True).check()
    assert lead_in_margins(form) > 3
    assert finished(form) == 6000
    assert form.locator(".web").inner_html() == web
    expect(form.locator(".legend")).to_contain_text("row, normal, the paper's units")
    frame = form.locator(".rho .axis").first.bounding_box()
    for curve in (".curve", ".earlier"):
        box = form.locator(curve).bounding_box()
        assert box["width"] > 0.85 * frame["width"]
        assert box["height"] > 0.4 * frame["height"]


def test_the_experiment_works_by_keyboard(page, site):
    form = open_experiment(page, site, "More switches")
    form.get_by_role("radio", name="row").focus()
    for key in ("ArrowRight", "Tab", "ArrowRight", "Tab", "ArrowRight", "Tab", "Enter"):
        page.keyboard.press(key)
    assert form.evaluate("form => [...new FormData(form).values()]") == ["ring", "normal", "own"]
    expect(form.get_by_role("button", name="Run")).to_be_focused()
    assert not is_moving(form)
    page.keyboard.press("Space")
    assert is_moving(form)


def test_the_experiment_rests_while_nobody_can_see_it(page, site):
    hide = """value => {
        Object.defineProperty(document, "hidden", {value, configurable: true});
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    form = open_experiment(page, site)
    assert is_moving(form)
    page.evaluate(hide, True)
    assert not is_moving(form)
    page.evaluate(hide, False)
    assert is_moving(form)
    page.evaluate("scrollTo({top: document.body.scrollHeight, behavior: 'instant'})")
    assert not is_moving(form)


def test_the_experiment_yields_as_soon_as_a_frames_time_is_up(page, site):
    page.emulate_media(reduced_motion="reduce")
    form = open_experiment(page, site)
    # On this clock, each community seems to take 5 ms.
    page.evaluate("{ let now = 0; performance.now = () => now += 5; }")
    form.evaluate(f"""async form => {{
        form.querySelector("button").click();
        await ({FRAMES})(20);
        form.querySelector("button").click();
    }}""")
    assert 0 < finished(form) <= 2 * 20


def test_with_reduced_motion_the_experiment_waits_and_its_web_stands_still(page, site):
    page.emulate_media(reduced_motion="reduce")
    form = open_experiment(page, site)
    assert not is_moving(form)
    web = form.locator(".web").inner_html()
    assert "at t = 2,000" in web
    form.get_by_role("button", name="Run").click()
    expect(form.locator(".result")).to_contain_text("Of the extreme altruists", timeout=300_000)
    assert form.locator(".web").inner_html() == web


def test_the_experiment_runs_from_disk_in_the_dark_theme(browser, html):
    page, faults = open_page(browser, html.as_uri(), 1280)
    page.emulate_media(color_scheme="dark")
    form = open_experiment(page, f"{html.as_uri()}/")
    assert is_moving(form)
    ink = form.evaluate("form => getComputedStyle(form.querySelector('text')).fill")
    assert min(map(int, re.findall(r"\d+", ink))) > 180
    page.close()
    assert not faults


def test_without_javascript_a_picture_stands_in(browser, site):
    page = browser.new_page(java_script_enabled=False)
    page.goto(f"{site}book/index.html")
    expect(page.locator("#fig-live img")).to_be_visible()
    page.close()
