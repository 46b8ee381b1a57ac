"""Describe a column's values, and find which meaning of its heading they allow."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fishstock.core.stock import Floats
from fishstock.readers.parse import (
    NO_VALUE,
    RANGE,
    clean,
    codes,
    decimal_mark,
    headings,
    is_length,
    is_missing,
    is_number,
    mapped,
    readings,
    to_time,
    units,
)
from fishstock.readers.parse.dates import is_date, month_number
from fishstock.readers.parse.headings import BY_WORD, NEARLY, WORDS, Meaning
from fishstock.readers.table import InputTable

LOOKED_AT = 1000  # rows from the start, and as many again from all over a longer table
MOST = 0.8  # of a column's cells, since a few may be mistyped
MANY = 50  # rows; a single sample seldom has more classes
MONTHS_IN_YEAR, WEEKS = 12, 53
USUAL_YEARS = (1800, 2100)
NO_MEANING = Meaning("", 10 * BY_WORD)
_NUMERIC = (
    *("catch", "amount", "weight", "value", "cpue", "biomass", "effort", "se", "cv"),
    *("count", "number", "discards"),
)
WEIGHED = ("catch", "amount", "weight")
LENGTHS = ("midpoint", "length", "lower", "upper")


class Column:
    """Describes one column. Each property is worked out when it is first asked for."""

    def __init__(self, table: InputTable, at: int) -> None:
        self.table, self.at, self.heading = table, at, table.headings[at]

    @cached_property
    def sample(self) -> list[str]:
        cells = self.table.columns[self.at]
        step = max(1, len(cells) // LOOKED_AT)
        return [clean(cell) for cell in (*cells[:LOOKED_AT], *cells[LOOKED_AT::step])]

    @cached_property
    def cells(self) -> list[str]:
        """The cells of the sample that hold something."""
        filled = [cell for cell in self.sample if not is_missing(cell)]
        if not filled and len(self.sample) < len(self.table):
            whole = map(clean, dict.fromkeys(self.table.columns[self.at].tolist()))
            return [cell for cell in whole if not is_missing(cell)]
        return filled

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.cells))

    @cached_property
    def aligned(self) -> Floats:
        """The sample as numbers, NaN where there is none. An unclear mark is taken as a point."""
        pairs = {cell: readings(cell) for cell in set(self.sample)}
        at = int((self.table.options.decimal or decimal_mark(pairs.values())) == ",")
        value = {cell: p[at] if p[at] is not None else p[1 - at] for cell, p in pairs.items()}
        return np.array([value[cell] for cell in self.sample], dtype=float)

    @cached_property
    def values(self) -> Floats:
        return self.aligned[~np.isnan(self.aligned)]

    @cached_property
    def codes(self) -> NDArray[np.int64]:
        """For every row of the table, a number that is the same where the cell is."""
        return codes(self.table.columns[self.at])[1]

    def compare_as_years(self) -> None:
        """Give all the times within a year the same one of the `codes`."""
        if self.is_numeric and not self.is_whole:
            years = mapped(self.table.text(self.at), lambda cell: int(to_time(cell) or 0), int)
            self.codes = codes(years)[1]

    def share(self, test: Callable[[str], object]) -> float:
        """Return the share of the filled cells that pass the test."""
        passed = {cell: bool(test(cell)) for cell in self.distinct}
        return sum(map(passed.__getitem__, self.cells)) / max(1, len(self.cells))

    @cached_property
    def is_numeric(self) -> bool:
        return self.share(is_number) >= 0.5 and len(self.values) > 0

    @cached_property
    def is_whole(self) -> bool:
        return self.is_numeric and bool((self.values % 1 == 0).all() and (self.values >= 0).all())

    @cached_property
    def decimals(self) -> int:
        """The most digits behind the decimal mark."""
        found = (re.search(r"[.,](\d+)$", cell) for cell in self.distinct)
        return max((len(match[1]) for match in found if match), default=0)

    @cached_property
    def is_constant(self) -> bool:
        return len(self.distinct) == 1 and (
            len(self.sample) == len(self.table) or not self.codes.any()
        )

    @cached_property
    def is_unique(self) -> bool:
        return len(self.distinct) == len(self.sample) > MANY

    @cached_property
    def is_serial(self) -> bool:
        """Whether it mostly goes up by one, as numbers of rows or of fish do."""
        steps = np.diff(self.values[:LOOKED_AT])
        return self.is_whole and len(steps) > 2 and (steps == 1).mean() >= MOST

    @cached_property
    def numbers_rows(self) -> bool:
        """Whether it starts at 0 or 1, and only ever rises or starts again."""
        steps = np.diff(self.values[:LOOKED_AT])
        return self.is_serial and self.values[0] <= 1 and bool((steps != 0).all())

    @cached_property
    def is_even(self) -> bool:
        """Whether its distinct values are evenly spaced, with few left out, as classes are."""
        gaps = np.diff(np.unique(self.values))
        return len(gaps) > 1 and np.isclose(gaps, np.median(gaps), rtol=0.07).mean() >= 0.7

    @cached_property
    def is_listed(self) -> bool:
        """Whether its lengths are classes, as in a tally."""
        return self.is_even or self.means("midpoint") or self.share(RANGE.fullmatch) > 0.5

    @cached_property
    def is_grouping(self) -> bool:
        """Whether it sorts the rows into groups, each of several rows."""
        is_label = self.means(
            "stock", "species", "fleet", "area", "country", "id", "season", "month", "day", "date"
        )
        is_few = 1 < len(self.distinct) <= len(self.cells) / 2
        return is_few and not self.means("remark") and (is_label or not self.is_numeric)

    @cached_property
    def is_ascending(self) -> bool:
        return len(self.values) > 1 and bool((np.diff(self.values) > 0).all())

    @cached_property
    def runs_in_order(self) -> bool:
        """Whether it mostly rises or mostly falls, as the classes of a tally do."""
        steps = np.sign(np.diff(self.values[:LOOKED_AT]))
        return len(steps) < MANY or abs(steps.sum()) > np.abs(steps).sum() / 2

    @cached_property
    def fullness(self) -> float:
        """The share of the rows in which it holds something."""
        return len(self.cells) / max(1, len(self.sample))

    @cached_property
    def is_position(self) -> bool:
        """Whether it holds degrees: fractions that are negative or hardly vary."""
        values = self.values
        if len(values) < 4 or self.is_whole or np.abs(values).max() > 180:
            return False
        return bool((values < 0).all() or np.ptp(values) < 0.02 * np.abs(values).min())

    @cached_property
    def holds_years(self) -> bool:
        first, last = USUAL_YEARS
        return self.share(lambda cell: first <= (to_time(cell) or 0) <= last) >= MOST

    @cached_property
    def runs_in_years(self) -> bool:
        """Whether the values alone show it to be the year: one follows another."""
        years = np.unique([int(time) for cell in self.distinct if (time := to_time(cell))])
        is_yearly = self.holds_years and not self.holds_written_dates
        return is_yearly and len(years) > 2 and (np.diff(years) == 1).mean() >= MOST

    @cached_property
    def holds_months(self) -> bool:
        """Whether its cells are such as "2011-01" and "2011-02", several to a year."""
        years = set(map(to_time, self.distinct))
        return self.holds_written_dates and 2 * len(years) < len(self.distinct)

    @cached_property
    def holds_days(self) -> bool:
        """Whether its dates fall on many days of the month, unlike those of monthly totals."""
        parts = [re.findall(r"\d+", cell)[:3] for cell in self.distinct]
        return any(
            len({int(each[at]) for each in parts if len(each) > at and len(each[at]) < 3})
            > MONTHS_IN_YEAR
            for at in ((2,) if len(parts[0][0]) == 4 else (0, 1))
        )

    @cached_property
    def holds_dates(self) -> bool:
        return self.share(is_date) >= MOST

    @cached_property
    def holds_written_dates(self) -> bool:
        """Whether it holds dates that could be nothing else, unlike a number of five digits."""
        return not self.is_numeric and self.holds_dates

    @cached_property
    def holds_lengths(self) -> bool:
        return not self.cells or self.share(is_length) >= 1 / 3

    @cached_property
    def names_fish(self) -> bool:
        names = (re.sub(r"(?i)\bfish(?=[\d_ ]*$)", "", name) for name in self.distinct)  # "Fish 12"
        found = sum(map(headings.names_fish, names))
        return not self.is_numeric and 2 * found >= len(self.distinct) > 0

    @cached_property
    def meaning(self) -> Meaning:
        """The first meaning of the heading that the values allow."""
        found = headings.meanings(self.heading)
        years = [each for each in found if each.name == "year" and self.holds_years]
        is_dated = years and found[0].name in ("fleet", "area", "id")  # "Collection year"
        return next(filter(self._allows, years if is_dated else found), NO_MEANING)

    @property
    def _is_longitude(self) -> bool:
        """Whether "longitud" or "long" is a position here. In Spanish it is also the length."""
        if headings.key(self.heading) not in ("long", "longitud") or units.length_unit(
            self.heading
        ):
            return False
        is_west = self.is_numeric and np.median(self.values) < 0
        return bool(self.table.has("latitud", "lat", "latitude") or is_west or self.is_position)

    def _allows(self, meaning: Meaning) -> bool:
        name, is_whole = meaning.name, meaning.rank < NEARLY
        if name in ("year", "index_year"):
            return (is_whole and self.share(to_time) > 0) or self.holds_years or not self.cells
        if name == "date":
            is_run = self.share(lambda cell: len(cell) == len("20151031") and is_date(cell)) == 1
            is_plain = meaning.rank < BY_WORD and self.share(is_date) > 0.4
            is_short = is_whole and self.share(re.compile(r"\d{6}").fullmatch) == 1
            return self.holds_written_dates or is_run or is_plain or is_short
        if name == "month":
            if self.heading.lower() == "mm" and not self.table.has("yy", "yyyy", "year"):
                return False
            months = self.share(lambda c: month_number(c) or 1 <= (readings(c)[0] or 0) <= 12)
            return months > 0 and months + self.share(NO_VALUE.fullmatch) >= MOST
        if name == "name" and any(each.name == "fleet" for each in headings.meanings(self.heading)):
            is_gear = self.share(lambda cell: headings.says(cell, "gear")) >= MOST
            return self.names_fish or not (self.is_numeric or is_gear)  # a "fishery"
        if name == "name" and headings.key(self.heading) in WORDS["filler"]:
            return not self.is_numeric  # "Fish" over numbers counts them
        if name == "day":
            return is_whole or (self.is_whole and 1 <= self.values.min() <= self.values.max() <= 31)
        if name == "species":
            return not self.holds_years
        if name == "season":
            is_few = len(self.distinct) <= WEEKS and (self.is_whole or not self.is_numeric)
            return not self.holds_years and (is_whole or is_few)
        if self.heading.lower() == "ct":  # CMSY's catch, but the total length in Portuguese
            return (name == "length") == self.table.has("pt", "cp", "peso", "sexo")
        if name in LENGTHS:
            is_other = self._is_longitude or self.holds_years or units.names_mass(self.heading)
            is_limit = name in ("lower", "upper") and len(self.distinct) > 3 and not self.is_even
            return self.holds_lengths and not (is_other or is_limit)
        if name == "position":
            if headings.key(self.heading) in ("long", "longitud"):
                return self._is_longitude
            if "long" in headings.tokens(self.heading):  # "Start long", but not "Long line"
                return any("lat" in headings.tokens(other) for other in self.table.headings)
            return not (units.length_unit(self.heading) or self.holds_years) and (
                len(self.heading) > 1 or not self.is_whole or self.is_serial
            )
        if headings.key(self.heading) == "obse":  # SPiCT's effort, but others' escapement
            return self.table.has("obsC")
        if name == "unit":
            return not self.is_numeric
        if name == "flag":
            is_country = self.share(lambda cell: len(cell) > 1 and cell.isalpha()) > MOST
            is_short = all(len(cell) <= 3 for cell in self.distinct)
            return is_short and not (self.is_numeric or is_country)
        if name in ("other", "money"):
            return self.is_numeric or is_whole or len(headings.meanings(self.heading)) == 1
        if name == "cpue" and self.numbers_rows:
            return headings.key(self.heading) != "index"
        if name in _NUMERIC:
            if (
                "year" in (each.name for each in headings.meanings(self.heading))
                and self.holds_years
            ):
                return False  # such as "Landing year"
            if "date" in headings.tokens(self.heading) and self.holds_dates:
                return False  # such as "Capture date", where some are mistyped
            is_firm = is_whole and name in ("catch", "cpue", "biomass", "effort", "count")
            return self.is_numeric or (
                is_firm and (self.share(is_number) > 0 or len(self.cells) < 4)
            )
        return True

    def means(self, *names: str) -> bool:
        return self.meaning.name in names

    def is_like(self, other: "Column", within: float) -> bool:
        """Tell if it is the other column times a constant, within this share."""
        both = (self.aligned > 0) & (other.aligned > 0)
        ratios = self.aligned[both] / other.aligned[both]
        if not both.any():
            return False
        return bool(np.quantile(np.abs(ratios / np.median(ratios) - 1), 0.6) <= within)

    def grows_with(self, other: "Column") -> bool:
        """Tell if it rises with the other, as the weights of single fish do with their lengths."""
        both = (self.aligned > 0) & (other.aligned > 0)
        own, its = np.log(self.aligned[both]), np.log(other.aligned[both])
        varies = both.sum() > MANY and np.ptp(own) and np.ptp(its)
        return bool(varies and np.corrcoef(own, its)[0, 1] > MOST)

    @cached_property
    def mass_unit(self) -> float:
        """The tonnes in the unit that its heading names, or 1 if it names none."""
        return units.mass_unit(self.heading) or 1

    @cached_property
    def tonnes(self) -> Floats:
        """The sample in the unit of its heading, if it has one, and 0 where there is no number."""
        unit = units.mass_unit(units.split_unit(self.heading)[1])
        return np.nan_to_num(self.aligned) * (unit or 1)

    def is_sum_of(self, parts: list["Column"]) -> bool:
        if len(parts) < 2:
            return False
        summed = np.sum([column.tonnes for column in parts], axis=0)
        return bool(np.isclose(summed, self.tonnes, rtol=0.02).mean() > 0.5)
