"""The four tutorials on files other than their examples. `run` checks that none is changed."""

import ast
import re
from types import SimpleNamespace

import nbformat
import numpy as np
import pandas as pd
import pytest
from common import ROOT
from tutorials import AWKWARD, STYLES, run, save, species, square

import replicator as rp
from booktools.publishing.pages import pages
from booktools.science import own

MATRIX, WEB, MODEL, LEAGUE = "your-ecosystem", "your-food-web", "your-model", "your-win-rates"
SIZES = [1, 2, 3, 5, 17, 60]
each_size = pytest.mark.parametrize(("n", "style"), list(zip(SIZES, STYLES, strict=True)))
WRITERS = re.compile(
    r"open|write\w*|save\w*|dump|tofile|to_(csv|excel|json|pickle|parquet)"
    r"|touch|mkdir|unlink|rmtree|copyfile"
)


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    """Search only triples among many species, as the longest search takes seconds."""
    most_present = own.most_present
    monkeypatch.setattr(own, "most_present", lambda n: 3 if n > 16 else most_present(n))


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


@pytest.mark.parametrize("page", [MATRIX, WEB, MODEL, LEAGUE])
def test_a_page_begins_with_one_line_that_names_a_file(page):
    cells = nbformat.read(ROOT / f"book/guide/{page}.ipynb", 4).cells
    _, _, first, *rest = (cell for cell in cells if cell.cell_type == "code")
    assert first.id == "file"
    assert re.fullmatch(r"FILE = .*", first.source)
    assert not [cell for cell in rest if re.search(r"^ *FILE = ", cell.source, re.M)]


@each_size
def test_a_matrix(tmp_path, n, style):
    # Each species limits only itself, so all coexist, at frequencies in proportion to 1 / s.
    s = np.linspace(0.5, 2.5, n).round(2)
    page = run(MATRIX, save(square(-np.diag(s)), tmp_path, style))
    assert list(page.names) == species(n)
    assert page.runs[0].x[-1] == pytest.approx((1 / s) / (1 / s).sum(), abs=1e-3)
    assert page.printed["runs"].count("stable, ESS") == 2
    assert (", stable, ESS" in page.printed["rest-points"]) == (n <= 16)
    chances = [line.rsplit("  ", 1) for line in page.printed["survival"].splitlines()[1:]]
    assert [(name.strip(), p) for name, p in chances] == [(name, "1 ± 0") for name in species(n)]
    assert len(page.figures[0].axes) == (4 if n in (2, 3) else 3)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_a_cycle_without_names_in_any_unit(tmp_path, scale):
    np.savetxt(tmp_path / "mine.txt", scale * np.array([[0, -1, 1], [1, 0, -1], [-1, 1, 0]]))
    page = run(MATRIX, tmp_path / "mine.txt", until="runs")
    assert page.printed["runs"].count("has not settled") == 2
    assert all(run.x[:, 1].max() > 0.7 for run in page.runs)


def test_long_names_give_way_to_numbers_in_the_figure(tmp_path):
    names = [f"An unclassified genus of the family numbered {i}" for i in range(3)]
    page = run(MATRIX, save(square(-np.eye(3), names), tmp_path), until="flow")
    assert f"2 {names[2]}" in page.printed["flow"]
    assert all(ax.get_position().width > 0.2 for ax in page.figures[0].axes)


def test_the_example_of_pairs_has_the_affected_species_in_the_row():
    A = own.read_pairs(own.example("pairs.csv"))
    assert A.names == ("grass", "hare", "lynx")
    assert A.values[1].tolist() == [0.3, 0, -0.4]


def pairs_web(n):
    """Give each producer one eater. With an odd count, the last species eats only its own kind."""
    names = species(n)
    links = list(zip(names[::2], names[1::2], strict=False))
    return pd.DataFrame(links + [(names[-1],) * 2] * (n % 2), columns=["resource", "consumer"])


@each_size
def test_a_list_of_links(tmp_path, n, style):
    page = run(WEB, save(pairs_web(n), tmp_path, style, labels=False))
    assert page.levels(page.diet).to_dict() == {x: 1 + i % 2 for i, x in enumerate(species(n))}
    assert page.printed["survivors"].startswith(f"{n} ± 0 of {n} species")
    eaters = dict(pairs_web(n).to_numpy())
    producer = page.removals.iloc[0]
    starved = eaters[producer] if n % 2 == 0 or producer != species(n)[-1] else "none"
    assert page.printed["removals"].splitlines()[1].split("  ")[1] == starved


@pytest.mark.parametrize("style", ["Excel CSV", "R write.csv"])
def test_a_diet_matrix(tmp_path, style):
    chain = pd.DataFrame([[0.5, 0], [0, 2.5]], index=["_blé", "007"], columns=["007", "$a^$"])
    page = run(WEB, save(chain, tmp_path, style))
    assert page.levels(page.diet).to_dict() == {"_blé": 1, "007": 2, "$a^$": 3}
    assert list(page.alive) == ["$a^$", "007", "_blé"]
    assert page.alive[["_blé", "007"]].all(axis=None)


def test_a_web_without_producers_starves(tmp_path):
    (tmp_path / "mine.csv").write_text("resource,consumer\na,b\nb,a\n", "utf-8")
    page = run(WEB, tmp_path / "mine.csv")
    assert "Producers: none" in page.printed["levels"]
    assert not page.alive.any(axis=None)


def sheet(r, B, names=None):
    return square(B, names).assign(growth=r)


def run_model(tmp_path, table, style="Excel CSV UTF-8"):
    """Stop after the last figure that the file bears on."""
    return run(MODEL, save(table, tmp_path, style), until="fig-gut")


@each_size
def test_a_model(tmp_path, n, style):
    # Competition is twice as strong between species as within one, so each alone is stable.
    capacity = 10.0 ** (np.arange(n) % 12)
    page = run_model(tmp_path, sheet(0.5, (np.eye(n) / 2 - 1) / capacity), style)
    states = page.printed["states"].splitlines()[1:]
    assert states[::2] == [f"{x} {k:.3g}" for x, k in zip(species(n), capacity, strict=True)]
    assert set(states[1::2]) == {"  disturbances decay at" + " 0.5" * n}
    assert page.runs["Cut a thousandfold"].densities[-1, -1] == pytest.approx(
        capacity[-1], rel=0.05
    )
    assert ("not searched" in page.printed["hints"]) == (n > 15)
    assert len(legend_of(page.figures[0])) == min(n, 7)


def test_a_stable_state_too_large_for_the_search_is_found_by_a_run(tmp_path):
    page = run_model(tmp_path, sheet(1, -np.eye(17) / 4))
    assert not page.stable
    assert "None was found" not in page.printed["hints"]
    assert page.printed["end"].splitlines()[0] == ", ".join(f"{x} 4" for x in species(17))


def test_the_rates_are_those_of_the_models_own_jacobian(tmp_path):
    r, B = own.read_model(own.example("gut.csv"))
    page = run(MODEL, save(B.assign(r=r), tmp_path))  # To the very end.
    assert len(page.stable) == 2
    for state in page.states:
        n = (page.unit * state.x[:-1] / state.x[-1]).to_numpy()
        jacobian = np.diag(r + B @ n) + n[:, None] * B.to_numpy()
        direct = np.sort(np.linalg.eigvals(jacobian).real)
        assert np.sort(state.eigenvalues.real / state.x[-1]) == pytest.approx(direct, abs=1e-6)


@pytest.mark.parametrize("growth", [0, 0.3])
def test_an_unused_strain_is_named_and_hides_no_stable_state(tmp_path, growth):
    page = run_model(tmp_path, sheet([1, growth], [[-0.25, 0], [0, 0]], ["used", "spare"]))
    assert "spare is left out" in page.printed["read"]
    assert page.printed["states"].splitlines()[1] == "used 4"


def test_a_model_that_cycles_says_why_it_has_no_stable_state(tmp_path):
    page = run_model(tmp_path, sheet([0.8, -0.6], [[0, -0.4], [0.05, 0]]))
    assert "None was found" in page.printed["hints"]
    assert "Marginal states: 1" in page.printed["hints"]
    assert len(page.runs) == 2


def test_a_model_that_explodes_says_so(tmp_path):
    page = run_model(tmp_path, sheet([1, 1], [[-1, 3], [3, -1]]))
    assert not page.stable
    assert page.printed["newcomer"].count("blow up") == 2


def test_undecided_verdicts_are_neither_dropped_nor_trusted(tmp_path, monkeypatch):
    equilibria = rp.equilibria
    verdicts = dict.fromkeys(["stability", "is_nash", "is_ess", "isolated"])

    def undecided(A, **limit):
        return [SimpleNamespace(x=point.x, **verdicts) for point in equilibria(A, **limit)]

    monkeypatch.setattr(rp, "equilibria", undecided)
    model = run_model(tmp_path, sheet([1], [[-1]]))
    assert not model.stable
    assert "lost in rounding: 2" in model.printed["hints"]
    matrix = run(MATRIX, save(square(-np.eye(5)), tmp_path), until="rest-points")
    assert len(matrix.points) == 2**5 - 1


def league(n):
    """Let the first three players cycle, or else the first win. They all beat the rest."""
    upper = np.triu(np.full((n, n), 0.25), k=1)
    if n >= 3:
        upper[0, 1], upper[0, 2], upper[1, 2] = 0.1, -0.2, 0.3
    wins = square((0.5 + upper - upper.T).round(2)).astype(object)
    return wins.mask(np.eye(n, dtype=bool), "" if n > 1 else 0.5)


@each_size
def test_a_league(tmp_path, n, style):
    page = run(LEAGUE, save(league(n), tmp_path, style))
    shares = [3 / 6, 2 / 6, 1 / 6] if n >= 3 else [1]
    assert page.mixture.to_dict() == pytest.approx(
        dict(zip(AWKWARD, shares, strict=False)), abs=0.01
    )
    assert (page.wins @ page.average).max() == pytest.approx(0.5, abs=0.002)
    exact, mistaken = page.printed["exact"].splitlines()[1::2]
    assert exact.endswith("marginal, Nash)" if n >= 3 else "stable, ESS)")
    assert mistaken.endswith("stable, ESS)")
    labels = [label.lstrip("\u200b").replace(r"\$", "$") for label in legend_of(page.figures[0])]
    assert labels == AWKWARD[: len(shares)]


def test_a_legend_of_long_names_stays_inside_its_figure(tmp_path):
    names = [f"An unclassified genus of the family numbered {i}" for i in range(8)]
    (figure,) = run_model(tmp_path, sheet(1, -np.eye(8), names)).figures
    assert figure.legends[0].get_window_extent().width < figure.bbox.width
    assert len(set(legend_of(figure))) == 7


def writes_in(code):
    """List the calls that could write to a file."""
    calls = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call)]
    return [
        ast.unparse(call)
        for call in calls
        if WRITERS.fullmatch(ast.unparse(call.func).rpartition(".")[2])
        or "checkpoint" in [keyword.arg for keyword in call.keywords]
    ]


@pytest.mark.parametrize(
    "code", ["path.write_text(t)", "plt.savefig('a.png')", "rp.simulate(f, 9, checkpoint='c')"]
)
def test_a_write_would_be_noticed(code):
    assert writes_in(code) == [code]


def examples_in(path):
    return re.findall(r"```python\n(.*?)```", path.read_text("utf-8"), re.S)


@pytest.mark.parametrize("path", pages(ROOT), ids=lambda path: path.stem)
def test_no_page_writes_a_file_but_those_on_keeping_results(path):
    if path.suffix == ".ipynb":
        cells = nbformat.read(path, 4).cells
        codes = [cell.source for cell in cells if cell.cell_type == "code"][1:]  # Bar pip's.
    else:
        codes = examples_in(path)
    writes = [call for code in codes for call in writes_in(code)]
    assert len(writes) == {"long-runs": 2, "sweep": 3}.get(path.stem, 0), writes


def test_the_page_on_keeping_runs_replaces_no_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    examples = examples_in(ROOT / "book/guide/long-runs.md")
    saving, resuming = (code for code in examples if writes_in(code))
    mine = [tmp_path / "band.npz", tmp_path / "band-chunks/notes.txt"]
    for file in mine:
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(b"mine")
    exec(saving, {})
    assert "Not saved" in capsys.readouterr().out
    exec(resuming, {"rp": rp, "family": rp.Full(2)})
    assert [file.read_bytes() for file in mine] == [b"mine", b"mine"]
