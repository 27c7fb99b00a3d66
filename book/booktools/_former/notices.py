"""What the reader of an older notebook should be told."""

import warnings

THREE_CONDITIONS = (
    "A later edition corrects this notebook's account of the altruists' peak. A self-limitation "
    "with no sharp upper limit only hides the peak in the paper's units: in each species' own "
    "units it comes back. The numbers here are right. See the book's chapter on other webs."
)
FIXED_WEB = (
    "A later edition withdrew this score for a fixed web, where it memorizes the species. On the "
    "Serengeti it also narrowed the finding: G says little only in the paper's units, and counting "
    "enemies is no law of food webs. Use `predictors.score`, and see the book's chapter."
)
EATERS_IN_ROWS = (
    "This notebook uses `web.eats` or `bt.start(size=...)`, so `web.draw` puts the eaters in the "
    "rows, as it did in that edition. Today's notebooks have food in the rows."
)


class OlderNotebookWarning(UserWarning):
    """The notebook runs as it did, but the book has since changed what it rests on."""


def warn(notice: str) -> None:
    """Give a notice. It is about the whole notebook, and so names none of its lines."""
    warnings.warn(notice, OlderNotebookWarning, stacklevel=1)
