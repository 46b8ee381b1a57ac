"""Read dates. The order of day and month is settled from all the dates of a column."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from typing import TYPE_CHECKING

from fishstock.readers.parse import FIRST_YEAR, LAST_YEAR, to_year, word_and_year
from fishstock.readers.parse.headings import MONTHS, WORDS
from fishstock.readers.parse.units import words
from fishstock.readers.wording import CONFIRM, fix, open_fix

if TYPE_CHECKING:
    from fishstock.readers.table import InputTable

MID_MONTH = 15
MISSPELT_MONTH = 0.75  # the least similarity to a month's name
EARLIEST_SAMPLE = 1900
FEW_DAYS = 3  # so many samples may well be the days of one trip
MID_YEAR = (7, 1)
CENTURY_PIVOT = 50  # "49" is 2049 and "50" is 1950
SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
SPREADSHEET_DAYS = range(18_264, 73_051)  # 1950 to 2099
_MONTHS = {
    name[:letters]: month
    for names in MONTHS
    for month, name in enumerate(names, 1)
    for letters in (3, 4)
    if name[:letters] != "jui"  # juin or juillet
}
_QUARTER = re.compile(r"(\d{4}) ?[qt]([1-4])|[qt]([1-4]) (\d{4})")
_TIME = re.compile(r"[ T]\d\d?:\d\d.*$")


@lru_cache(maxsize=4096)
def month_number(word: str) -> int | None:
    """Return the month of a name that may be cut short or misspelt. "Octopus" is no month."""
    word = words(word)
    month = _MONTHS.get(word[:4]) or _MONTHS.get(word[:3])
    if not month or not word.isalpha():
        return None
    names = [language[month - 1][: len(word) + 1] for language in MONTHS]
    return month if get_close_matches(word, names, 1, MISSPELT_MONTH) else None


def is_month(heading: str) -> bool:
    """Return whether it is the name of a month, or its first letters, and no more."""
    return words(heading) in _MONTHS or words(heading) in WORDS["months"]


def _date(year: str, month: int | str, day: int | str) -> dt.date | None:
    if len(year) not in (2, 4):
        return None
    full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < CENTURY_PIVOT else 1900)
    try:
        return dt.date(full, int(month), int(day)) if FIRST_YEAR <= full <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None


def _ends_season(year: str, end: str) -> bool:
    """Tell if "1998/99" or "1977-1979" is a run of years. "2004/05" may be a month, and is none."""
    return len(year) == 4 and not 1 <= int(end) <= 12 and 0 < (int(end) - int(year)) % 100 <= 5


def _parse(cell: str, day_first: bool, is_ydm: bool = False) -> tuple[dt.date | None, str]:
    """Return the date, and what had to be assumed for it."""
    cell = re.sub(r"^(\d{4,5})[.,]0+$", r"\1", cell)
    text = re.sub(r"^x(?=\d)|(?<=\d)(?:st|nd|rd|th)\b|\bde\b", "", words(_TIME.sub("", cell[:60])))
    digits, names = re.findall(r"\d+", text), re.findall(r"[^\W\d]+", text)
    mid_month = f"A month without a day was dated the {MID_MONTH}th."
    if quarter := _QUARTER.fullmatch(text):
        year, number = sorted(filter(None, quarter.groups()), key=len, reverse=True)
        return _date(year, 3 * int(number) - 1, MID_MONTH), "A quarter was dated in its middle."
    if names:
        month = month_number(names[-1]) if len(names) == 1 else None
        if month and len(digits) == 1:
            if len(digits[0]) == 2:
                mid_month += f" In {cell!r} and the like, the number is the year."
            return _date(digits[0], month, MID_MONTH), mid_month
        if month and len(digits) == 2:
            year, day = digits if len(digits[0]) == 4 else digits[::-1]
            return _date(year, month, day), ""
        if month and len(digits) == 3 and len(digits[2]) == 4 and re.search(r"\d[-–]\d", cell):
            return _date(digits[2], month, digits[0]), "A run of days was given its first."
        return None, ""
    match digits:
        case [year] if len(year) == 4:
            return _date(year, *MID_YEAR), "A year without a month was dated 1 July."
        case [days] if len(days) == 5 and int(days) in SPREADSHEET_DAYS:
            date = SPREADSHEET_EPOCH + dt.timedelta(int(days))
            return date, "Five-digit dates were read as a spreadsheet's day numbers."
        case [run] if len(run) == 6:
            return _date(run[:4], run[4:], MID_MONTH), mid_month
        case [run] if len(run) == 8:
            return _date(run[:4], run[4:6], run[6:]), ""
        case [year, end] if to_year(cell) and _ends_season(year, end):
            return _date(year, *MID_YEAR), f"A season such as {cell!r} was given its first year."
        case [first, second] if 4 in (len(first), len(second)):
            number, year = sorted(digits, key=len)
            return _date(year, number, MID_MONTH), mid_month
        case [year, first, second] if len(year) == 4:
            return _date(year, second, first) if is_ydm else _date(year, first, second), ""
        case [first, second, year]:
            return _date(year, second, first) if day_first else _date(year, first, second), ""
    return None, ""


@lru_cache(maxsize=4096)
def is_date(cell: str) -> bool:
    return any(_parse(cell, turned, turned)[0] for turned in (True, False))


def labelled_years(cells: list[str]) -> list[str] | None:
    """Return the years of cells such as "CAL 1988" and "CAL 1989", which all have the same word."""
    parts = list(filter(None, map(word_and_year, cells)))
    is_alike = len(parts) == len(cells) and len({word for word, _ in parts}) == 1
    return [str(year) for _, year in parts] if is_alike and not is_date(cells[0]) else None


def _is_ydm(table: InputTable, cells: list[str]) -> bool:
    """Return whether the day stands between the year and the month. One such date may be a slip."""
    if table.options.date_order:
        return table.options.date_order == "ydm"
    pairs = {
        c: (_parse(c, True)[0], _parse(c, True, True)[0])
        for c in cells
        if re.match(r"\D?\d{4}\D", c)
    }
    only = [cell for cell, (ymd, ydm) in pairs.items() if ydm and not ymd]
    if is_ydm := len(only) >= min(2, len(pairs)) > 0 and all(ydm for _, ydm in pairs.values()):
        table.note(f"Dates such as {only[0]!r} were read as year, day and month.")
    return is_ydm


def read_dates(table: InputTable, cells: Iterable[str]) -> dict[str, dt.date | None]:
    """Return the date of each distinct cell, or None where it holds none."""
    written = list(dict.fromkeys(cells))
    distinct = _as_seasons(table, written) or _as_short_dates(table, written) or written
    is_ydm = _is_ydm(table, distinct)
    parsed = {first: [_parse(cell, first, is_ydm) for cell in distinct] for first in (True, False)}
    orders = {first: [date for date, _ in found] for first, found in parsed.items()}
    day_first = table.options.date_order != "mdy"
    differing = [i for i in range(len(distinct)) if orders[True][i] != orders[False][i]]
    if differing and table.options.date_order == "ymd":
        table.problem(
            f"{distinct[differing[0]]!r} is not written as year, month and day.",
            open_fix("date_order"),
        )
    elif differing and table.options.date_order is None:
        dmy, mdy = ([orders[first][i] for i in differing] for first in (True, False))
        example = distinct[differing[0]]
        settled = _day_comes_first(dmy, mdy, example)
        if settled is None:
            table.problem(
                f"in dates such as {example!r}, either the day or the month may come first.",
                fix("the day comes first", date_order="dmy"),
                fix("the month comes first", date_order="mdy"),
            )
        else:
            day_first, reason = settled
            is_yearly = None not in (*dmy, *mdy) and len({d and d.year for d in dmy}) == len(dmy)
            is_weak = is_yearly and "." not in example and not re.match(r"0?1\D", example)
            first, order = ("day", "dmy") if day_first else ("month", "mdy")
            text = f"Dates such as {example!r} were read with the {first} first, because {reason}."
            if is_weak:
                table.doubt(text, fix(CONFIRM, date_order=order), open_fix("date_order"))
            else:
                table.note(text, open_fix("date_order"))
    assumed = sorted((why for date, why in parsed[day_first] if date and why), key=len)
    for why in {why[:10]: why for why in assumed}.values():
        table.note(why)
    return dict(zip(written, orders[day_first], strict=True))


def _day_comes_first(
    dmy: list[dt.date | None], mdy: list[dt.date | None], example: str
) -> tuple[bool, str] | None:
    if dmy.count(None) != mdy.count(None):
        return dmy.count(None) < mdy.count(None), "some are no dates the other way round"
    days, months = ({getattr(date, part) for date in dmy if date} for part in ("day", "month"))
    fixed, moving = sorted((days, months), key=len)
    spread = len(moving) > FEW_DAYS or len({date.year for date in dmy if date}) > 1
    if len(fixed) == 1 < len(moving) and (fixed == {1} or spread) and "." not in example:
        return len(days) == 1, "the samples would otherwise be days of one and the same month"
    if re.match(r"\d+\.\d+\.\d+", example):
        return True, "that is the custom where dates have dots"
    return None


def _as_seasons(table: InputTable, cells: list[str]) -> list[str] | None:
    """Return the first years of "2009/10" and "2010/11", each of which alone could be a month."""
    found = list(filter(None, (re.fullmatch(r"(\d{4})[-/–](\d\d)", cell) for cell in cells)))
    if 1 < len(found) == len(cells) and all((int(m[1]) + 1) % 100 == int(m[2]) for m in found):
        table.note(f"A season such as {cells[0]!r} was given its first year.")
        return [match[1] for match in found]
    return None


def _as_short_dates(table: InputTable, cells: list[str]) -> list[str] | None:
    """Rewrite dates such as 150401, whose six digits are no plausible year and month."""
    is_ymd = table.options.date_order == "ymd"
    if is_ymd:
        cells = [re.sub(r"^(\d\d)\D(\d\d)\D(\d\d)$", r"\1\2\3", cell) for cell in cells]
    if not cells or not all(re.fullmatch(r"\d{6}", cell) for cell in cells):
        return None
    are_months = any(map(is_date, cells)) and all(int(c[:4]) >= EARLIEST_SAMPLE for c in cells)
    if are_months and not is_ymd:
        return None
    possible = {}
    for order in [table.options.date_order] if table.options.date_order else ["ymd", "dmy", "mdy"]:
        parts = [dict(zip(order, (c[:2], c[2:4], c[4:]), strict=True)) for c in cells]
        if all(dates := [_date(part["y"], part["m"], part["d"]) for part in parts]):
            possible[order] = list(map(str, dates))
    if not possible:
        return None
    first, *others = possible
    fixes = [fix(f"it is {possible[order][0]}", date_order=order) for order in possible]
    text = f"The date {cells[0]} was read as {possible[first][0]}, and the others likewise."
    if others:
        table.doubt(text, *fixes)
    else:
        table.note(text)
    return possible[first]
