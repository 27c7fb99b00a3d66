"""From the bytes of a text file to lines, and from lines to cells."""

import codecs
import csv
import re
from collections.abc import Iterator
from itertools import islice

from replicator._inputs.warning import warn
from replicator._read.cells import COMMENT, FRACTION, NUMBER, WORD, Row, as_rows, clean

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Windows-1252 differs from Latin-1 in these bytes alone. Five of them it leaves undefined.
_WINDOWS = {byte: bytes([byte]).decode("cp1252", "ignore") or byte for byte in range(128, 160)}

SPACES = " "  # As a separator, any run of white space.
_SEPARATORS = "\t;|, "  # The rarer a mark is inside a cell, the earlier it stands.
SAMPLE_LINES = 40
_SAMPLE_CHARACTERS = 2000
_EXCEL_HINT = re.compile(r'"?sep=([\t;,|])"?')
_TRAILING_COMMENT = re.compile(r'(?<=\d)\s+#\s[^"]*$')
_QUOTED_OR_BARE = re.compile(r"""(?:"([^"]*)"|'([^']*)')(?=\s|$)|(\S+)""")
# Two signs of a wrong separator: a word that holds several numbers, and a number that does.
_UNSPLIT = re.compile(r"[\d%)]([,;|]|\s+[-+−(]?\.?\d)|[,;|][-+−(]?\d")
_MISGROUPED = re.compile(r"\d (?!\d{3}\b)\d")


def _evident_encoding(data: bytes, encoding: str | None) -> str | None:
    """Go by a byte order mark, else by the caller, else by the zero bytes of UTF-16."""
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    if encoding is None and data.count(0) > len(data) / 4:
        is_little_endian = data[1::2].count(0) > data[::2].count(0)
        return "utf-16-le" if is_little_endian else "utf-16-be"
    return encoding


def _decode(data: bytes, encoding: str | None) -> str:
    encoding = _evident_encoding(data, encoding)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"encoding {encoding!r} is not one that Python knows") from None
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"the file is not valid {encoding} ({error})") from None
        # Code pages agree on digits, so only names are at stake.
        text = data.decode("latin-1").translate(_WINDOWS)
        if "\0" not in text:
            warn(
                "the file is not Unicode and was read as Windows-1252; if names look wrong, pass "
                "encoding=, such as 'cp1251' or 'mac_roman'",
            )
    if "\0" in text:
        raise ValueError("the file is not text, .npy or .xlsx; save it as CSV or .xlsx")
    return text


def split(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each line's number and cells."""
    if separator == SPACES:
        for number, line in enumerate(lines, start=1):
            cells = map("".join, _QUOTED_OR_BARE.findall(line))
            yield number, list(map(str.strip, cells))
        return
    # The csv module allows no space after a closing quote.
    tidy = (re.sub(f'" +(?=[{separator}]|$)', '"', line) + "\n" for line in lines)
    reader = csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for fields in reader:
            number = reader.line_num
            yield number, list(map(str.strip, fields))
    except csv.Error as error:
        raise ValueError(f"line {number + 1}: a quote is misplaced or unclosed ({error})") from None


def data_lines(lines: list[str]) -> list[str]:
    """Leave out blank lines and comments."""
    return list(filter(_is_data, lines))


def _is_data(line: str) -> bool:
    return bool(line.strip()) and not COMMENT.match(line)


def sample_of(lines: list[str]) -> list[str]:
    """Give the beginnings of the first lines, which are enough to show how a text is written."""
    return [line[:_SAMPLE_CHARACTERS] for line in islice(filter(_is_data, lines), SAMPLE_LINES)]


def _numbers_in(row: Row) -> int:
    """Count the numbers of a row that has at most a label and a note, which hide no more."""
    rest = Row(row.line, row.cells[1:], row.kinds[1:])
    words = rest.holding(WORD)
    numbers = row.holding(NUMBER, FRACTION)
    if len(words) > 2 or not rest.holding(NUMBER, FRACTION):
        return 0
    if any(map(_UNSPLIT.search, words)) or any(map(_MISGROUPED.search, numbers)):
        return 0
    return len(numbers)


def guess_separator(lines: list[str]) -> str:
    """Pick the separator that turns the first lines into rows of numbers."""
    sample = [line.replace('"', "") for line in sample_of(lines)]
    scores = {mark: sum(map(_numbers_in, as_rows(split(sample, mark)))) for mark in _SEPARATORS}
    # Splitting at decimal commas doubles the count of numbers, so the best score need not win.
    enough = max(scores.values()) / 3
    for mark in _SEPARATORS:
        if scores[mark] > enough:
            return mark
    for mark in "\t;,|":
        if sample and mark in sample[-1]:
            return mark
    return SPACES


def text_lines(data: bytes, encoding: str | None) -> tuple[list[str], str | None]:
    """Split text into lines; also give their separator, if the text declares one."""
    text = clean(_decode(data, encoding))
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for place, line in enumerate(lines):
        if COMMENT.match(line):
            lines[place] = line.replace('"', "")  # An odd quote would swallow the next lines.
        elif "#" in line:
            lines[place] = _TRAILING_COMMENT.sub("", line)
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        return ["", *lines[1:]], hint[1]
    return lines, None
