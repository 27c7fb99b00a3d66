"""What surrounds a matrix that was pasted from code, a console or a document."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
A = [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("A =\n\n 1 2\n 3 4", None),
        ("{{1, 4 / 2}, {0.3*^1, 4}} // MatrixForm", None),
        ("[1 ...\n 2; 3 4]", None),
        ("A = np.array([\n  [1, 2],  # hawk\n  # dove:\n  [3, 4],\n])", None),
        ("((1, 2), (3, 4))", None),
        ('[["red fox", "vole"], [1, 2], [3, 4]]', ("red fox", "vole")),
        ("[['a', 'b'], [1, 2], [3, 4]]", ("a", "b")),
        ("> A\n     a b\n[1,] 1 2\n[2,] 3 4", ("a", "b")),
        ("  [,1] [,2]\na 1 2\nb 3 4", ("a", "b")),
        ("Payoffs\n\n| | **H** | `D` |\n|:-|--:|:-:|\n| *H* | 1 | 2 |\n| D | 3 | 4 |", ("H", "D")),
        ("H|D\n-|-\n1|2\n3|4", ("H", "D")),
        ("| | |\n|-|-|\n|1|2|\n|3|4|", None),
        (",[a],[b]\n[a],1,2\n[b],3,4", ("[a]", "[b]")),
        ("After Smith [12]\n1,2\n3,4", None),
    ],
)
def test_what_surrounds_a_matrix_is_left_out(read, text, names):
    matrix = read(text)
    assert_array_equal(matrix, A)
    assert matrix.names == names


@pytest.mark.parametrize(
    "text",
    [
        "[1 2; 3 4]'",
        "-[1 2; 3 4]",
        "0.1 * [1 2; 3 4]",
        "np.array([[1, 2], [3, 4]]).T",
        "t(rbind(c(1, 2), c(3, 4)))",
        "{{1, 2}, {3, 4}} // Transpose",
        "r = [5; 6];\nA = [1 2; 3 4];",
        '{"names": ["a", "b"], "A": [[1, 2], [3, 4]]}',
    ],
)
def test_code_that_is_not_run_brings_a_warning(read, text):
    with pytest.warns(UserWarning, match="only the matrix between brackets was read"):
        assert_array_equal(read(text), A)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[0 2 3; 1 5 6]", "not square"),
        ("[[0, 1], [2, 3], [4, 5]]", "not square"),
        ("[1, 2, 3, 4]", "not square"),
        ("A = [\n1 2\n3\n]", "ragged"),
        ("\n\n[pi 1;\n 2 3]", "line 3, column 1: 'pi'"),
        ("[a b; 1 2; 3 4]", "'a' is not a number"),
        ("matrix(c(1, 2, 3, 4), nrow = 1)", "no square"),
        (str(np.eye(40)), "leaves out entries"),
        (repr(np.eye(40)), "leaves out entries"),
    ],
    ids=lambda value: value[:20],
)
def test_a_literal_is_never_trimmed_to_a_square(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize("text", ["a|b\n---|---\n3|4", "0|1\n-|-\n3|4", "0|1\n---|---\n3|4"])
def test_dashes_between_bars_may_be_gaps(read, text):
    assert_array_equal(read(text, missing=9), [[9, 9], [3, 4]])


def test_a_markdown_rule_is_no_species(read):
    text = "| | hare | lynx |\n|---|---|---|\n| grass | 1 | 0 |\n| hare | 0 | 1 |"
    assert read(text, partial=True, missing=0).names == ("grass", "hare", "lynx")
