"""Undoing what the consoles of R, MATLAB and Octave add when they print a matrix."""

import re

_HEADING = re.compile(r"\s*(>+\s*[\w.]+|[\w.]+\s*=)\s*")  # ">> A", or "A =".
_ROW_NUMBER = re.compile(r"^\s*\[\d+,\](?=\s)")
_COLUMN_NUMBERS = re.compile(r"\s*((\[,\d+\]\s*)+|Columns? \d+( (through|and) \d+)?:?\s*)")
_COMMON_FACTOR = re.compile(r"\s*1\.0+(e[+-]\d+)\s*\*\s*")
_END_OF_NUMBER = re.compile(r"(?<=\d)(?=\s|$)")


def as_plain_table(lines: list[str]) -> list[str]:
    """Leave only the labels and numbers, each row on the line where it began."""
    plain = [""] * len(lines)
    exponent = ""
    blocks: list[list[int]] = []  # A wide matrix is printed a few columns at a time.
    for place, line in enumerate(lines):
        if factor := _COMMON_FACTOR.fullmatch(line):
            exponent = factor[1]
        elif _COLUMN_NUMBERS.fullmatch(line):
            blocks.append([])
        elif not _HEADING.fullmatch(line):
            line = _ROW_NUMBER.sub("", line) if "[" in line else line
            plain[place] = _END_OF_NUMBER.sub(exponent, line) if exponent else line
            if blocks and line.strip():
                blocks[-1].append(place)
    for block in blocks[1:]:
        for start, sequel in zip(blocks[0], block, strict=False):
            plain[start] += " " + plain[sequel]
            plain[sequel] = ""
    return plain
