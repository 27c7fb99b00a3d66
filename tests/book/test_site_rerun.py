"""The buttons that rerun the figures. These tests count frames and communities, never seconds."""

import re
from io import BytesIO

import pandas as pd
import pytest
from browsing import FRAMES, is_moving, open_page
from playwright.sync_api import expect
from pypdf import PdfReader

TO_THE_END = 600_000  # Milliseconds.
SEEDED = "{ let draws = 0; Math.random = () => (++draws * 0.618) % 1; }"
STICKING_OUT = """box => [...box.querySelectorAll("*")].filter(node => {
    const inner = node.getBoundingClientRect();
    const outer = (node.ownerSVGElement ?? box).getBoundingClientRect();
    return inner.width && (inner.left < outer.left - 1 || inner.right > outer.right + 1 ||
        inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1);
}).map(node => node.outerHTML.slice(0, 99))"""


def visit(page, address, is_endless=True):
    """Open the page. A test of a run in progress must not race against its end."""
    page.goto(f"{address}book/figures.html")
    page.evaluate(SEEDED)
    if is_endless:
        page.evaluate("liveModel.GOALS.first = 1e6")


def button(box, name):
    return box.get_by_role("button", name=name)


def start(page, number):
    """Press a figure's button, and wait for its first points."""
    box = page.get_by_role("group", name=f"Your run of Figure {number}", exact=True)
    button(box, "Rerun").click()
    expect(box.locator(".result")).to_contain_text("points lie within")
    return box


def line_on_pressing(box, name):
    """Give the line as a button leaves it, before any more work is done."""
    press = 'it => (it.click(), it.closest(".rerun").querySelector(".result").textContent)'
    return button(box, name).evaluate(press)


def download(box):
    with box.page.expect_download() as saved:
        button(box, "Download your values").click()
    return saved.value.suggested_filename, pd.read_csv(saved.value.path())


def test_nothing_runs_until_it_is_asked_to(page, site):
    page.add_init_script("""globalThis.asked = 0;
        const ask = requestAnimationFrame;
        requestAnimationFrame = (call) => {
            if (String(call).includes("this.run")) asked++;
            return ask(call);
        }""")
    visit(page, site)
    labels = [f"Rerun Figure {number}" for number in range(2, 11)]
    expect(page.locator("article").get_by_role("button")).to_have_text(labels)
    for box in page.locator(".rerun").all():
        box.scroll_into_view_if_needed()
        page.evaluate(FRAMES, 3)
    assert page.evaluate("asked") == 0
    expect(start(page, 9).locator(".result")).to_have_attribute("aria-live", "off")
    assert page.evaluate("asked") > 0


def test_a_figure_runs_to_its_end_from_disk_and_takes_a_curve_of_the_readers(browser, html):
    page, faults = open_page(browser, html.as_uri(), 1280)
    visit(page, f"{html.as_uri()}/", is_endless=False)
    box = start(page, 9)
    line = box.locator(".result")
    expect(button(box, "Go on to 6,000")).to_be_visible(timeout=TO_THE_END)
    expect(line).to_contain_text("900 communities a curve. They agree with the book")
    expect(line).to_have_attribute("aria-live", "polite")
    assert not is_moving(box)
    verdict = line.text_content()

    box.get_by_label("Diagonals k").fill("15")
    assert "Lagging: k = 15 in (−1.5, −0.5) with 0." in line_on_pressing(box, "Add this band")
    expect(button(box, "Go on to 6,000")).to_be_visible(timeout=TO_THE_END)
    assert line.text_content() == f"{verdict} Your own curves are not compared."
    name, values = download(box)
    seed = box.locator(".hint").text_content().removeprefix("Seed ")
    assert name == f"figure-9-seed-{seed}.csv"
    assert set(values.seed) == {int(seed)} and set(values.realizations) == {900}
    books = pd.read_csv(html / "figures/figure-9.csv")
    assert list(values.columns[: len(books.columns)]) == list(books.columns)
    last = values[values.x == 1e4].set_index("series")
    assert list(last.index) == ["k = 3", "p = 0.0625", "k = 15 in (−1.5, −0.5)"]
    assert list(last.book_y.dropna()) == list(books[books.x == 1e4].y)
    assert last.y.iloc[2] < last.y.iloc[0] < last.y.iloc[1]
    bars = box.locator(".bars").evaluate_all("paths => paths.map(p => p.getAttribute('d'))")
    assert "".join(bars).count("M") == len(values)

    assert line_on_pressing(box, "Go on to 6,000").startswith("900 of 6,000")
    assert line_on_pressing(box, "Rerun").startswith("0 of 900")
    assert seed not in box.locator(".hint").text_content()
    expect(box.locator(".key li")).to_have_count(3)
    page.close()
    assert not faults


def test_a_wrong_model_is_reported_on_the_page(page, site, html):
    source = (html / "_static/live/community.js").read_text("utf-8")
    wrong = source.replace("1e-3 /", "0.5 /")
    page.route("**/community.js*", lambda route: route.fulfill(body=wrong))
    visit(page, site)
    expect(start(page, 10).locator(".result")).to_contain_text("They disagree with the book")


@pytest.mark.parametrize("number", range(2, 11))
def test_every_figure_draws_its_points_on_its_curves_and_fits_a_phone(page, site, html, number):
    visit(page, site)
    box = start(page, number)
    books = pd.read_csv(html / f"figures/figure-{number}.csv").query(
        "series != 'printed in the paper'"
    )
    curves = len(books.groupby(["panel", "series"]))
    expect(box.locator(".book-line")).to_have_count(curves)
    expect(box.locator(".panels .points")).to_have_count(curves)
    for add in button(box, "Add this").all():
        add.click()
        curves += books.panel.nunique() - (number == 2)
    expect(box.locator(".panels .points")).to_have_count(curves)
    button(box, "Pause").click()
    assert box.evaluate(STICKING_OUT) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert "NaN" not in box.inner_html()


def test_one_figure_runs_at_a_time_and_only_while_it_is_in_sight(page, site):
    page.set_viewport_size({"width": 1280, "height": 4000})
    visit(page, site)
    first, second = start(page, 2), start(page, 3)
    first.evaluate("box => box.scrollIntoView({behavior: 'instant'})")
    for box in (first, second):
        expect(box).to_be_in_viewport()
    assert not is_moving(first)
    button(first, "Continue").click()
    assert is_moving(first) and not is_moving(second)
    page.evaluate("scrollTo({top: document.body.scrollHeight, behavior: 'instant'})")
    assert not is_moving(first)
    first.scroll_into_view_if_needed()
    assert is_moving(first)


def test_a_large_community_is_spread_over_frames(page, site):
    visit(page, site)
    pieces = page.evaluate("""() => {
        const { RK2, Sample } = liveModel, step = RK2.prototype.step;
        let steps = 0;
        RK2.prototype.step = function (dt) { steps++; step.call(this, dt); };
        const sample = new Sample({ kind: "Full", n: 128, interval: [-0.5, 0.5] }, 1), pieces = [];
        while (!sample.work()) { pieces.push(steps); steps = 0; }
        return pieces;
    }""")
    assert len(pieces) > 20 and max(pieces) <= 32


def test_it_works_by_keyboard_and_names_what_it_cannot_take(page, site):
    visit(page, site)
    box = page.get_by_role("group", name="Your run of Figure 3")
    button(box, "Rerun").press("Enter")
    for key in ("Tab", "Space"):
        page.keyboard.press(key)
    expect(button(box, "Continue")).to_be_focused()
    assert not is_moving(box)

    page.keyboard.press("Tab")
    alert, key = box.get_by_role("alert"), box.locator(".key li")
    for typed, fault in [
        ("4", "k must be odd"),
        ("", "Diagonals k must be a number from 1 to 63."),
        ("7", "already drawn"),
        *((k, f"Added above: k = {k} in") for k in ("5", "9", "11", "13")),
        ("17", "Remove one first"),
    ]:
        page.keyboard.press("Control+A")
        page.keyboard.press("Delete")
        page.keyboard.type(f"{typed}\n")
        assert fault in alert.text_content()
    expect(key).to_have_count(9)
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(key).to_have_count(8)
    expect(alert).to_be_empty()
    expect(key.last).to_contain_text("k = 11")
    expect(button(box, "Rerun")).to_be_focused()


def test_the_black_curve_takes_the_colour_of_the_text_in_the_dark_theme(page, site):
    page.emulate_media(color_scheme="dark")
    visit(page, site)
    box = start(page, 4)
    page.evaluate("document.getAnimations().forEach(animation => animation.finish())")
    lightness = """box => [...box.querySelectorAll(".book-line")].map(line => {
        const canvas = new OffscreenCanvas(1, 1).getContext("2d");
        canvas.fillStyle = getComputedStyle(line).color;
        canvas.fillRect(0, 0, 1, 1);
        return Math.max(...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3));
    })"""
    assert min(box.evaluate(lightness)) > 150


def test_a_rerun_is_printed_without_its_controls_and_no_other_is(page, site):
    visit(page, site)
    box = start(page, 7)
    button(box, "Pause").click()
    seed = box.locator(".hint").text_content()
    text = " ".join(sheet.extract_text() for sheet in PdfReader(BytesIO(page.pdf())).pages)
    text = " ".join(text.split())
    assert seed in text and text.count("points lie within") == 1
    assert not re.search("Rerun Figure|fresh random|Add this|Try a curve", text)


def test_without_javascript_there_is_no_trace_of_it(browser, site):
    page = browser.new_page(java_script_enabled=False)
    page.goto(f"{site}book/figures.html")
    expect(page.locator("article figure img").filter(visible=True)).to_have_count(10)
    assert "Rerun" not in page.locator("article.bd-article").inner_text()
    page.close()


def test_only_the_two_live_pages_load_the_scripts_and_each_script_is_loaded(html):
    loaded = {
        file.stem: set(re.findall(r"_static/live/([\w-]+\.js)", file.read_text("utf-8")))
        for file in html.glob("book/**/*.html")
    }
    assert {name for name in loaded if loaded[name]} == {"index", "figures"}
    assert loaded["index"] | loaded["figures"] == {f.name for f in html.glob("_static/live/*")}
