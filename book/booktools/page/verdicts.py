"""Showing verdicts: those of one chapter, or all of them in the report."""

import re
from collections import Counter
from collections.abc import Mapping

from booktools.claims.results import Result, tested
from booktools.claims.rules import CLAIMS, NOT_REPRODUCED, PARTLY, REPRODUCED, UNRESOLVED, Claim
from booktools.page.chapter import as_written
from booktools.page.display import say
from booktools.page.figures import panels, share_legend
from booktools.page.tables import markdown_table
from booktools.running import former, settings
from booktools.running.lab import Lab

_OUTCOMES = {True: "✓", False: "✗", None: "?"}
_SYMBOLS = {REPRODUCED: "✓", PARTLY: "◐", NOT_REPRODUCED: "✗", UNRESOLVED: "?"}
_MARKERS = {
    REPRODUCED: ("o", "full", "#1b7837"),
    PARTLY: ("o", "left", "#c77c00"),
    NOT_REPRODUCED: ("X", "full", "#c62828"),
    UNRESOLVED: ("o", "none", "#8c8c8c"),
}
_TOPICS = {
    "theory": "Theory and Figure 1",
    "method": "Numerical method",
    "2": "Figure 2: the two limits",
    "3": "Figure 3: NEG bands",
    "4": "Figure 4: MID bands",
    "5": "Figure 5: POS bands",
    "6": "Figure 6: received attitude",
    "7": "Figure 7: the interval's width",
    "8": "Figure 8: sparse matrices",
    "9": "Figure 9: band against sparse",
    "10": "Figure 10: rewiring",
    "conclusions": "Conclusions",
}


def anchor(chapter: str) -> str:
    """Name a chapter's table of verdicts on the site, and its cell in the notebook."""
    return f"verdicts-{chapter.rpartition('/')[2]}"


def topic(claim: Claim) -> str:
    """File a claim under its figure or, if it has none, its part of the paper."""
    if figure := re.search(r"Fig\. ([2-9]|10)", claim.where):
        return _TOPICS[figure[1]]
    section = claim.where.removeprefix("Sec. ")[0]
    return _TOPICS[{"4": "method", "5": "conclusions"}.get(section, "theory")]


def _styled(result: Result, text: str) -> str:
    return f'<span class="{result.verdict.replace(" ", "-")}">{text}</span>'


def _target(result: Result) -> str:
    # JupyterLab finds a cell at once, but a target in an output only once it is drawn.
    return f"{result.claim.chapter}.ipynb#cell-id={anchor(result.claim.chapter)}"


def _symbol(result: Result) -> str:
    return _styled(result, f'[{_SYMBOLS[result.verdict]}]({_target(result)} "{result.claim.text}")')


def evidence(result: Result) -> str:
    """List a claim's checks, each with what it needs in order to pass, and then its notes."""
    checks = [
        f"- {_OUTCOMES[check.holds]} {check.sentence.replace('{}', f'**{check.measure}**')} "
        f"*(To pass: {check.criterion}.)*"
        for check in result.checks
    ]
    notes = [f"- *Note.* {note}" for note in result.notes]
    title = f"**{result.claim.text}** ({result.claim.where}: {result.verdict})"
    return "\n".join([title, "", *checks, *notes])


def _folded(title: str, results: list[Result]) -> str:
    body = "\n\n".join(map(evidence, results))
    return f"<details>\n<summary>{title}</summary>\n\n{body}\n\n</details>"


@former.keep_calls
def verdicts(lab: Lab, chapter: str) -> None:
    """Show a chapter's claims and their verdicts in one table, with the checks folded beneath."""
    if not as_written("The table of verdicts"):
        return
    usual = Lab()
    is_usual = (lab.seed, lab.realizations) == (usual.seed, usual.realizations)
    if not (is_usual and lab.times[-1] == usual.times[-1]):  # A verdict must be the report's.
        lab = usual
    show_verdicts(lab, chapter)


def show_verdicts(lab: Lab, chapter: str) -> None:
    """Test a chapter's claims on this very lab, and show the table."""
    results = [tested(lab, name) for name, claim in CLAIMS.items() if claim.chapter == chapter]
    if not results:
        raise ValueError(f"no claim belongs to the chapter {chapter!r}")
    rows = [
        [
            f'<span id="claim-{r.name.replace("_", "-")}">{r.claim.text}</span>',
            f"{_styled(r, f'**{_SYMBOLS[r.verdict]}&nbsp;{r.verdict.capitalize()}.**')} {r.remark}",
        ]
        for r in results
    ]
    table = markdown_table(["The paper says", "Our verdict"], rows)
    say(f'<a id="{anchor(chapter)}"></a>\n\n{table}\n\n{_folded("The checks", results)}')


def draw_verdicts() -> Counter[str]:
    """Draw a mark for each claim, in a line for each part of the paper, and count the verdicts.

    Testing every claim takes minutes, so only the site's build does it here. A notebook shows the
    verdicts that the claims state, which the tests hold them to.
    """
    found = {name: claim.stated for name, claim in CLAIMS.items()}
    if settings.is_site_build():
        lab = Lab()
        found = {name: tested(lab, name).verdict for name in CLAIMS}
    draw_marks(found)
    return Counter(found.values())


def draw_marks(found: Mapping[str, str]) -> None:
    """Draw the verdict that was ``found`` for each claim."""
    parts = {_TOPICS[part]: part for part in ("theory", "method", "conclusions")}
    lines = ["theory", "method", "figures", "conclusions"]
    figure, (ax,) = panels("", height=1.9)
    filled = Counter[str]()
    for verdict, (marker, fill, colour) in _MARKERS.items():
        places = []
        for name in (name for name in CLAIMS if found[name] == verdict):
            line = parts.get(topic(CLAIMS[name]), "figures")
            filled[line] += 1
            places.append((filled[line], lines.index(line)))
        if places:
            x, y = zip(*places, strict=True)
            ax.plot(x, y, marker, fillstyle=fill, color=colour, ms=6.5, label=verdict)
    ax.set(xticks=[], ylim=(len(lines) - 0.5, -0.5), frame_on=False)
    ax.set_yticks(range(len(lines)), [line.capitalize() for line in lines])
    ax.tick_params(length=0)
    ax.legend()
    share_legend(figure)


@former.keep_members
class Report:
    """Every claim, tested once and shown at three levels of detail."""

    def __init__(self, lab: Lab):
        results = [tested(lab, name) for name in CLAIMS]
        self._by_topic = {t: [r for r in results if topic(r.claim) == t] for t in _TOPICS.values()}
        self._results = [result for group in self._by_topic.values() for result in group]

    def overview(self) -> None:
        """Show the tally, and a symbol for each claim."""
        tally = Counter(result.verdict for result in self._results)
        counts = ", ".join(f"**{tally[v]}**&nbsp;{v} ({symbol})" for v, symbol in _SYMBOLS.items())
        rows = [
            [title, " ".join(_symbol(r) for r in group)] for title, group in self._by_topic.items()
        ]
        table = markdown_table(["Where in the paper", "Verdicts"], rows)
        say(f"Of {tally.total()} claims: {counts}.\n\n{table}")

    def disagreements(self) -> None:
        """List the claims that are not simply reproduced, the worst first."""
        paragraphs = []
        for found in (NOT_REPRODUCED, PARTLY, UNRESOLVED):
            if items := [
                f"- [{r.claim.text}]({_target(r)}) {r.remark}"
                for r in self._results
                if r.verdict == found
            ]:
                paragraphs += [f"**{_SYMBOLS[found]} {found.capitalize()}**", "\n".join(items)]
        say("\n\n".join(paragraphs))

    def details(self) -> None:
        """Show every check of every claim, folded by topic."""
        for title, group in self._by_topic.items():
            say(_folded(title, group))
