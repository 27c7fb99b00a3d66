"""Diet matrices and lists of links: read, or refused with a cure that works."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import replicator as rp

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DIET = ",hare,vole,lynx\ngrass,1,1,0\nhare,0,0,1\n"
LINKS = {("grass", "hare"), ("grass", "vole"), ("hare", "lynx")}


@pytest.fixture
def write(tmp_path):
    def write(text):
        (path := tmp_path / "web.csv").write_bytes(text.encode())
        return path

    return write


def nonzero(matrix):
    return {(matrix.names[i], matrix.names[j]) for i, j in np.argwhere(matrix.values)}


def refusal(path, **options):
    with pytest.raises(ValueError) as error:
        rp.read_matrix(path, **options)
    return str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        DIET,
        DIET[1:],
        "Serengeti" + DIET,
        "Who eats whom\n" + DIET,
        "Who eats whom,,,\n,,,\n" + DIET,
        "# Survey,2019\n" + DIET + "Source: field notes\n",
        DIET.replace(",0", ","),
        DIET.replace(",", "\t"),
        DIET[1:].replace(",", " "),
        DIET + "lynx,,,\n",
        ",hare,vole,lynx,Remarks\ngrass,1,1,0,seen\nhare,0,0,1,seen\n",
        ",guild,hare,vole,lynx\ngrass,plant,1,1,0\nhare,,0,0,1\n",
        "".join(f",{line},\n" for line in DIET.splitlines()),
    ],
)
def test_a_diet_matrix_is_read_when_asked_and_only_then(write, text):
    web = rp.read_matrix(path := write(text), partial=True, missing=0)
    assert (sorted(web.names), nonzero(web)) == (["grass", "hare", "lynx", "vole"], LINKS)
    assert "pass partial=True, missing=0" in refusal(path)
    assert "pass partial=True, missing=0" in refusal(path, missing=0)


def test_absent_pairs_take_missing_which_must_be_given(write):
    web = rp.read_matrix(path := write(",b,c\na,1,2\nb,3,NA\n"), partial=True, missing=9)
    assert web.names == ("a", "b", "c")
    assert_array_equal(web, [[9, 1, 2], [9, 3, 9], [9, 9, 9]])
    assert "pass missing=" in refusal(path, partial=True)
    assert_array_equal(rp.read_matrix(write(",b,a\na,2,1\nb,4,3"), partial=True), [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("text", "links"),
    [
        (",2,3\n1,1,0\n2,0,1\n", {("1", "2"), ("2", "3")}),
        ("id,2,3\n1,1,0\n2,0,1\n", {("1", "2"), ("2", "3")}),
        ("Lake,hare,13\ngrass,1,1\nhare,0,1", {("grass", "hare"), ("grass", "13"), ("hare", "13")}),
        (",,2,3\n1,grass,1,0\n2,hare,0,1\n3,lynx,0,0", {("grass", "hare"), ("hare", "lynx")}),
        ("no.,prey,3,2\n1,grass,0,1\n2,hare,1,0\n3,lynx,,", {("grass", "hare"), ("hare", "lynx")}),
        (",X2,X3\n1,1,0\n2,0,1\n4,0,0\n", {("1", "2"), ("2", "X3")}),
        (",Lepus.sp,lynx\ngrass,1,0\nLepus sp,0,1", {("grass", "Lepus sp"), ("Lepus sp", "lynx")}),
    ],
)
def test_names_may_be_numbers_or_mangled_by_r(write, text, links):
    assert nonzero(rp.read_matrix(write(text), partial=True, missing=0)) == links


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIET.replace("hare", "Hare", 1), "'Hare' may be 'hare'"),
        (",CD4-,b\nCD4+,1,0\nb,0,1\n", "may be 'CD4\\+'"),
        (DIET.replace("vole", "hare"), "repeated"),
        (DIET.replace("vole", ""), "label is empty"),
        (DIET.replace("0,0,1", "0,0"), "ragged"),
        (DIET.replace("0,0,1", "0,x,1"), "'x' is not a number"),
        (DIET.replace("\nhare", "\nAnimals,,,\nhare"), "line 3.*no values"),
        (",hare,lynx\ngrass,1,\nhare,0,x", "'x' is not a number"),
        (",hare,lynx\ngrass,1,\nhare,0,<0.01", "'<0.01' is not a number"),
        (",hare,lynx\ngrass,trace,0\nhare,,1", "'trace' is not a number"),
        ("prey,eater,count\ngrass,hare,1\nhare,lynx,2", "'hare' is not a number"),
        (",,2,3\n1,grass,1,0\n2,hare,0,1", "column 4: exactly one row must have the number 3"),
        (DIET + "stone,,,\n", "line 4.*no values"),
        (DIET.split("\n", 1)[1], "needs names in a header"),
        ("1,0\n0,1\n", "needs names in a header"),
        (",a,b\n1,1,0\n2,0,1\n", "only counts the species"),
    ],
)
def test_partial_hides_no_doubt(write, text, message):
    assert re.search(message, refusal(write(text), partial=True, missing=0))


def test_partial_is_true_or_false(write):
    with pytest.raises(TypeError, match="True or False"):
        rp.read_matrix(write(DIET), partial="no")


@given(st.data(), st.sampled_from(["abcdef", "012345"]))
def test_any_rows_and_columns_of_a_matrix_are_put_back(tmp_path_factory, data, names):
    some = st.lists(st.sampled_from(names), min_size=2, unique=True)
    whole = pd.DataFrame(np.arange(1, 37).reshape(6, 6), [*names], [*names])
    part = whole.loc[data.draw(some), data.draw(some)]
    part.to_csv(path := tmp_path_factory.getbasetemp() / "part.csv")
    web = rp.read_matrix(path, partial=True, missing=-1)
    assert set(web.names) == {*part.index, *part.columns}
    assert_array_equal(web, part.reindex(index=web.names, columns=web.names, fill_value=-1))


@pytest.mark.parametrize(
    "text",
    [
        "from,to\na,b\nb,c\na,c\n",
        "false\tfalse\ntrue\tfalse\n",
        "0,1\n1,2\n0,2\n2,2\n",
        "source,target,effect\na,b,1\nb,c,2\nc,d,3\n",
        "1,0,2,\n2,1,,\n3,4,5,\n4,0,1,\n",
    ],
)
def test_other_tables_are_sent_to_the_tutorial_and_get_no_code(write, text):
    message = refusal(write(text))
    assert "see 'Other tables' in the tutorial" in message
    assert not re.search(r"pd\.|rp\.|pivot|partial", message.split("web.csv")[1])


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        ("Import,0,0\nSum,1,1", ["Import", "Sum"]),
        ("TOTAL,1,1", ["TOTAL"]),
        ("Sum,1,1\n(1 - Sum),0,0", ["Sum", "(1 - Sum)"]),
    ],
)
def test_bookkeeping_is_named_with_a_line_that_drops_it(write, rows, found):
    text = ",hare,lynx\ngrass,1,0\nhare,0,1\n"
    with pytest.warns(UserWarning, match=re.escape(f"{found} look like bookkeeping")) as caught:
        A = rp.read_matrix(write(text + rows), partial=True, missing=0)
    dropped = eval(str(caught[0].message).rpartition("use ")[2], {"A": A, "pd": pd})
    assert rp.Fixed(dropped) == rp.Fixed(rp.read_matrix(write(text), partial=True, missing=0))


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (",hare,lynx\ngrass,1,0.33\nhare,0,0.66\nSumme,1,1", "Summe"),
        (",hare,lynx,all\ngrass,3,1,4\nhare,0,2,2", "all"),
        (",hare,lynx,Total\nhare,0,1,1\nlynx,0,0,0\nTotal,0,1,1", "Total"),
        (",Prey \\ predator,2\n1,grass,1\n2,hare,0\n,Import,0", "Import"),
    ],
)
def test_totals_are_found_in_any_place_and_language(write, text, found):
    with pytest.warns(UserWarning, match=f"'{found}'. look like bookkeeping"):
        rp.read_matrix(write(text), partial=True, missing=0)


def web_of(column, row):
    return f",{column},perch\nalgae,1,0\n{row},0,1\n"


@pytest.mark.parametrize(
    "row", ["Daphnia pulx", "Daphnia pullex", "Dahpnia pulex", "daphnia pulax"]
)
def test_a_misspelt_twin_is_named(write, row):
    with pytest.warns(UserWarning, match=f"'{row}' and 'Daphnia pulex'"):
        rp.read_matrix(write(web_of("Daphnia pulex", row)), partial=True, missing=0)


@pytest.mark.parametrize(
    "names",
    [
        ("sp. 1", "sp. 2"),
        ("Daphnia sp. A", "Daphnia sp. B"),
        ("species11", "species1"),
        ("vole", "mole"),
        ("Daphnia pulex", "Daphnia magna"),
        ("sumac", "total zooplankton"),
    ],
)
def test_species_that_differ_bring_no_warning(write, names):
    assert len(rp.read_matrix(write(web_of(*names)), partial=True, missing=0).names) == 4
