"""A table that two readings fit is read with a warning, which the keywords settle."""

from contextlib import suppress

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import replicator as rp

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DISTANCES = ",0.5,0.7,0.9\n0.5,,0.3,0.2\n0.7,0.3,,0.1\n0.9,0.2,0.1,"


@pytest.mark.parametrize(
    ("text", "assumed", "matrix", "other", "other_matrix"),
    [
        (
            "1,0,2,\n2,1,7,\n3,4,5,",
            (False, False),
            [[1, 0, 2], [2, 1, 7], [3, 4, 5]],
            (False, True),
            [[0, 2, 0], [1, 7, 0], [4, 5, 0]],
        ),
        (
            DISTANCES,
            (False, False),
            [[0, 0.5, 0.7, 0.9], [0.5, 0, 0.3, 0.2], [0.7, 0.3, 0, 0.1], [0.9, 0.2, 0.1, 0]],
            (True, True),
            [[0, 0.3, 0.2], [0.3, 0, 0.1], [0.2, 0.1, 0]],
        ),
        (
            ",0,1\n0,,6\n1,4,",
            (True, True),
            [[0, 6], [4, 0]],
            (False, False),
            [[0, 0, 1], [0, 0, 6], [1, 4, 0]],
        ),
        (
            ",0.6,1.6\n0.6,,\n1.6,1.1,",
            (False, False),
            [[0, 0.6, 1.6], [0.6, 0, 0], [1.6, 1.1, 0]],
            (True, True),
            [[0, 0], [1.1, 0]],
        ),
        ("4,\n4,-2", (True, True), [[-2]], (False, False), [[4, 0], [4, -2]]),
        (",3\n3,2", (True, True), [[2]], (False, False), [[0, 3], [3, 2]]),
        (
            "a,1,2,\nb,3,4,\nc,5,6,",
            (True, True),
            [[3, 4], [5, 6]],
            (False, True),
            [[1, 2, 0], [3, 4, 0], [5, 6, 0]],
        ),
        ("7,8\n1,5\n,", (False, False), [[7, 8], [1, 5]], (True, False), [[1, 5], [0, 0]]),
        (
            "0,1,\n2,3,\n4,5,",
            (True, False),
            [[2, 3], [4, 5]],
            (False, False),
            [[0, 1, 0], [2, 3, 0], [4, 5, 0]],
        ),
        (
            "0,2,3\n1,4,5\n,,",
            (False, True),
            [[2, 3], [4, 5]],
            (False, False),
            [[0, 2, 3], [1, 4, 5], [0, 0, 0]],
        ),
        (
            "0 0.5 NA\n1 0.2 NA",
            (False, False),
            [[0, 0.5], [1, 0.2]],
            (False, True),
            [[0.5, 0], [0.2, 0]],
        ),
    ],
)
def test_either_reading_can_be_had(read, text, assumed, matrix, other, other_matrix):
    with pytest.warns(UserWarning, match="header={}, index={} was assumed".format(*assumed)):
        assert_array_equal(read(text, missing=0), matrix)
    for (header, index), expected in ((assumed, matrix), (other, other_matrix)):
        assert_array_equal(read(text, missing=0, header=header, index=index), expected)


@pytest.mark.parametrize(
    "text",
    [
        "0.5,-1,\n0.2,,\n",
        "a,b,\n1,2,\n3,,\n",
        ",0,1\n0,5,6\n1,,3\n",
        ",0,1,2\n0,,1,1\n1,1,,0\n2,1,0,\n",
        ",2019,2020,2021\n2019,,1,2\n2020,3,,4\n2021,5,6,\n",
    ],
)
def test_an_ordinary_table_with_gaps_brings_no_warning(read, text):
    assert 9 in read(text, missing=9).values


def test_a_warning_points_at_the_callers_line(read):
    for content in (DISTANCES, ",é\né,1".encode("cp1252")):
        with pytest.warns(UserWarning) as caught:
            read(content, missing=0)
        assert caught[0].filename.endswith("conftest.py")


@pytest.mark.parametrize(
    ("text", "said", "names"),
    [
        ("7,8\n1,2\n3,4", {"header": True}, ("7", "8")),
        ("Payoffs\n7 8\n1 2\n3 4", {"header": True}, ("7", "8")),
        ("7,1,2\n8,3,4", {"index": True}, ("7", "8")),
        ("0,8,7\n7,2,1\n8,4,3", {"header": True, "index": True}, ("7", "8")),
        ("Two words\n1 2\n3 4", {"header": False}, None),
        ("sure,1,2\nrare,3,4", {"index": False}, None),
        (",a,b\nb,1,2\na,3,4", {"index": False}, ("a", "b")),
        (",a,b\nb,1,2\na,3,4", {"header": False}, ("b", "a")),
    ],
)
def test_one_keyword_says_where_the_labels_are(read, text, said, names):
    matrix = read(text, **said)
    assert_array_equal(matrix, [[1, 2], [3, 4]])
    assert matrix.names == names


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("1,2\n3,4", {"header": True}),
        ("1,2\n3,4", {"index": True}),
        ("1,2", {"header": True}),
        ("5", {"index": True}),
        ("0,1\n1,2\n3,4", {"header": False}),
        ("0,1,2\n1,3,4", {"index": False}),
        (",a\nb,1", {"header": False, "partial": True}),
    ],
)
def test_a_keyword_is_never_overruled(read, text, said):
    with pytest.raises(ValueError):
        read(text, **said)


def test_the_keywords_are_true_or_false(read, tmp_path):
    with pytest.raises(TypeError, match="header must be True, False or None, got 0"):
        read("1", header=0)
    np.save(path := tmp_path / "A.npy", np.eye(2))
    with pytest.raises(ValueError, match="holds no labels"):
        rp.read_matrix(path, index=True)


def test_sides_that_count_differently_are_matched_by_position(read):
    with pytest.warns(UserWarning, match="by position.*partial=True"):
        assert_array_equal(read(",1,2\n0,5,6\n1,7,8"), [[5, 6], [7, 8]])


def test_a_line_of_two_numbers_may_be_one_species(read):
    with pytest.warns(UserWarning, match="index=True was assumed"):
        assert_array_equal(read("0,13"), [[13]])


def test_tabs_may_line_numbers_up_or_enclose_gaps(read):
    assert_array_equal(read("1\t\t2\n3\t4"), [[1, 2], [3, 4]])
    text = "0\t\t2.5\n1\t3.5\t"
    assert_array_equal(read(text, missing=9), [[9, 2.5], [3.5, 9]])
    with pytest.warns(UserWarning, match="between tabs were skipped"):
        assert_array_equal(read(text), [[0, 2.5], [1, 3.5]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Survey,2019\n,a,b\na,1,2\nb,3,4", "passed over in line 1;"),
        ("times 10\na b\na 1 2\nb 3 4", "passed over in line 1;"),
        ("1,2\n3,4\n5]\n", "passed over in line 3;"),
        ("1 2\n3 4\nall times 10", "passed over in line 3;"),
        ("2×2 Matrix{Float64}:\n 1.0 2.0\n 3.0 4.0", "label '2×2'.*header=True"),
        ("1 2 5]\n3 4 6]", "label '5]'.*index=True"),
        ("f(0,1,2\ng(0,3,4", "label 'f.0'.*index=True"),
        ("1-,1,2\n2-,3,4", "label '1-'.*index=True"),
    ],
)
def test_nothing_is_passed_over_in_silence(read, text, message):
    with pytest.warns(UserWarning, match=message):
        assert_array_equal(read(text), [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("# Survey,2019\n1,2\n3,4", {}),
        ("Table 1\n1,2\n3,4\nSource: Smith (2019)", {}),
        (",k=1,1-5\nk=1,1,2\n1-5,3,4\nSource", {}),
        ("k=1,1-5\n1,2\n3,4", {"header": True}),
        ("10%,1,2\nsp. (2),3,4", {}),
    ],
)
def test_the_last_check_leaves_these_alone(read, text, said):
    assert_array_equal(read(text, **said), [[1, 2], [3, 4]])


@pytest.mark.parametrize("opening", ["A = [", "[[", "{{", "matrix(c(", "Transpose[{"])
@pytest.mark.parametrize("separator", [" ", ", "])
@pytest.mark.parametrize("ending", [";", "],", "},", ","])
@pytest.mark.parametrize("n", [2, 3, 4])
def test_a_broken_literal_is_right_or_says_so(read, opening, separator, ending, n):
    A = np.arange(n * n).reshape(n, n)
    text = opening + f"{ending}\n".join(separator.join(map(str, row)) for row in A)
    with suppress(ValueError, UserWarning):
        assert_array_equal(read(text), A)
