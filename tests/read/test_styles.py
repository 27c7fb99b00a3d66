"""Random matrices come back as they were from every accepted style, and are never misread."""

import csv
import io
import json
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import replicator as rp

# By chance, a random 3 × 3 matrix can look like a list of links.
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore:.*list of links")
MISSING = 99.0
NAMES = ["fox", "hé ron", "E. coli K-12", "vole, grey", "ёж"]
NUMERALS = [
    lambda sixteenths: f"{sixteenths / 16:.4f}",
    lambda sixteenths: f"{sixteenths / 16:+.6e}",
    lambda sixteenths: f"{sixteenths / 16:.4f}".replace("-", "\u2212"),
    lambda sixteenths: f"{sixteenths}/16",
    lambda sixteenths: f"{sixteenths * 6.25:.2f}%",
    lambda sixteenths: ("({:.4f})" if sixteenths < 0 else "{:.4f}").format(abs(sixteenths) / 16),
]


def one_of(*options):
    return st.sampled_from(options)


@st.composite
def tables(draw, separator):
    """Draw rows of cells, and the matrix and names that they stand for."""
    n, is_spaced = draw(st.integers(2, 5)), separator == " "
    A = np.random.default_rng(draw(st.integers(0, 999))).permutation(99)[: n * n].reshape(n, n) - 49
    point = draw(one_of(".", ",")) if separator in ";\t|" else "."
    cells = [[draw(st.sampled_from(NUMERALS))(a).replace(".", point) for a in row] for row in A]
    A = A / 16
    has_header, has_labels = draw(st.booleans()), draw(st.booleans())
    if draw(st.booleans()):
        np.fill_diagonal(A, MISSING)
        for i in range(n):
            cells[i][i] = draw(one_of("NA", "nan", "-", *[""] * (has_header and not is_spaced)))
    order = draw(st.permutations(range(n))) if has_header and has_labels else range(n)
    columns = [[NAMES[j], *(row[j] for row in cells)] for j in order]
    extras = [[draw(one_of("species", "" if not is_spaced else "id")), *NAMES[:n]]] * has_labels
    if draw(st.booleans()) and (has_header or has_labels):
        extras.append(
            ["notes", "sure", *[draw(one_of("sure", "" if not is_spaced else "sure"))] * (n - 1)]
        )
        assume(has_labels or not is_spaced)
    if draw(st.booleans()) and not is_spaced:
        extras.append([""] * (n + 1))
    for column in extras:
        columns.insert(draw(st.integers(0, len(columns))), column)
    rows = [list(row) for row in zip(*columns, strict=True)][not has_header :]
    if has_header and has_labels and draw(st.booleans()):
        rows.append(rows.pop(0))
    title = draw(one_of([], [["# A comment"]], [["Payoffs"]], [["Payoffs"], []]))
    footnote = draw(one_of([], [["Measured"]]))
    return title + rows + footnote, A, tuple(NAMES[:n]) if has_header or has_labels else None


def check(path, A, names, **said):
    matrix = rp.read_matrix(path, missing=MISSING if MISSING in A else None, **said)
    assert_allclose(matrix, A, rtol=1e-15)
    assert matrix.names == names


@settings(max_examples=300)
@given(
    st.data(),
    one_of(*",;\t| "),
    one_of("\n", "\r\n", "\r"),
    one_of("utf-8", "utf-8-sig", "utf-16", "utf-32"),
)
def test_text(tmp_path_factory, data, separator, ending, encoding):
    rows, A, names = data.draw(tables(separator))
    text, path = io.StringIO(), tmp_path_factory.getbasetemp() / "style.txt"
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    path.write_bytes(text.getvalue().replace('"# A comment"', "# A comment").encode(encoding))
    check(path, A, names)


@given(tables(","))
def test_workbooks(tmp_path_factory, table):
    (rows, A, names), book = table, openpyxl.Workbook()
    for row in rows:
        book.active.append([cell or None for cell in row])
    book.save(path := tmp_path_factory.getbasetemp() / "style.xlsx")
    check(path, A, names)


def joined(A, inside, between):
    return between.join(inside.join(map(str, row)) for row in A.tolist())


def in_blocks(A, heading, tag):
    """Print three columns at a time, as a narrow console does."""
    lines = []
    for start in range(0, len(A), 3):
        lines.append(heading(range(start + 1, min(start + 3, len(A)) + 1)))
        lines += [tag(i) + " ".join(map(str, a[start : start + 3])) for i, a in enumerate(A, 1)]
    return "\n".join(lines)


def matlab_print(A, factor=""):
    def heading(columns):
        ends = columns[0], columns[-1]
        words = "Columns {} through {}".format(*ends) if columns[1:] else f"Column {ends[0]}"
        return f"\n  {words}\n" * (len(A) > 3)

    return f">> A\n\nA =\n\n{factor}\n" + in_blocks(A, heading, lambda i: "   ")


def markdown(A):
    names = NAMES[: len(A)]
    rows = [["", *names], ["---"] * (len(A) + 1), *np.column_stack([names, A])]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


TYPED = {
    "MATLAB": lambda A: "A = [" + joined(A, " ", ";\n     ") + "];",
    "MATLAB on a line": lambda A: "[" + joined(A, ", ", "; ") + "]",
    "MATLAB in lines": lambda A: "A = [ % payoffs\n" + joined(A, "\t", "\n") + "\n];",
    "MATLAB's print": matlab_print,
    "MATLAB's scaled print": lambda A: matlab_print(A / 1000, "   1.0e+03 *\n"),
    "NumPy's print": lambda A: np.array2string(A, max_line_width=25),
    "NumPy's repr": lambda A: "Out[3]:\n" + repr(A.astype(np.float32)),
    "Python": lambda A: f"import numpy as np\nA = np.array({A.tolist()})",
    "JSON": lambda A: json.dumps(A.tolist()),
    "indented JSON": lambda A: json.dumps({"A": A.tolist()}, indent=2),
    "Mathematica": lambda A: "A = {{" + joined(A, ", ", "},\n {") + "}};",
    "R by column": lambda A: "A <- matrix(c(" + joined(A.T, ", ", ",\n") + f"), nrow = {len(A)})",
    "R by row": lambda A: "matrix(c(" + joined(A, ",", ",") + f"), {len(A)}, byrow=TRUE)",
    "rbind": lambda A: "rbind(c(" + joined(A, ", ", "),\n  c(") + "))",
    "cbind": lambda A: "cbind(c(" + joined(A.T, ", ", "), c(") + "))",
    "R's print": lambda A: in_blocks(
        A, lambda columns: "    " + "".join(f" [,{j}]" for j in columns), "[{},] ".format
    ),
    "Markdown": markdown,
}


@pytest.mark.parametrize("style", TYPED)
@given(st.integers(2, 5), st.integers(0, 999), one_of(2, 10, 99), one_of(1, 16), one_of(None, 0))
def test_typed_and_printed_matrices(tmp_path_factory, style, n, seed, most, divisor, missing):
    A = np.random.default_rng(seed).integers(-most // 3, most, (n, n))
    A = A if divisor == 1 else A / divisor
    if "scaled" in style:
        A = A + 1000
    (path := tmp_path_factory.getbasetemp() / "typed.txt").write_bytes(TYPED[style](A).encode())
    matrix = rp.read_matrix(path, missing=missing)
    assert_allclose(matrix, A, rtol=1e-15)
    assert matrix.names == (tuple(NAMES[:n]) if style == "Markdown" else None)


LABELS = {
    "words": lambda i: NAMES[i],
    "from 0": str,
    "from 1": lambda i: str(i + 1),
    "years": lambda i: str(2019 + i),
    "codes": lambda i: str(100 + 37 * (i + 2) % 100),
    "doses": lambda i: str(i / 2),
}
# Which cells (i, j) are missing, given a species k.
GAPS = {
    "none": lambda i, j, k: i < 0,
    "diagonal": lambda i, j, k: i == j,
    "above": lambda i, j, k: i <= j,
    "below": lambda i, j, k: i >= j,
    "strictly below": lambda i, j, k: i > j,
    "row": lambda i, j, k: i == k,
    "column": lambda i, j, k: j == k,
    "species": lambda i, j, k: (i == k) | (j == k),
    "scattered": lambda i, j, k: (i * i + 2 * j + k) % 3 == 0,
}


@st.composite
def gappy_tables(draw):
    """Draw text with gaps and numbers as labels; also give its matrix, names and style."""
    n, is_whole = draw(st.integers(3, 5)), draw(st.booleans())
    A = np.random.default_rng(draw(st.integers(0, 999))).permutation(80)[: n * n].reshape(n, n) + 10
    A = A * 1.0 if is_whole else A / 16 + 1 / 32
    separator, mark = draw(one_of((",", ""), ("\t", ""), (";", ""), (",", "NA"), (" ", "-")))
    is_gap = GAPS[draw(one_of(*GAPS))](*np.indices((n, n)), draw(st.integers(0, n - 1)))
    if draw(st.booleans()):
        A, is_gap = np.minimum(A, A.T), is_gap | is_gap.T
    rows = np.where(is_gap, mark, np.char.mod("%g", A)).tolist()
    labels, sides = draw(one_of(*LABELS)), draw(one_of("both", "both", "top", "side", "none"))
    names = [LABELS[labels](i) for i in range(n)]
    if sides in ("both", "side"):
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    if sides in ("both", "top"):
        corner = draw(one_of([], ["id"], [""] * (separator != " "))) if sides == "both" else []
        rows.insert(0, corner + names)
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    said = {"header": sides in ("both", "top"), "index": sides in ("both", "side")}
    is_plain = sides == "both" and labels == "words"
    assume(not is_gap.all())
    names = None if sides == "none" else tuple(names)
    return text.getvalue(), np.where(is_gap, MISSING, A), names, said, is_plain


@settings(max_examples=1500)
@given(gappy_tables())
def test_a_table_with_gaps_is_right_or_says_its_doubt(tmp_path_factory, table):
    text, A, names, _, must_be_read = table
    (path := tmp_path_factory.getbasetemp() / "gaps.txt").write_bytes(text.encode())
    with suppress(*[] if must_be_read else [ValueError, UserWarning]):
        check(path, A, names)


@settings(max_examples=500)
@given(gappy_tables())
def test_the_keywords_settle_every_table_with_gaps(tmp_path_factory, table):
    text, A, names, said, _ = table
    (path := tmp_path_factory.getbasetemp() / "gaps.txt").write_bytes(text.encode())
    check(path, A, names, **said)
