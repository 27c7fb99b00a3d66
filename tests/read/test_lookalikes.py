"""Tables that look like a matrix and are something else, and what must not be taken for them."""

import io

import openpyxl
import pytest
from numpy.testing import assert_array_equal

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
SHARING = [[4, 1], [6, 2]]


def both_payoffs(A, cell, separator):
    rows = [["", *(f"s{j}" for j in range(len(A)))]]
    for i, row in enumerate(A):
        rows.append([f"s{i}", *(cell.format(a, A[j][i]) for j, a in enumerate(row))])
    return "\n".join(separator.join(row) for row in rows)


@pytest.mark.parametrize("A", [SHARING, [[-1, -3], [0, -2]], [[0, 1.5, 2], [3, 0, 10], [7, 8, 9]]])
@pytest.mark.parametrize("cell", ["({},{})", "({}, {})", "{},{}", "{}, {}", '"{},{}"'])
@pytest.mark.parametrize("separator", ["\t", " | ", "  "])
def test_pairs_of_payoffs_are_refused_by_name(read, A, cell, separator):
    with pytest.raises(ValueError, match="pair of payoffs"):
        read(both_payoffs(A, cell, separator))


def test_pairs_of_payoffs_in_markdown_csv_and_a_workbook(read):
    book = openpyxl.Workbook()
    for line in both_payoffs(SHARING, "({},{})", "\t").splitlines():
        book.active.append(line.split("\t"))
    book.save(workbook := io.BytesIO())
    markdown = (
        "| | Share | Grab |\n|---|---|---|\n| Share | (4,4) | (1,6) |\n| Grab | (6,1) | (2,2) |"
    )
    tables = [both_payoffs(SHARING, cell, ",") for cell in ('"{},{}"', "({},{})")]
    for content in (markdown, workbook.getvalue(), *tables):
        with pytest.raises(ValueError, match="pair of payoffs"):
            read(content)


@pytest.mark.parametrize(
    ("text", "as_numbers"),
    [
        ("(2,1)\t(0,0)\n(0,0)\t(1,2)", [[-2.1, 0], [0, -1.2]]),
        ("2,2\t0,0\n0,0\t1,1", [[2.2, 0], [0, 1.1]]),
        ("4,4;1,6\n6,1;2,2", [[4.4, 1.6], [6.1, 2.2]]),
        ("4/4 1/8\n8/1 2/2", [[1, 0.125], [8, 1]]),
    ],
)
def test_pairs_that_may_be_single_numbers_bring_a_warning(read, text, as_numbers):
    with pytest.warns(UserWarning, match="pair of payoffs"):
        assert_array_equal(read(text), as_numbers)
    assert_array_equal(read(text, decimal=","), as_numbers)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("4,5\t1,6\n6,1\t2,2", [[4.5, 1.6], [6.1, 2.2]]),
        ("0,0;0,5\n0,5;0,0", [[0, 0.5], [0.5, 0]]),
        ("(4,25);1,5\n2,5;(0,5)", [[-4.25, 1.5], [2.5, -0.5]]),
        ("0, 0, 0, 0\n" * 4, [[0] * 4] * 4),
        ("1,1,1,1\n" * 4, [[1] * 4] * 4),
        ("[[0, 0], [0, 0]]", [[0, 0], [0, 0]]),
        ("From/To,a,b\na,1,2\nb,3,4", [[1, 2], [3, 4]]),
        (",prey,predator\nprey,1,2\npredator,3,4", [[1, 2], [3, 4]]),
        ("0 1 0.5\n1 0 2\n2 2 0", [[0, 1, 0.5], [1, 0, 2], [2, 2, 0]]),
        ('"hawk" "dove"\n1 2\n3 4', [[1, 2], [3, 4]]),
        ("hawk dove\nhawk 1 2\ndove 3 4", [[1, 2], [3, 4]]),
        (("0, " * 79 + "0\n") * 80, [[0] * 80] * 80),
        ("a b\n1 2\n3 4", [[1, 2], [3, 4]]),
        (",moss\nmoss,5", [[5]]),
        (",+,-\n+,1,2\n-,3,4", [[1, 2], [3, 4]]),
    ],
)
def test_true_matrices_stay_silent(read, text, values):
    assert_array_equal(read(text), values)


@pytest.mark.parametrize(
    "text", ["C 3 − 1\nD 5 − 2", "3 - 1\n5 - 2", "− 3 1\n− 5 2", "C\t–\t3\t1\nD\t–\t5\t2"]
)
def test_a_minus_that_stands_apart_brings_a_warning(read, text):
    with pytest.warns(UserWarning, match="line 1, column .: a minus stands apart"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,weight\n1,2,5\n2,3,1\n3,1,2",
        '"","source","target","n"\n"1",1,2,5\n"2",2,3,1\n"3",3,1,2',
        "i;j;Value\n0;1;5\n1;2;1\n2;0;2",
        "from,to\n1,2\n2,3",
        "1 2 0.5\n2 3 -0.1\n3 1 0.2",
        "%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 2 5\n2 1 7",
    ],
)
def test_a_square_list_of_links_brings_a_warning(read, text):
    with pytest.warns(UserWarning, match="list of links"):
        read(text)


def test_words_over_spaced_columns_may_be_a_title(read):
    text = "Stag Hunt\n4 0\n3 3"
    with pytest.warns(UserWarning, match="taken for names"):
        read(text)
    assert read(text, header=False).names is None
    assert read(text, header=True).names == ("Stag", "Hunt")


@pytest.mark.parametrize("text", ["Table 1", "Payoffs\n5", "Survey,2019", "Figure 3\nno data"])
def test_a_title_alone_is_not_one_species_in_silence(read, text):
    with pytest.raises((UserWarning, ValueError), match=r"line \d|taken for names"):
        read(text)


def test_numbers_below_may_be_labels(read):
    with pytest.warns(UserWarning, match="may be labels"):
        read("1,0.5,0.6\n2,0.7,0.8\n,1,2", missing=0)
