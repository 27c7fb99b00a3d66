"""What a student does between two runs of a chapter, and what its pictures then say."""

import io
import re

import matplotlib.pyplot as plt
import nbformat
import pytest
from common import ROOT
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

import booktools as bt
import replicator as rp
from booktools.page import chapter
from booktools.running import progress, settings

OUTDATED = "before the parameters last changed"
OWN_LOOP = """
figure, ax = plt.subplots()
for K in (3, 5):
    bt.draw_rho(ax, f"k = {K}", lab.run(rp.Banded(N, K, NEG)))
plt.show()
"""


class Student:
    """Runs a chapter's cells in this process, and reads all text, that in the pictures too."""

    def __init__(self, shell, stamps, page):
        self.shell, self.stamps = shell, stamps
        cells = nbformat.read(ROOT / f"book/{page}.ipynb", 4).cells
        self.cells = [cell.source for cell in cells if cell.cell_type == "code"]
        self.parameters = self.place("REALIZATIONS = ")

    def place(self, text):
        return next(place for place, source in enumerate(self.cells) if text in source)

    def change(self, name, value):
        source = self.cells[self.parameters]
        self.cells[self.parameters] = re.sub(rf"(?m)^{name} = \S+", f"{name} = {value}", source)

    def run(self, *sources, fails=False):
        self.stamps.clear()
        with capture_output() as shown:
            results = [self.shell.run_cell(source, store_history=True) for source in sources]
        assert all(result.success for result in results) != fails, shown.stdout
        texts = [output.data.get("text/markdown", "") for output in shown.outputs]
        return "\n".join([shown.stdout, *texts, *self.stamps])

    def run_to(self, text):
        return self.run(*self.cells[: self.place(text) + 1])


@pytest.fixture
def open_chapter(monkeypatch):
    monkeypatch.setenv(settings.SIZE, "100")
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    monkeypatch.setattr(shell, "run_line_magic", lambda *_: None)
    stamps = []

    def show():
        chapter._formatted(plt.gcf())
        stamps.append(f"Picture: {' '.join(plt.gcf().get_supxlabel().split())}")
        plt.close()

    monkeypatch.setattr(plt, "show", show)
    monkeypatch.setattr(chapter, "png", lambda figure: b"")
    with plt.rc_context():
        yield lambda page: Student(shell, stamps, page)
    bt.start()
    shell.reset()
    InteractiveShell.clear_instance()


@pytest.mark.parametrize("page", ["experiments/sparse", "experiments/altruism"])
def test_restoring_a_value_and_running_all_leaves_no_notice(open_chapter, page):
    student = open_chapter(page)
    student.change("N", 12)
    assert "Picture: You changed N" in student.run_to("bt.measured(")
    student.change("N", 32)
    shown = student.run_to("bt.measured(")
    assert shown.count("Picture:") >= 2  # One is above the parameters.
    assert "changed" not in shown


@pytest.mark.parametrize("n", [32, 12])
def test_a_loop_of_your_own_is_no_edit_and_its_plot_is_left_alone(open_chapter, n):
    student = open_chapter("experiments/altruism")
    student.change("N", n)
    student.run_to("bt.new_lab(")
    assert "Your loop borrowed K" in student.run(OWN_LOOP)
    assert student.stamps == ["Picture: "]
    assert student.run("print(K, bt.as_written(quietly=True))").strip() == f"7 {n == 32}"


def test_an_older_download_with_no_titles_still_has_its_pictures_stamped(open_chapter):
    student = open_chapter("experiments/altruism")
    student.cells = [source.replace("# @title", "#") for source in student.cells]
    student.change("N", 12)
    assert "Picture: You changed N" in student.run_to("place_panels(runs)")


@pytest.mark.parametrize(("before", "after"), [(32, 12), (12, 32)])
@pytest.mark.parametrize("stop", [KeyboardInterrupt, ValueError])
def test_old_runs_get_no_new_label_after_a_run_is_stopped(
    open_chapter, monkeypatch, before, after, stop
):
    def stopped(*_, **__):
        raise stop

    student = open_chapter("experiments/altruism")
    student.change("N", before)
    student.run_to("bt.new_lab(")
    student.change("N", after)
    parameters, experiment, picture = student.cells[student.parameters :][:3]
    with monkeypatch.context() as patch:
        patch.setattr(type(student.shell.user_ns["lab"]), "run", stopped)
        student.run(parameters, experiment, fails=True)
    shown = student.run(picture, student.cells[student.place("bt.measured(")])
    assert shown.count(OUTDATED) == 3  # Above the picture, in it, and above the table.
    assert "Picture: You changed" not in shown
    assert "**Place matters" not in student.run(student.cells[student.place("Place matters")])
    assert OUTDATED not in student.run(experiment, picture)


def test_a_skipped_experiment_is_noticed_and_so_is_what_is_made_from_it(open_chapter):
    student = open_chapter("experiments/sparse")
    student.run_to("bt.rho_panels(others")
    student.change("N", 12)
    student.run_to("bt.new_lab(")
    assert OUTDATED in student.run(student.cells[student.place("bt.rho_panels(others")])
    assert OUTDATED in student.run("mine = dict(others)", "# @title Count.\nlen(mine)")


def test_a_quick_look_is_in_the_first_cell_and_gives_the_chapters_own_sizes(
    open_chapter, monkeypatch
):
    monkeypatch.delenv(settings.SIZE)
    student = open_chapter("beyond/webs")
    start = [*student.cells[: student.parameters + 1], "lab = bt.new_lab(1, 10, REALIZATIONS)"]
    assert "Quick look" not in student.run(*start)
    assert "QUICK_LOOK = True" in progress._line(seconds=30)
    assert "QUICK_LOOK" not in progress._line(seconds=3)

    start[0] = start[0].replace("QUICK_LOOK = False", "QUICK_LOOK = True")
    shown = student.run(*start, "print(lab.realizations, bt.as_written())")
    assert re.findall(r"Quick look: .*?\.", shown) == [
        "Quick look: 600 realizations per curve instead of 6,000."
    ]
    assert "600 True" in shown
    assert "QUICK_LOOK" not in progress._line(seconds=30)
    monkeypatch.setenv(settings.SIZE, "600")
    assert "120 realizations per curve instead of 6,000" in student.run(*start)


def test_bands_that_all_fit_pass_in_silence_and_none_is_refused(capsys):
    assert bt.bands_that_fit([3, 23], 12) == [3, 23]
    assert not capsys.readouterr().out
    with pytest.raises(ValueError, match="room for 23 diagonals"):
        bt.bands_that_fit([25, 31], 12)


@pytest.fixture
def bench(monkeypatch):
    """Run the page of controls with tiny ensembles. Give its variables, and its controls' cell."""
    cells = nbformat.read(ROOT / "book/guide/your-experiment.ipynb", 4).cells
    sources = [cell.source for cell in cells if cell.cell_type == "code"][1:]
    simulate, variables = rp.simulate, {"__name__": __name__, "drawn": []}
    monkeypatch.setattr(rp, "simulate", lambda family, _, **rest: simulate(family, 10, **rest))

    def show():
        lines = plt.gcf().legends[0].legend_handles
        variables["drawn"].append([line.get_color() for line in lines])
        plt.close()

    monkeypatch.setattr(plt, "show", show)
    monkeypatch.setattr("sys.stdout", io.StringIO())
    with plt.rc_context():
        for source in sources:
            exec(source, variables)
        yield variables, [source for source in sources if "IntSlider" in source]


def test_the_controls_on_show_are_those_in_use_after_their_cell_is_run_again(bench):
    variables, (cell,) = bench
    shown = []
    variables["display"] = shown.append
    exec(cell, variables)
    menu, _, size, *_, buttons, _ = shown[0].children
    menu.label, size.value = "Full", 5
    buttons.children[0].click()
    assert [*variables["runs"].values()][-1].family == rp.Full(5, (-1.5, -0.5))
    assert variables["controls"]["k"].disabled


def test_an_eighth_curve_has_a_colour_of_its_own(bench):
    variables, _ = bench
    for _ in range(6):
        variables["run_button"].click()
    assert len(set(variables["drawn"][-1])) == 8


def test_an_interrupted_run_leaves_the_curves(bench, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    variables, _ = bench
    variables["drawn"].clear()
    monkeypatch.setattr(rp, "simulate", interrupted)
    variables["run_button"].click()
    assert [len(colours) for colours in variables["drawn"]] == [2]
