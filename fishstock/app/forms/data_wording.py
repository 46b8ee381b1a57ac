"""Step 1 shows these labels for the keys and the roles that docs/input.md describes."""

from typing import Any

from fishstock.readers.plan import (
    CATCH_ROLES,
    IGNORE,
    INDEX_ROLES,
    LABEL_ROLES,
    LAYOUTS,
    LENGTH_ROLES,
    PRIOR,
    TIME_ROLES,
)

HOLDS = {
    "catch": "Catches",
    "index": "Indices, such as CPUE or a survey",
    "index_se": "Standard errors of the indices",
    "lengths": "Lengths",
    "weights": "Weights of single fish",
    "stocks": "A table of priors",
    "logo": "A logo for the report",
}
ROLES = {
    "year": "Year",
    "month": "Month",
    "day": "Day",
    "date": "Date",
    "catch": "Catch",
    "cpue": "CPUE",
    "biomass": "Biomass",
    "effort": "Effort",
    "se": "Standard error",
    "cv": "CV",
    "flag": "FAO's flag",
    "stock": "Stock",
    "species": "Species",
    "area": "Area",
    "country": "Country",
    "fleet": "Fleet or gear",
    "catch_type": "Type of catch",
    "series": "Kind of series",
    "length": "Length",
    "upper": "Upper limit",
    "count": "Count",
    "weight": "Weight",
    "unit": "Unit",
    IGNORE: "Not used",
    PRIOR: "A prior",
}
_OF_INDICES = ("year", *INDEX_ROLES, "se", "cv", "stock", "fleet", IGNORE)
_OF_LENGTHS = (*LENGTH_ROLES, *TIME_ROLES, *LABEL_ROLES, "unit", IGNORE)
ROLES_OF = {
    "catch": (*dict.fromkeys(("year", *CATCH_ROLES, *LABEL_ROLES, *TIME_ROLES)), "unit", IGNORE),
    "index": _OF_INDICES,
    "index_se": _OF_INDICES,
    "lengths": _OF_LENGTHS,
    "weights": _OF_LENGTHS,
}
UNIT_OF = {"catch": "catch_unit", "length": "length_unit", "weight": "weight_unit"}
_LAYOUTS = {
    "catch": "A row for each year",
    "stocks-in-columns": "A column for each stock",
    "fleets-in-columns": "A column for each fleet or month",
    "years-in-columns": "A column for each year",
    "lengths": "A row for each fish or class",
    "samples-in-columns": "A column for each sample",
    "classes-in-columns": "A column for each length class",
    "fish-in-columns": "Single fish, a column for each sample",
}


def layout(name: str) -> str:
    return _LAYOUTS.get(name) or LAYOUTS[name].description


def _menu(label: str, options: dict[Any, str], blank: str = "Guess") -> dict[str, Any]:
    return {"label": label, "kind": "menu", "options": options, "blank": blank}


def _box(label: str, kind: str, help: str = "", unit: str = "") -> dict[str, Any]:
    return {"label": label, "kind": kind, "help": help, "unit": unit}


_SEVERAL = "Names or codes, with ; between them."
_MASSES = {"t": "tonnes", "kg": "kg", "1000 t": "1,000 tonnes", "lb": "pounds"}
OPTIONS = {
    "sheet": _menu("Sheet", {}, "The first that fits"),
    "layout": _menu("How the table lies", {}),
    "catch_unit": _menu("Unit of the catch", _MASSES | {"short tons": "short tons"}),
    "length_unit": _menu("Unit of length", {"mm": "mm", "cm": "cm", "m": "m", "in": "inches"}),
    "weight_unit": _menu("Unit of weight", {"g": "g", "kg": "kg", "lb": "pounds"}),
    "missing": _box("These stand for no value", "names", "Such as -999; n.r."),
    "where": _box("Only these rows", "names", "Such as Zone=North; Gear!=Total"),
    "decimal": _menu("Decimal mark", {".": "Point, as in 1.5", ",": "Comma, as in 1,5"}),
    "date_order": _menu(
        "Order of dates",
        {
            "dmy": "Day, month, year",
            "mdy": "Month, day, year",
            "ymd": "Year, month, day",
            "ydm": "Year, day, month",
        },
    ),
    "encoding": _box("Encoding", "text", "Only if names look wrong. Such as cp1251."),
    "interpolate": _menu("A year without a catch", {True: "Fill it in, linearly"}, "Is an error"),
    "sum_repeats": _menu("A year that stands twice", {True: "Add up its rows"}, "Is an error"),
    "country": _box("Only these countries", "names", _SEVERAL),
    "area": _box("Only these areas", "names", _SEVERAL),
    "species": _box("Only these species", "names", _SEVERAL),
    "catch_type": _menu("Type of catch", {"landings": "Landings", "discards": "Discards"}, "Both"),
    "by": _menu(
        "One stock is",
        {
            "species": "A species",
            "species,area": "A species in an area",
            "species,country": "A species in a country",
            "species,area,country": "A species in an area and a country",
            "area": "An area",
            "country": "A country",
            "total": "Everything, added up",
        },
    ),
    "labels": _menu(
        "A class is named by its",
        {"midpoint": "Midpoint", "lower": "Lower limit", "upper": "Upper limit"},
    ),
    "bin_width": _box("Width of the classes", "number", unit="cm"),
    "midpoints": _box("Midpoint of the first class", "list", unit="cm"),
}
_OF_TEXT = ("where", "missing", "decimal", "date_order", "encoding")
_OF_LENGTH_FILES = ("length_unit", "weight_unit", "labels", "bin_width", "midpoints", *_OF_TEXT)
OPTIONS_OF = {
    "catch": (
        *("catch_unit", "interpolate", "sum_repeats", *_OF_TEXT),
        *("by", "country", "area", "species", "catch_type"),
    ),
    "index": ("missing", "decimal", "encoding"),
    "index_se": ("missing", "decimal", "encoding"),
    "lengths": _OF_LENGTH_FILES,
    "weights": ("length_unit", "weight_unit", "decimal", "encoding"),
}
