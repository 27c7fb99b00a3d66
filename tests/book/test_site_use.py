"""What a reader does with the site: print it, search it, and move by keyboard or by touch."""

import re
import zlib

import pytest
from playwright.sync_api import expect

import replicator as rp

PHONE, DESKTOP = {"width": 390, "height": 900}, {"width": 1280, "height": 900}


def visit(page, address, screen=DESKTOP):
    """Open a page, and wait until its formulas are set."""
    page.set_viewport_size(screen)
    page.goto(address)
    formulas = page.locator("article .math")
    expect(formulas.locator("mjx-container")).to_have_count(formulas.count())
    page.evaluate("document.fonts.ready.then(() => {})")


def inks(pdf):
    """Give every colour that a PDF fills or strokes with."""
    streams = re.findall(rb"/FlateDecode[^>]*>>\s*stream\n(.*?)\nendstream", pdf, re.S)
    drawing = b"\n".join(map(zlib.decompress, streams))
    return set(re.findall(rb"[\d.]+ [\d.]+ [\d.]+ (?:rg|RG)\b", drawing))


@pytest.mark.parametrize(("name", "mode"), [("index", "auto"), ("theory/attitudes", "dark")])
def test_the_dark_theme_prints_as_the_light_one_and_comes_back(page, site, name, mode):
    page.emulate_media(color_scheme="light", reduced_motion="reduce")  # The experiment waits.
    visit(page, f"{site}book/{name}.html")
    light = inks(page.pdf())
    assert len(light) > 5

    if mode == "auto":
        page.emulate_media(color_scheme="dark")
    else:
        page.get_by_role("button", name="Color mode").click()
    root = page.locator("html")
    expect(root).to_have_attribute("data-theme", "dark")
    assert inks(page.pdf()) == light
    expect(root).to_have_attribute("data-theme", "dark")
    assert page.evaluate("localStorage.mode") == mode


def sheets(pdf):
    return len(re.findall(rb"/Type /Page\b", pdf))


def test_the_report_prints_its_checks_and_folds_them_again(page, site):
    visit(page, f"{site}book/report.html")
    folds = page.locator("details.sd-dropdown")
    folds.nth(1).locator("summary").click()
    are_open = "folds => folds.map(fold => fold.open)"
    before = folds.evaluate_all(are_open)
    assert sum(before) == 1
    printed = sheets(page.pdf())
    assert folds.evaluate_all(are_open) == before

    folds.evaluate_all("folds => folds.forEach(fold => fold.open = true)")
    assert printed == sheets(page.pdf()) > 1


def test_no_frame_of_code_is_cut_by_the_foot_of_a_sheet(page, site):
    # Columns break by the same rules as sheets, and a script can see where they do.
    cut_frames = """(article, height) => {
        article.style.cssText = `display: block; columns: 1; column-fill: auto;
            width: 700px; height: ${height}px`;
        const frames = [...article.querySelectorAll(".cell_input, .highlight")];
        return frames.filter(frame => frame.getClientRects().length > 1)
            .map(frame => frame.textContent.slice(0, 99));
    }"""
    visit(page, f"{site}book/experiments/community.html")
    page.emulate_media(media="print")
    article = page.locator("article.bd-article")
    assert article.evaluate(cut_frames, 50)  # Nothing fits on so short a sheet.
    for height in range(500, 1100, 40):
        assert article.evaluate(cut_frames, height) == []


def test_a_search_for_a_name_with_rp_finds_all_that_the_bare_name_finds(page, site):
    def results(query):
        page.goto(f"{site}search.html?q={query}")
        expect(page.locator(".search-summary")).to_contain_text("Search finished")
        expect(page.locator(".bd-content input[name=q]")).to_have_value(query)
        return page.locator("#search-results li > a").all_inner_texts()

    # Snippets are fetched late, and leaving the page meanwhile would count as a fault.
    page.add_init_script("""document.addEventListener("DOMContentLoaded", () => {
        DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
    })""")
    found = results("rp.simulate")
    assert found[0] == "replicator.simulate"
    assert found == results("simulate")


def test_every_public_name_is_the_first_result_of_its_search(page, site):
    first_result = """query => {
        Search.output = document.createElement("ul");
        Search.query(query); // It lists the best result at once, and the others later.
        return Search.output.querySelector("a")?.hash;
    }"""
    page.goto(f"{site}search.html?q=zzzz")
    expect(page.locator(".search-summary")).to_contain_text("did not match")
    page.evaluate("() => { setTimeout = () => {}; }")  # The later results are of no interest.
    plots = [f"plot.{name}" for name in rp.plot.__all__ if callable(getattr(rp.plot, name))]
    names = [name for name in [*rp.__all__, *plots] if name not in ("plot", "__version__")]
    for name in [*names, "Ensemble.save"]:
        assert page.evaluate(first_result, f"rp.{name}") == f"#replicator.{name}"
    assert page.evaluate(first_result, "rp.Banded(32, 7)") == "#replicator.Banded"


# Whether the focused control shows, in a ring of the accent's colour.
RINGED = """() => {
    const control = document.activeElement;
    document.getAnimations().forEach(animation => animation.finish());
    const { outline, outlineStyle, boxShadow } = getComputedStyle(control);
    const probe = document.body.appendChild(document.createElement("i"));
    probe.style.color = "var(--pst-color-accent)";
    const accent = getComputedStyle(probe).color;
    probe.remove();
    const hasOutline = outlineStyle != "none" && outline.includes(accent);
    const hasRing = hasOutline || boxShadow.includes(`${accent} 0px 0px 0px 3px`);
    return hasRing && control.checkVisibility({ opacityProperty: true });
}"""


def assert_tabbing_shows_focus(page, region):
    """Tab through a region from its first control to its last."""
    controls = page.locator(region).locator("a[href], button").filter(visible=True)
    expect(controls.nth(1)).to_be_visible()
    controls.first.focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Shift+Tab")  # A ring is due only to the keyboard.
    for place in range(controls.count()):
        if place:
            page.keyboard.press("Tab")
        assert page.evaluate(RINGED), page.evaluate("document.activeElement.outerHTML")
    expect(controls.last).to_be_focused()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_control_of_the_header_and_sidebars_shows_its_focus(page, site, theme):
    page.emulate_media(color_scheme=theme, reduced_motion="reduce")
    visit(page, f"{site}book/report.html")
    page.keyboard.press("Tab")
    ink = {"light": "rgb(255, 255, 255)", "dark": "rgb(20, 24, 30)"}[theme]  # On brown, on orange.
    for part in ("color", "outline-color"):
        expect(page.locator(".skip-link :focus")).to_have_css(part, ink)
    for region in (".bd-sidebar-primary", ".bd-header-article", ".bd-sidebar-secondary"):
        assert_tabbing_shows_focus(page, region)
    page.get_by_label("Download this page").press("Enter")
    assert_tabbing_shows_focus(page, ".dropdown-menu.show")
    page.keyboard.press("Escape")

    page.set_viewport_size(PHONE)
    assert_tabbing_shows_focus(page, ".bd-header-article")
    page.locator(".secondary-toggle").press("Enter")
    assert_tabbing_shows_focus(page, "dialog[open]")


def test_the_icons_come_from_the_font_and_are_not_spoken(page, site):
    visit(page, f"{site}book/experiments/sparse.html")
    icons = page.locator('[class*="fa-"]').evaluate_all("""icons => icons.map(icon => {
        const { content, fontFamily } = getComputedStyle(icon, "::before");
        return [content != "none", fontFamily.includes("Font Awesome"), icon.ariaHidden];
    })""")
    assert len(icons) > 10
    assert set(map(tuple, icons)) == {(True, True, "true")}


def test_a_button_of_the_header_keeps_the_keyboards_focus(page, site):
    visit(page, f"{site}book/report.html")
    page.keyboard.press("Tab")
    for button in map(page.locator, (".primary-toggle", ".theme-switch-button")):
        button.press("Enter")
        expect(button).to_be_focused()

    page.set_viewport_size(PHONE)
    toggle = page.locator(".secondary-toggle")
    toggle.press("Enter")
    expect(page.locator("dialog[open]")).to_be_visible()
    page.keyboard.press("Escape")
    expect(toggle).to_be_focused()


def test_an_entry_in_contents_closes_the_drawer_and_shows_its_section(page, site):
    visit(page, f"{site}book/report.html", PHONE)
    drawer, heading = page.locator("dialog[open]"), page.locator("#slips-in-the-text > h2")
    for _ in range(2):  # The second time, the address does not change.
        page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
        page.locator(".secondary-toggle").click()
        drawer.get_by_role("link", name="Slips in the text").click()
        expect(drawer).to_have_count(0)
        expect(heading).to_be_in_viewport()
        expect(page).to_have_url(f"{site}book/report.html#slips-in-the-text")


def test_after_an_entry_in_contents_the_keyboard_goes_on_from_its_section(page, site):
    visit(page, f"{site}book/report.html", PHONE)
    page.locator(".secondary-toggle").press("Enter")
    page.locator("dialog[open]").get_by_role("link", name="Slips in the text").press("Enter")
    expect(page.locator("#slips-in-the-text:target")).to_be_in_viewport()
    page.keyboard.press("Tab")
    expect(page.locator("#slips-in-the-text :focus")).to_have_count(1)


def test_the_drawer_of_chapters_closes_on_this_page_and_leads_to_another(page, site):
    visit(page, f"{site}book/report.html", PHONE)
    drawer, toggle = page.locator("dialog[open]"), page.locator(".primary-toggle")
    toggle.click()
    drawer.locator("a.current").click()
    expect(drawer).to_have_count(0)
    expect(page).to_have_url(f"{site}book/report.html#")
    toggle.click()
    drawer.get_by_role("link", name="Glossary").click()
    expect(page).to_have_url(f"{site}book/guide/glossary.html")
