"""Pictures of a food web, and its species' names as a reader knows them."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import withStroke

from booktools.page.colours import ACCENT, GREY
from booktools.page.phone import TALL
from booktools.running import former
from booktools.running.lab import Flags, Floats
from booktools.science.foodwebs import Observed
from booktools.science.predictors import Score

LEVEL_COLOURS = np.array(["#4d8b31", "#c98a00", "#b2182b"])  # Levels 1, 2, and 3 or above.
_SHUFFLED = "0.78"
_MOST_NAMES = 32
_LONGEST_LABEL = 26  # Characters.
_ENGLISH = {
    "Acinonyx jubatus": "cheetah",
    "Aepyceros melampus": "impala",
    "Alcelaphus buselaphus": "hartebeest",
    "Canis aureus": "golden jackal",
    "Canis mesomelas": "black-backed jackal",
    "Caracal caracal": "caracal",
    "Connochaetes taurinus": "wildebeest",
    "Crocuta crocuta": "spotted hyena",
    "Damaliscus korrigum": "topi",
    "Equus quagga": "zebra",
    "Eudorcas thomsonii": "Thomson's gazelle",
    "Giraffa camelopardalis": "giraffe",
    "Heterohyrax brucei": "bush hyrax",
    "Hippopotamus amphibius": "hippopotamus",
    "Kobus ellipsiprymnus": "waterbuck",
    "Leptailurus serval": "serval",
    "Loxodonta africana": "elephant",
    "Lycaon pictus": "wild dog",
    "Madoqua kirkii": "dik-dik",
    "Nanger granti": "Grant's gazelle",
    "Ourebia ourebi": "oribi",
    "Panthera leo": "lion",
    "Panthera pardus": "leopard",
    "Papio anubis": "olive baboon",
    "Pedetes capensis": "springhare",
    "Phacochoerus africanus": "warthog",
    "Procavia capensis": "rock hyrax",
    "Redunca redunca": "reedbuck",
    "Rhabdomys pumilio": "striped mouse",
    "Syncerus caffer": "buffalo",
    "Taurotragus oryx": "eland",
    "Themeda triandra": "red oat grass",
    "Tragelaphus scriptus": "bushbuck",
}


def _name(web: Observed, species: int | np.intp) -> str:
    return _ENGLISH.get(web.names[species], web.names[species])


def _label(web: Observed, species: int | np.intp) -> str:
    name = _name(web, species)
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"


def tiers(web: Observed) -> list[tuple[str, str, Flags]]:
    """Give the name, colour and members of each level that the web has, merging those from 3 up."""
    names = ["level 1", "level 2", "level 3 or above" if web.level.max() > 3 else "level 3"]
    tier = web.level.clip(1, 3) - 1
    return [(names[t], LEVEL_COLOURS[t], tier == t) for t in np.unique(tier)]


def _colours(web: Observed) -> Floats:
    return LEVEL_COLOURS[web.level.clip(1, 3) - 1]


def _as_text(name: str) -> str:
    """Disarm whatever Markdown, HTML or MathJax would read as markup."""
    return "".join(c if c.isalnum() or c in " '-" else f"<span>&#{ord(c)};</span>" for c in name)


def name_species(web: Observed, species: Floats, most: int = 4) -> str:
    """List the first few of these species, as Markdown for a sentence."""
    names = [_as_text(_name(web, j)) for j in species[:most]]
    names += [f"{len(species) - most} more"] if len(species) > most else []
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) or "none"


def _heights(web: Observed) -> Floats:
    """Space each level evenly, in an order that keeps linked species near one another."""
    linked, heights = web.diet | web.diet.T, np.linspace(0, 1, web.n)
    for level in np.tile(np.unique(web.level), 8):
        members = np.flatnonzero(web.level == level)
        pull = linked[members] @ heights / linked[members].sum(axis=1).clip(1)
        heights[members[np.argsort(pull, kind="stable")]] = (np.arange(len(members)) + 0.5) / len(
            members
        )
    return heights


def draw_food_web(ax: Axes, web: Observed) -> None:
    """Draw a column for each level, name species where there is room, and ring the uneaten."""
    xy = np.c_[web.level, _heights(web)]
    food, eaters = np.nonzero(web.diet)
    along = np.linspace(0, 1, 15)[:, None]
    lines = xy[food, None] + along * (xy[eaters] - xy[food])[:, None]
    # A link within a level bows out, or it would run through the dots between.
    bow = (web.level[food] == web.level[eaters]) * abs(xy[eaters, 1] - xy[food, 1])
    lines[:, :, 0] -= bow[:, None] * (along * (1 - along)).T
    widths = 0.2 + 0.2 * web.level[food].clip(1, 3)
    ax.add_collection(LineCollection(list(lines), colors=_colours(web)[food], lw=widths, alpha=0.5))
    crowd = np.bincount(web.level)[web.level]
    sizes, rings = (800 / crowd).clip(3, 40), 1.3 * ~web.diet.any(axis=1)
    ax.scatter(xy[:, 0], xy[:, 1], sizes, _colours(web), lw=rings, ec="black", zorder=3)
    for j in np.flatnonzero(crowd <= _MOST_NAMES):
        label = ax.annotate(_label(web, j), xy[j], (5, 0), textcoords="offset points")
        label.set(parse_math=False, size=8.5, va="center", in_layout=False)
        label.set_path_effects([withStroke(linewidth=2.5, foreground="white")])
    levels, counts = np.unique(web.level, return_counts=True)
    ax.set_xticks(levels, [f"level {a}\n{b} species" for a, b in zip(levels, counts, strict=True)])
    ax.set(xlim=(0.85, levels[-1] + 1.15), ylim=(-0.01, 1.01), yticks=[], frame_on=False)
    ax.tick_params(length=0)


def draw_consumers(ax: Axes, web: Observed, chances: Floats) -> None:
    """Draw each consumer's chance of survival. If there are many, take those with most links."""
    consumers = np.flatnonzero(web.level > 1)
    links = (web.diet | web.diet.T).sum(axis=1)[consumers]
    shown = consumers[np.argsort(-links, kind="stable")[:_MOST_NAMES]]
    shown = shown[np.lexsort((chances[shown], web.level[shown]))]
    rows = np.arange(len(shown))
    ax.hlines(rows, 0, chances[shown], GREY, linewidth=0.6)
    ax.scatter(chances[shown], rows, 22, _colours(web)[shown], zorder=3, clip_on=False)
    ax.set_yticks(rows, [_label(web, j) for j in shown], parse_math=False, size=8.5)
    ax.set(xlim=(0, 1), ylim=(-1, len(shown)), xlabel="chance of survival", gid=TALL)
    ax.tick_params("y", length=0, pad=5)
    if len(shown) < len(consumers):
        ax.set_ylabel(f"the {len(shown)} with most links, of {len(consumers)}")


def draw_scores(ax: Axes, scores: Mapping[str, Sequence[Score | None]]) -> None:
    """Draw each trait's AUC among all species and within levels, each over its shuffled range."""
    looks = {"any two species": ("o", "black"), "two on one level": ("D", ACCENT)}
    for row, pair in enumerate(scores.values()):
        for y, found, (marker, colour) in zip(
            (row - 0.2, row + 0.2), pair, looks.values(), strict=True
        ):
            if found is None:
                ax.text(0.5, y, "no pair to compare", c=colour, size=9, ha="center", va="center")
                continue
            ax.hlines(y, *_usual_range(found), _SHUFFLED, linewidth=9)
            auc = found.auc.value
            ax.errorbar(auc, y, xerr=2 * found.auc.error, fmt=marker, c=colour, ms=5, clip_on=False)
            side = 1 if 0.5 <= auc < 0.88 or auc < 0.12 else -1  # Outward, if there is room.
            end = np.clip(auc + 2 * side * found.auc.error, 0, 1)
            label = ax.annotate(f"{auc:.2f}", (end, y), (17 * side, 0), textcoords="offset points")
            label.set(color=colour, size=9, ha="center", va="center")
    for name, (marker, colour) in looks.items():
        ax.plot([], [], marker, c=colour, ms=5, label=name)
    ax.plot([], [], c=_SHUFFLED, linewidth=9, solid_capstyle="butt", label="shuffled")
    ax.set_yticks(range(len(scores)), list(scores))
    ax.set(xlim=(0, 1), ylim=(len(scores) - 0.5, -0.5), xlabel="AUC")
    ax.legend()


def _usual_range(found: Score) -> tuple[float, float]:
    reach = 2 * found.shuffled.error
    return found.shuffled.value - reach, found.shuffled.value + reach


former.keep_names(__name__)
