"""The rows that LBB fits: a year's lengths, pooled and trimmed as its script does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fishstock import Floats, LengthTable

EMPTY_SHARE = 0.01  # of the smallest share with fish; it stands in for an empty row


@dataclass(frozen=True, eq=False, init=False)
class LbbLengthTable(LengthTable):
    """A table from LBB's own data file, with what a plain table cannot hold.

    Attributes:
        lower: The lower edge of each class, which is what the file gives.
        listed: As `count`, but NaN where the file has no row. LBB treats that and 0 differently.
        by_gear: The same for each gear, if the file names them.
    """

    lower: Floats
    listed: Floats
    by_gear: Mapping[str, Floats]

    def __init__(
        self, table: LengthTable, lower: Floats, listed: Floats, by_gear: Mapping[str, Floats]
    ) -> None:
        super().__init__(table.midpoint, table.date, table.count)
        for name, value in (("lower", lower), ("listed", listed), ("by_gear", by_gear)):
            object.__setattr__(self, name, value)


@dataclass(frozen=True, eq=False)
class LengthRows:
    """Ascending lengths, and the fish at each."""

    length: Floats
    fish: Floats

    def where(self, keep: np.ndarray | slice) -> "LengthRows":
        return LengthRows(self.length[keep], self.fish[keep])

    def trimmed(self) -> "LengthRows":
        """Return the rows without the empty ones at both ends."""
        filled = np.flatnonzero(self.fish)
        return self.where(slice(filled[0], filled[-1] + 1))


def pool_years(years: Sequence[LengthRows]) -> LengthRows:
    """Divide each year's fish by the square root of its total, and add them by length."""
    length, place = np.unique(np.concatenate([rows.length for rows in years]), return_inverse=True)
    fish = np.concatenate([rows.fish / np.sqrt(rows.fish.sum()) for rows in years])
    return LengthRows(length, np.bincount(place, fish).astype(float))


def shares_to_fit(rows: LengthRows, corrected: bool = True) -> LengthRows:
    """Return the shares from the first row with fish to the last, with no zero among them.

    Uncorrected, it keeps only as many rows as hold fish, as the script does. Each empty row then
    costs one row of the largest fish.
    """
    kept = LengthRows(rows.length, rows.fish / rows.fish.sum()).trimmed()
    if not corrected:
        kept = kept.where(slice(np.count_nonzero(kept.fish)))
    least = EMPTY_SHARE * kept.fish[kept.fish > 0].min()
    return LengthRows(kept.length, np.where(kept.fish > 0, kept.fish, least))
