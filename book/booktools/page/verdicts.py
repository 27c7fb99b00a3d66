"""Showing verdicts: those of one chapter, or all of them in the report."""

from collections import Counter
from collections.abc import Iterable, Mapping

from booktools.claims.figures import KINDS, claims_of, figure_of, kind_of
from booktools.claims.results import Result, tested
from booktools.claims.rules import CLAIMS, NOT_REPRODUCED, PARTLY, REPRODUCED, UNRESOLVED, Claim
from booktools.page.chapter import as_written
from booktools.page.display import say
from booktools.page.downloads import links_to_files
from booktools.page.figures import panels, share_legend
from booktools.page.tables import markdown_table
from booktools.running import former, settings
from booktools.running.lab import Lab

_OUTCOMES = {True: "✓", False: "✗", None: "?"}
SYMBOLS = {REPRODUCED: "✓", PARTLY: "◐", NOT_REPRODUCED: "✗", UNRESOLVED: "?"}
_HEADER = ["The paper says", "Our verdict"]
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
    kind = kind_of(claim)
    return _TOPICS[str(figure_of(claim)) if kind == "figures" else kind]


def _styled(verdict: str, text: str) -> str:
    return f'<span class="{verdict.replace(" ", "-")}">{text}</span>'


def _spelled_out(claim: Claim, verdict: str) -> str:
    """Give a verdict in words, with the claim's remark unless that was written for another."""
    words = _styled(verdict, f"**{SYMBOLS[verdict]}&nbsp;{verdict.capitalize()}.**")
    return f"{words} {claim.remark if verdict == claim.stated else ''}"


def _target(result: Result) -> str:
    # JupyterLab finds a cell at once, but a target in an output only once it is drawn.
    return f"{result.claim.chapter}.ipynb#cell-id={anchor(result.claim.chapter)}"


def _symbol(result: Result) -> str:
    link = f'[{SYMBOLS[result.verdict]}]({_target(result)} "{result.claim.text}")'
    return _styled(result.verdict, link)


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
            _spelled_out(r.claim, r.verdict),
        ]
        for r in results
    ]
    table = markdown_table(_HEADER, rows)
    say(f'<a id="{anchor(chapter)}"></a>\n\n{table}\n\n{_folded("The checks", results)}')


def _found(names: Iterable[str]) -> dict[str, str]:
    """Give the verdicts for a page that sums up.

    Testing every claim takes minutes, so only the site's build does it here. A notebook shows the
    verdicts that the claims state, which the tests hold them to.
    """
    if not settings.is_site_build():
        return {name: CLAIMS[name].stated for name in names}
    lab = Lab()
    return {name: tested(lab, name).verdict for name in names}


def figure_verdicts(number: int) -> None:
    """Show what the paper says of a figure and our verdicts, and lead to its chapter and files."""
    found = _found(claims_of(number))
    rows = [[CLAIMS[name].text, _spelled_out(CLAIMS[name], found[name])] for name in found]
    chapter = CLAIMS[next(iter(found))].chapter
    say(
        f"{markdown_table(_HEADER, rows)}\n\n[The experiment and its checks]({chapter}.ipynb) · "
        f"Files: {links_to_files(number)}"
    )


def draw_verdicts() -> Counter[str]:
    """Draw a mark for each claim, in a line for each part of the paper, and count the verdicts."""
    found = _found(CLAIMS)
    draw_marks(found)
    return Counter(found.values())


def draw_marks(found: Mapping[str, str]) -> None:
    """Draw the verdict that was ``found`` for each claim."""
    figure, (ax,) = panels("", height=1.9)
    filled = Counter[str]()
    for verdict, (marker, fill, colour) in _MARKERS.items():
        places = []
        for name in (name for name in CLAIMS if found[name] == verdict):
            line = kind_of(CLAIMS[name])
            filled[line] += 1
            places.append((filled[line], KINDS.index(line)))
        if places:
            x, y = zip(*places, strict=True)
            ax.plot(x, y, marker, fillstyle=fill, color=colour, ms=6.5, label=verdict)
    ax.set(xticks=[], ylim=(len(KINDS) - 0.5, -0.5), frame_on=False)
    ax.set_yticks(range(len(KINDS)), [kind.capitalize() for kind in KINDS])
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
        counts = ", ".join(f"**{tally[v]}**&nbsp;{v} ({symbol})" for v, symbol in SYMBOLS.items())
        rows = []
        for key, title in _TOPICS.items():
            place = f"[{title}](figures.ipynb#fig-ten-{key})" if key.isdecimal() else title
            rows.append([place, " ".join(map(_symbol, self._by_topic[title]))])
        table = markdown_table(["Where in the paper", "Verdicts"], rows)
        say(f"Of {tally.total()} claims: {counts}.\n\n{table}")

    def by_kind(self) -> None:
        """Show the tally for each kind of claim."""
        tally = Counter((kind_of(result.claim), result.verdict) for result in self._results)
        found = [verdict for verdict in SYMBOLS if any(tally[kind, verdict] for kind in KINDS)]
        rows = [[kind.capitalize(), *(tally[kind, verdict] for verdict in found)] for kind in KINDS]
        say(markdown_table(["Claims on the", *found], rows))

    def disagreements(self) -> None:
        """List the claims that are not simply reproduced, the worst first."""
        paragraphs = []
        for found in (NOT_REPRODUCED, PARTLY, UNRESOLVED):
            if items := [
                f"- [{r.claim.text}]({_target(r)}) {r.remark}"
                for r in self._results
                if r.verdict == found
            ]:
                paragraphs += [f"**{SYMBOLS[found]} {found.capitalize()}**", "\n".join(items)]
        say("\n\n".join(paragraphs))

    def details(self) -> None:
        """Show every check of every claim, folded by topic."""
        for title, group in self._by_topic.items():
            say(_folded(title, group))
