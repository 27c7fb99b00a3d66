"""Tables of results, for those who have pandas."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

if TYPE_CHECKING:
    import pandas as pd


def table_of(columns: Mapping[str, ArrayLike]) -> "pd.DataFrame":
    """Copy arrays into a table. pandas is slow to import and optional, so it is imported here."""
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_frame needs pandas; run: pip install pandas") from error
    return pd.DataFrame(dict(columns), copy=True)
