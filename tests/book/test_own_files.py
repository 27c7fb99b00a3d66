"""The readers behind the tutorials: right values from ordinary files, and clear refusals."""

import tomllib
import warnings

import numpy as np
import pandas as pd
import pytest
from common import ROOT
from tutorials import AWKWARD, STYLES, save, square

import replicator as rp
from booktools.science import own

each_style = pytest.mark.parametrize("style", STYLES)
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*windows-1252")
LINKS, PAIRS = "resource,consumer\n", "source,target,effect\n"


@pytest.fixture
def file(tmp_path):
    def holding(text, encoding="utf-8"):
        (tmp_path / "mine.csv").write_bytes(text.encode(encoding))
        return tmp_path / "mine.csv"

    return holding


def links_in(diet):
    return {pair for pair, is_link in diet.stack().items() if is_link}


def test_every_example_is_installed_with_the_tools():
    settings = tomllib.loads((ROOT / "book/pyproject.toml").read_text("utf-8"))
    patterns = settings["tool"]["setuptools"]["package-data"]["booktools"]
    package = ROOT / "book/booktools"
    shipped = {file.name for pattern in patterns for file in package.glob(pattern)}
    names = ["game", "pairs", "links", "diet", "gut", "league"]
    assert {own.example(f"{name}.csv").name for name in names} <= shipped


def test_a_readers_file_is_not_sought_among_the_examples():
    with pytest.raises(ValueError, match=r"write FILE = 'mine\.csv'"):
        own.example("mine.csv")


@pytest.mark.parametrize(("n", "most"), [(1, 1), (16, 16), (17, 8), (73, 3), (74, 2), (362, 1)])
def test_the_longest_search_is_the_one_that_the_module_allows(n, most):
    assert own.most_present(n) == most
    if most < n:
        with pytest.raises(ValueError, match=f"max_present={most} "):
            rp.equilibria(-np.eye(n), max_present=most + 1)


@each_style
def test_a_web_is_the_same_as_a_list_and_as_a_matrix(tmp_path, style):
    links = pd.DataFrame({"resource": AWKWARD[:-1], "consumer": AWKWARD[1:]})
    as_list = own.read_web(save(links, tmp_path, style, labels=False))
    matrix = pd.crosstab(links["resource"], links["consumer"])
    assert links_in(as_list) == set(map(tuple, links.to_numpy()))
    assert own.read_web(save(matrix, tmp_path, style)).equals(as_list)


@pytest.mark.parametrize(
    "text",
    [
        "Consumer; resource\nhare ;grass\n;\nfox;hare\n",
        "sep=;\rMy pond\rresource;consumer;note\rgrass;hare;\r# seen twice\rhare;fox;a, b",
        LINKS + "grass,hare\n" + LINKS + "grass,hare\nhare,fox,,\n",
        ",resource,consumer\n0,grass,hare\n1,hare,fox\n",
    ],
)
def test_a_list_of_links_however_it_is_typed(file, text):
    assert links_in(own.read_web(file(text))) == {("grass", "hare"), ("hare", "fox")}


def test_an_assumed_encoding_is_named_and_can_be_overruled(file):
    with pytest.warns(UserWarning, match="windows-1252"):
        assert list(own.read_web(file(LINKS + "blé,œil\n", "cp1252"))) == ["blé", "œil"]
    russian = file(LINKS + "дуб,лось\n", "cp1251")
    assert list(own.read_web(russian, encoding="cp1251")) == ["дуб", "лось"]


def test_one_of_several_sheets_must_be_named(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "mine.xlsx") as book:
        for place in ("pond", "wood"):
            links = pd.DataFrame({"resource": [place], "consumer": ["newt"]})
            links.to_excel(book, sheet_name=place)
    with pytest.raises(ValueError, match="sheet="):
        own.read_web(path)
    assert links_in(own.read_web(path, sheet="wood")) == {("wood", "newt")}


@each_style
def test_pairs_put_the_target_in_the_row(tmp_path, style):
    pairs = pd.DataFrame({"target": ["007", "NA"], "source": ["NA", "é"], "effect": [-0.25, 3e-9]})
    A = own.read_pairs(save(pairs, tmp_path, style, labels=False))
    assert A.names == ("007", "NA", "é")
    assert A.values.tolist() == [[0, -0.25, 0], [0, 0, 3e-9], [0, 0, 0]]


@each_style
@pytest.mark.parametrize("heading", ["r", "Growth rate (1/day)", "growth.rate"])
def test_a_model_is_matched_by_its_labels(tmp_path, style, heading):
    B = square(np.arange(25).reshape(5, 5) / -4e12)
    r = pd.Series([0.5, -0.25, 0, 1, 2.5], AWKWARD)
    growth_first = B.assign(**{heading: r}).iloc[:, ::-1]
    read_r, read_B = own.read_model(save(growth_first, tmp_path, style))
    assert read_r.to_dict() == r.to_dict()
    pd.testing.assert_frame_equal(read_B, B, atol=0, rtol=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        ",a,b\na,,70%\nb,30%,\n",
        ",a,b\na,0,0.7\nb,0.3,0\n",
        ",a,b\na,50,70\nb,30,50\n",
        ",a,b\na,-,0.7\nb,,-\n",
        '"","a","b"\n"a",NA,NA\n"b",0.3,NA\n',
        "0.5 0.7\n0.3 0.5\n",
    ],
)
def test_win_rates_however_they_are_typed(file, text):
    wins = own.read_win_rates(file(text)).to_numpy()
    assert wins == pytest.approx(np.array([[0.5, 0.7], [0.3, 0.5]]))


def test_a_draw_is_half_a_win_and_an_unplayed_pair_is_even(file):
    text = ",a,b,c\na,,0.6,\nb,0.2,,0.9\nc,,0.1,\n"
    with (
        pytest.warns(UserWarning, match="'a' and 'b'.*draws"),
        pytest.warns(UserWarning, match="'a' and 'c' have no rate"),
    ):
        wins = own.read_win_rates(file(text))
    assert wins.loc["a"].tolist() == pytest.approx([0.5, 0.7, 0.5])


@pytest.mark.parametrize(
    ("read", "text", "doubt"),
    [
        (own.read_web, LINKS + "grass,hare\nHare,fox\n", "two species"),
        (own.read_web, "resource,consumer,weight\na,b,1\nb,a,0\n", "line 3 has a zero"),
        (own.read_model, ",a,growth,drug\na,-1,1,3\n", r"\['drug'\] have no row"),
    ],
)
def test_a_doubt_is_voiced(file, read, text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        read(file(text))


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (own.read_web, "", "empty"),
        (own.read_web, LINKS, "nothing is listed"),
        (own.read_web, LINKS + "grass,hare\nhare,\n", "line 3 has no consumer"),
        (own.read_web, LINKS + "grass, tall,hare\n", "line 2 has more cells"),
        (own.read_web, LINKS + 'grass,"hare\nhare,fox\n', "line 2 has a misplaced quote"),
        (own.read_web, "resource,consumer,consumer\na,b,c\n", "twice"),
        (own.read_web, "grass,hare\nhare,fox\n", "needs the header"),
        (own.read_web, "prey,predator\ngrass,hare\nhare,fox\n", "needs the header"),
        (own.read_web, "prey,predator,weight\ngrass,hare,1\nhare,fox,2\n", "needs the header"),
        (own.read_web, "from,to\n4,7\n7,9\n", "needs the header"),
        (own.read_web, "4,7\n7,9\n9,12\n", "needs the header"),
        (own.read_web, "0,1,0\n0,0,1\n0,0,0\n", "needs names"),
        (own.read_web, ",a,b\na,0,-1\nb,1,0\n", "negative"),
        (own.read_pairs, "from,to,weight\na,b,1\n", "source,target,effect"),
        (own.read_pairs, PAIRS + "a,b,1\na,b,2\n", "line 3 repeats"),
        (own.read_pairs, PAIRS + "a,b,NaN\n", "'NaN' in line 2"),
        (own.read_pairs, PAIRS + 'a,b,"1,234"\n', "two ways"),
        (own.read_model, ",a,b\na,-1,0\nb,0,-1\n", "headed 'growth'"),
        (own.read_model, ",a,b,growth\na,-1,,1\nb,0,-1,1\n", "'a' has no number for 'b'"),
        (own.read_model, ",a,c,growth\na,-1,0,1\nb,0,-1,1\n", r"rows \['b'\] have no column"),
        (own.read_model, "a,-1,0,1\nb,0,-1,1\n,a,b,growth\n", "names above"),
        (own.read_model, ",a,growth\na,0.00,1\n", "every interaction is 0"),
        (own.read_win_rates, ",a,b\na,,12\nb,5,\n", "rates 12 and 5"),
        (own.read_win_rates, ",a,b\na,,0.7\nb,0.7,\n", "cannot beat each other"),
        (own.read_win_rates, ",a,b\na,0,1\nb,-1,0\n", "cannot beat each other"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(file, read, text, cause):
    warnings.filterwarnings("ignore", ".*looks like a list of links")  # A refusal follows it.
    with pytest.raises(ValueError, match=f"mine.csv: .*{cause}"):
        read(file(text))
