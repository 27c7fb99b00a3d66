"""Measured numbers as a sentence gives them: rounded, with the exact value as a tooltip."""

import math

_FRACTIONS = {
    "a tenth": 1 / 10,
    "a sixth": 1 / 6,
    "a fifth": 1 / 5,
    "a quarter": 1 / 4,
    "a third": 1 / 3,
    "two fifths": 2 / 5,
    "half": 1 / 2,
    "three fifths": 3 / 5,
    "two thirds": 2 / 3,
    "three quarters": 3 / 4,
    "four fifths": 4 / 5,
    "nine tenths": 9 / 10,
}


def _in_words(share: float) -> str:
    if math.isnan(share):
        return "an unknown share"
    if not 0 <= share <= 1:
        raise ValueError(f"only a share from 0 to 1 can be put in words; got {share:g}")
    if share < 0.05:
        return "hardly any" if share else "none"
    if share > 0.95:
        return "nearly all" if share < 1 else "all"
    return min(_FRACTIONS, key=lambda name: abs(_FRACTIONS[name] - share))


def rounded(value: float, style: str) -> str:
    """Round in a style such as ``.1f`` or ``.0%``, or name the nearest fraction for ``words``."""
    return _in_words(value) if style == "words" else format(value, f"z{style}").replace("-", "−")


def for_sentence(value: float, style: str, exact: str) -> str:
    """Mark up a rounded value. nbval compares ``exact``, and holds the rounded one to it."""
    return f'<span class="measured" title="{exact}">{rounded(value, style)}</span>'
