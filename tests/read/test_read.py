import re
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

import replicator as rp

# Some titles here hold numbers.
pytestmark = pytest.mark.filterwarnings("ignore:.*numbers were passed over")

VALUES = [[0, -1.5, 2], [0.25, 3, -4], [1e-3, 6, 7]]
NAMES = ("fox", "hé ron", "vole")
CLEAN = ",fox,hé ron,vole\nfox,0,-1.5,2\nhé ron,0.25,3,-4\nvole,1e-3,6,7\n"
TRIANGLE = [[9, 0.6, 0.7], [9, 9, 0.55], [9, 9, 9]]
BARE = "0,-1.5,2\n0.25,3,-4\n1e-3,6,7\n"
SPACED = '"fox" "hé ron" "vole"\n"fox" 0 -1.5 2\n"hé ron" 0.25  3\t-4\n"vole" 1e-3 6 7\n'


def numbered(header, labels):
    return header + "".join(f"{a}{row}\n" for a, row in zip(labels, BARE.split(), strict=True))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *[
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ],
        *[CLEAN.replace("\n", end) for end in ("\r", "\r\n", "\n\n", ",,\n", "\n,,,\n")],
        *[CLEAN.replace(",", mark) for mark in ("\t", ";", " , ", "|")],
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace(".", ","),
        CLEAN.replace("-1.5", '"-1,5"').replace("0.25", '"0,25"'),
        CLEAN.replace("-", "\u2212"),
        CLEAN.replace("é", "e\u0301", 1),
        CLEAN.replace("fox", '"fox"').replace(",2\n", ',"2"  \n'),
        CLEAN[1:],
        "species" + CLEAN,
        "#species" + CLEAN,
        "sep=,\n" + CLEAN,
        "Table 1,,,\n\n" + CLEAN + "Source: field notes\n",
        "Marsh, spring, by month\n" + CLEAN,
        "Survey,2019\n" + CLEAN,
        '# a 5" trap, 2 nights\n' + CLEAN.replace("\nvole", " # sure\n# unsure\nvole"),
        "".join(f",,{line}\n" for line in CLEAN.splitlines()),
        ",vole,fox,hé ron\nfox,2,0,-1.5\nhé ron,-4,0.25,3\nvole,7,1e-3,6\n",
        "#ID,vole,fox,hé ron\nfox,2,0,-1.5\nhé ron,-4,0.25,3\nvole,7,1e-3,6\n",
        CLEAN.replace("hé ron", "hé.ron", 1),
        CLEAN.replace("hé ron", "Hé_Ron", 1),
        CLEAN.split("\n", 1)[1],
        "Marsh\n" + CLEAN.split("\n", 1)[1],
        "fox,hé ron,vole\n" + BARE,
        numbered('"","fox","hé ron","vole"\n', ['"1",', '"2",', '"3",']),
        CLEAN.replace(",fox,hé ron,vole", ",V1,V2,V3"),
        "Title\n#ID,vole,fox,hé ron\nfox,2,0,-1.5\nhé ron,-4,0.25,3\nvole,7,1e-3,6\n",
        CLEAN.replace("-1.5", "-3/2").replace("0.25", "25%").replace("-4", "(4)"),
        "fox,hé ron,vole,id\n0,-1.5,2,fox\n0.25,3,-4,hé ron\n1e-3,6,7,vole\n",
        "vole,id,fox,hé ron\n2,fox,0,-1.5\n-4,hé ron,0.25,3\n7,vole,1e-3,6\n",
        "0,-1.5,2,fox\n0.25,3,-4,hé ron\n1e-3,6,7,vole\n",
        ",id,fox,hé ron,vole\n0,fox,0,-1.5,2\n1,hé ron,0.25,3,-4\n2,vole,1e-3,6,7\n",
        ",fox,,hé ron,vole\nfox,0,,-1.5,2\nhé ron,0.25,,3,-4\nvole,1e-3,,6,7\n",
        CLEAN.replace("vole\n", "vole,notes\n").replace("-4\n", '-4,"seen 3 times, in May"\n'),
        CLEAN.replace("vole\n", "vole,notes\n").replace("\n", ",\n"),
        "note,id,fox,hé ron,vole\nsure,fox,0,-1.5,2\n2019,hé ron,0.25,3,-4\nrare,vole,1e-3,6,7\n",
        "fox,hé ron,vole,notes\n0,-1.5,2,sure\n0.25,3,-4,NA\n1e-3,6,7,rare\n",
        "fox,2,0,-1.5\nhé ron,-4,0.25,3\nvole,7,1e-3,6\n,vole,fox,hé ron\n",
        CLEAN + ",fox,hé ron,vole\n",
        SPACED,
        "Table 1\n" + SPACED,
    ],
)
def test_labelled_files(read, content):
    matrix = read(content)
    assert_array_equal(matrix, VALUES)
    assert matrix.names == NAMES


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (BARE, None),
        (BARE.replace(",", "  "), None),
        (BARE.replace(",", " ").replace(".", ","), None),
        ("Table 1\n" + BARE.replace(",", " "), None),
        ("Payoffs measured in 2019 at the marsh\n" + BARE.replace(",", " "), None),
        ("Payoffs\n" + BARE, None),
        ("# x,y,z\n" + BARE, None),
        (numbered(",0,1,2\n", ["0,", "1,", "2,"]), "012"),
        (numbered(",1,2,3\n", ["1,", "2,", "3,"]), "123"),
        (numbered("1,2,3\n", ["1,", "2,", "3,"]), "123"),
        (numbered("id,7,8,9\n", ["7,", "8,", "9,"]), "789"),
        (numbered("Title\n,1,2,3\n", ["1,", "2,", "3,"]), "123"),
        (numbered("", ["1,", "2,", "3,"]), "123"),
        ("0,1,2\n" + BARE, "012"),
        (",3,1,2\n1,2,0,-1.5\n2,-4,0.25,3\n3,7,1e-3,6\n", "123"),
    ],
)
def test_bare_and_numbered_files(read, content, names):
    matrix = read(content)
    assert_array_equal(matrix, VALUES)
    assert matrix.names == (names and tuple(names))


@pytest.mark.parametrize("names", [("10%", "20%", "1/2"), ("(1)", "(2)", "(3)"), ("NA", "-", "+")])
@pytest.mark.parametrize("sides", [(True, True), (True, False), (False, True)])
def test_labels_may_look_like_the_rarer_values(read, names, sides):
    text = pd.DataFrame(VALUES, names, names).to_csv(index=sides[0], header=sides[1])
    assert_array_equal(read(text), VALUES)
    assert read(text).names == names


def test_fractions_percentages_and_brackets(read):
    assert_array_equal(read("-3/8,55%\n(4.25),(5 %)"), [[-0.375, 0.55], [-4.25, -0.05]])
    assert_array_equal(read("1/2;12,5 %\n(1 234,5);1"), [[0.5, 0.125], [-1234.5, 1]])
    assert_array_equal(read("1/2 1/2\n1/2 1"), [[0.5, 0.5], [0.5, 1]])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (",a,b\na,,0.6\nb,0.4,\n", [[9, 0.6], [0.4, 9]]),
        (",a,b,c\na,,1,2\nb,,,3\nc,,,\n", [[9, 1, 2], [9, 9, 3], [9, 9, 9]]),
        (",a,b,c\na,,,\nb,1,,\nc,2,3,\n", [[9, 9, 9], [1, 9, 9], [2, 3, 9]]),
        ("a 1 2 NA\nb 3 4 NA\nc NA NA NA\n", [[1, 2, 9], [3, 4, 9], [9, 9, 9]]),
        ("a,,1,2\nb,1,,3\nc,2,3,\n", [[9, 1, 2], [1, 9, 3], [2, 3, 9]]),
        (",.2,.1\n.2,,.3\n.1,.3,\n", [[9, 0.2, 0.1], [0.2, 9, 0.3], [0.1, 0.3, 9]]),
        *[
            (f",{a},{b},{c}\n{a},,0.6,0.7\n{b},,,0.55\n{c},,,\n", TRIANGLE)
            for a, b, c in ("012", "123", (2019, 2020, 2021))
        ],
        ("- 0.6 0.7\n- - 0.55\n- - -\n", TRIANGLE),
        ('"","V1","V2","V3"\n"1",NA,0.6,0.7\n"2",NA,NA,0.55\n"3",NA,NA,NA\n', TRIANGLE),
        ("nan;#N/A\n—;2", [[9, 9], [9, 2]]),
    ],
)
def test_missing_cells_need_a_value_and_then_take_it(read, content, expected):
    assert_array_equal(read(content, missing=9), expected)
    with pytest.raises(ValueError, match=r"line \d, column \d: .*pass missing=") as error:
        read(content)
    assert not re.search(r"ragged|\b0\b(?!\.)", str(error.value).split("column")[1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",1,2\n,,3\n,,\n", "may be margins"),
        ("a,,,\nb,1,,\nc,2,3,\n", "may be margins"),
        ("1,,2\n,,\n3,,4\n", "may be margins"),
        ("a,b,c\n1,2,\n3,4,\n,,\n", "header has too many"),
        ("1,2,3\n4,5\n7,8,9", "ragged"),
        ("1,x\n3,4", "'x' is not a number"),
    ],
)
def test_missing_does_not_hide_a_doubt(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content, missing=0)


@pytest.mark.parametrize("top", ["", ",,,,growth,dose\n", "A fit\n"])
def test_a_fitted_models_sheet_is_described(read, top):
    found = "2 rows of 4 numbers, with labels below them; .*growth rates.*tutorial"
    with pytest.raises(ValueError, match=found):
        read(top + "a,-1,0.5,,0.3,2\nb,0.2,-2,,0.4,1\n,a,b,,,\n")


@pytest.mark.parametrize("separator", [",", " ", "\t", ";"])
@pytest.mark.parametrize("is_labelled", [False, True])
def test_a_plain_file_takes_memory_in_proportion(tmp_path, separator, is_labelled):
    values = np.random.default_rng(0).normal(size=(300, 300))
    np.savetxt(path := tmp_path / "A.txt", values, delimiter=separator, header="A comment")
    if is_labelled:
        names = [f"species {i}" for i in range(300)]
        pd.DataFrame(values, names, names).to_csv(path, sep=separator)
    tracemalloc.start()
    matrix, peak = rp.read_matrix(path), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_array_equal(matrix, values)
    assert peak < 4 * path.stat().st_size


def test_a_square_of_numbers_is_never_taken_for_labels(read):
    assert_array_equal(read("0,1,2\n1,0,1\n2,1,0"), [[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    assert_array_equal(read("5"), [[5]])
    assert read(",a\na,5").names == ("a",)


def test_the_prefix_that_r_gives_to_numbers_is_forgiven(read):
    matrix = read('"","X77","X105"\n"105",0.5,-1\n"77",-1,0.2\n')
    assert_array_equal(matrix, [[-1, 0.5], [0.2, -1]])
    assert matrix.names == ("105", "77")


def test_a_line_of_dashes_is_a_rule_unless_cells_may_be_missing(read):
    assert_array_equal(read("1 2\n3 4\n--- ---\n"), [[1, 2], [3, 4]])
    assert_array_equal(read("1 2\n--- ---\n", missing=9), [[1, 2], [9, 9]])


def test_code_pages(read):
    with pytest.warns(UserWarning, match="encoding="):
        assert read(CLEAN.encode("cp1252")).names == NAMES
    assert read(CLEAN.replace("hé ron", "ёж").encode("cp1251"), encoding="cp1251").names[1] == "ёж"


def test_a_doubtful_mark_can_be_stated(read):
    assert read("1,234\t0\n0\t1", decimal=",").values[0, 0] == 1.234
    assert read("1,234\t0\n0\t1", decimal=".").values[0, 0] == 1234


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace(",3,", ",,"), "line 3, column 3: the cell is empty"),
        (CLEAN.replace(",-4", ","), "line 3, column 4: the cell is empty; pass missing="),
        (CLEAN.replace(",-4", ",-4,5"), "line 3, column 5: a cell too many"),
        (CLEAN.replace(",3,", ",NA,"), "line 3, column 3: 'NA' is not a number"),
        (CLEAN.replace(",3,", ",1e999,"), "line 3, column 3: .* too large"),
        (CLEAN.replace(",3,", ",1_0,"), "line 3, column 3"),
        (CLEAN.replace(",3,", ",1.2.3,"), "line 3, column 3"),
        (CLEAN.replace(",3,", ',"3,'), "line 3: a quote"),
        (CLEAN.replace("vole", "mole", 1), "line 1, column 4: .*'mole' matches no row"),
        (CLEAN.replace("vole", "fox"), "line 4, column 1: .*repeated"),
        (CLEAN.rsplit("vole", 1)[0], "line 2, column 4: .*not square"),
        (CLEAN + "\n" + CLEAN, "line"),
        (BARE[1:], "line 1, column 1: the cell is empty"),
        ("#DIV/0!" + BARE[1:], "line 1, column 1: '#DIV/0!'"),
        ("nan" + BARE[1:], "line 1, column 1: 'nan'"),
        (BARE.replace(",", "\t").replace("\t3\t", "\t\t"), "line 2, column 2"),
        (",ant,beetle\ncarcass,1,1", "not square"),
        ("1,2\n3,4\n5,6", "line 3, column 1: .*not square"),
        ("1,2,3\n4,5,6", "line 1, column 3: .*not square"),
        ("1,2,3\n4,5\n7,8,9", "line 2, column 3"),
        ("1,2\n3,4,5\n6,7,8", "line 1, column 3"),
        ("1,234\t0\n0\t1", "line 1, column 1: .*ambiguous"),
        ("1,5;0\n0;1.5", "line 2, column 2: .*different marks"),
        ("1/0,2\n3,4", "line 1, column 1: .*divides by zero"),
        ("1 1/2,2\n3,4", "line 1, column 1: .*not a number"),
        ("a,b,c\n1,2,x\n3,4,x\nx,x,x", "line 4, column 1: .*no numbers"),
        ("a,1-,2,3\nb,4-,5,6\nc,7,8,9", "line 1, column 2: '1-' is not a number"),
        ("", "no table"),
        ("a,b\nc,d", "no table"),
        (b"\xd0\xcf\x11\xe0\0\0\0\0" * 3 + b"x" * 99, "not text"),
        (b"PK\x03\x04 broken", "xlsx"),
        (b"\x93NUMPY broken", "damaged"),
        (",".join("0" * 3000), "limit of 2,048"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_npy(tmp_path):
    path = tmp_path / "A.npy"
    np.save(path, VALUES)
    assert_array_equal(rp.read_matrix(path), VALUES)
    for content, message in ((np.array([[None]]), "objects"), (np.ones((2, 3)), "square")):
        np.save(path, content)
        with pytest.raises(ValueError, match=message):
            rp.read_matrix(path)


def test_xlsx(tmp_path):
    path = tmp_path / "A.xlsx"
    pd.DataFrame(VALUES, NAMES, NAMES).to_excel(path, startrow=2, startcol=1)
    book = openpyxl.load_workbook(path)
    book.active["A1"] = "A title"
    book.save(path)
    assert_array_equal(rp.read_matrix(path), VALUES)
    assert rp.read_matrix(path).names == NAMES
    book.create_sheet("other").append([1])
    book.active["D5"] = "#DIV/0!"
    book.save(path)
    assert_array_equal(rp.read_matrix(path, sheet="other"), [[1]])
    with pytest.raises(ValueError, match="pass sheet="):
        rp.read_matrix(path)
    with pytest.raises(ValueError, match="line 5, column 4"):
        rp.read_matrix(path, sheet="Sheet1")


@given(
    st.integers(2, 5).flatmap(lambda n: arrays(float, (n, n), elements=st.floats(-1e9, 1e9))),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), (" ", ".")]),
    st.booleans(),
    st.booleans(),
)
def test_what_pandas_writes_is_read_exactly(tmp_path_factory, values, marks, index, header):
    path, names = (
        tmp_path_factory.mktemp("pandas") / "A.txt",
        [f"sp {i}" for i in range(len(values))],
    )
    pd.DataFrame(values, names, names).to_csv(
        path, sep=marks[0], decimal=marks[1], index=index, header=header
    )
    assert_array_equal(rp.read_matrix(path), values)


def write_workbook(path, rows, writer):
    if writer == "openpyxl":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)


@pytest.mark.parametrize("writer", ["openpyxl", "xlsxwriter"])
def test_a_last_column_of_gaps_in_a_worksheet(tmp_path, writer):
    rows = [[None, "a", "b", "c"], ["a", 1, 2], ["b", 3, 4], ["c", 5, 6]]
    write_workbook(path := tmp_path / "A.xlsx", rows, writer)
    assert_array_equal(rp.read_matrix(path, missing=0), [[1, 2, 0], [3, 4, 0], [5, 6, 0]])
    with pytest.raises(ValueError, match=r"line 2, column 4.*missing="):
        rp.read_matrix(path)


@pytest.mark.parametrize("writer", ["openpyxl", "xlsxwriter"])
@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([["", "a", "b"], ["a", 0, 2], ["b", "=-C2", 0]], "line 3, column 2: the formula =-C2"),
        (
            [[1, 2, "=A1"], [3, 4, "=A2"], ["=A1", "=B1", "=B2"]],
            "line 1, column 3: the formula =A1",
        ),
        ([["=1", "=2"], ["=3", "=4"]], "line 1, column 1: the formula =1"),
    ],
)
def test_a_formula_never_calculated_is_refused(tmp_path, writer, rows, place):
    write_workbook(path := tmp_path / "A.xlsx", rows, writer)
    with pytest.raises(ValueError, match=f"{place} was never calculated; open .* save"):
        rp.read_matrix(path)


@pytest.mark.parametrize("writer", ["openpyxl", "xlsxwriter"])
def test_a_formula_in_a_title_does_no_harm(tmp_path, writer):
    write_workbook(path := tmp_path / "A.xlsx", [["=TODAY()"], [], [0, 2], [3, 0]], writer)
    assert_array_equal(rp.read_matrix(path), [[0, 2], [3, 0]])


def test_calculated_formulas_are_read_even_if_zero_or_blank(tmp_path):
    with xlsxwriter.Workbook(draft := tmp_path / "draft.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [1, 2])
        for column, (formula, value) in enumerate([("=-B1", -2), ("=A1-1", 0), ('=""', "blank")]):
            sheet.write_formula(1, column, formula, None, value)
    # A spreadsheet program clears the request to calculate when it saves.
    with zipfile.ZipFile(draft) as old, zipfile.ZipFile(tmp_path / "A.xlsx", "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b' fullCalcOnLoad="1"', b"")
            new.writestr(name, content.replace(b"<v>blank</v>", b"<v></v>"))
    assert_array_equal(rp.read_matrix(tmp_path / "A.xlsx"), [[1, 2], [-2, 0]])
