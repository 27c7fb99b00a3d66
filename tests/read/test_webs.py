"""Diet matrices and lists of links: read, or refused with a cure that works."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import replicator as rp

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
        "Survey,2019\n" + DIET + "Source: field notes\n",
        DIET.replace(",0", ","),
        DIET.replace(",", "\t"),
        DIET[1:].replace(",", " "),
        DIET + "lynx,,,\n",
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
    assert "'A food web' and 'Other tables' in the tutorial" in message
    assert not re.search(r"pd\.|rp\.|pivot|partial", message.split("web.csv")[1])
