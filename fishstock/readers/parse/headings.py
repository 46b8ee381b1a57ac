"""Say what a heading or a label may mean, from the words of `vocabulary.toml`."""

import re
import tomllib
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from fishstock.readers.parse import units
from fishstock.readers.parse.units import UNIT_WORDS, words

_DATA = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))


def _joined(by_language: dict[str, str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(" ".join(by_language.values()).split()))


IS, HAS, UNLESS = (
    {name: _joined(entry.get(part, {})) for name, entry in _DATA["meaning"].items()}
    for part in ("is", "has", "unless")
)
WORDS = {name: frozenset(_joined(entry)) for name, entry in _DATA["words"].items()}
MONTHS = [line.split() for line in _DATA["words"]["months"].values()]

YEAR, CATCH, STOCK = IS["year"], IS["catch"], IS["stock"]
NAME = (*STOCK, *IS["species"], *IS["name"])
WHOLE, NEARLY, BY_WORD = 0, 1000, 2000  # how well a heading fits; its preference is added
CARAPACE = ("cl", "cw")  # the headings of its length and its width
MEASURES = ("catch", "amount", "weight", "cpue", "biomass", "effort", "se", "cv")
_MEASURE_WORDS = {word for name in MEASURES for word in HAS[name]}
_WHOLE = {
    heading: [(name, IS[name].index(heading)) for name in IS if heading in IS[name]]
    for listed in IS.values()
    for heading in listed
}
_WHOLE_CATCH = {*CATCH, *IS["amount"], *IS["weight"]} - {"c", "w"}
_LABELS = ("stock", "species", "country", "area", "fleet", "id")
_SIZES = ("tiny", "shellfish", "small", "medium", "large")
_FISH = frozenset().union(*(WORDS[kind] for kind in ("fish", *_SIZES)))
_KNOWN = {*_WHOLE, *chain(*HAS.values(), *WORDS.values())}
_JOINABLE = {*chain(*HAS.values()), *WORDS["gear"], *WORDS["joined"]}
# Such as "(1000 fish)", or RAM Legacy's "TC-E03".
MANY_LABELS = 1000  # more than this in a column are numbers of trips or vessels, not names
_DIGITS_AS_ZERO = str.maketrans("123456789", "0" * 9)
_COUNTED = re.compile(r"[(\[]\s*(?:#|(?:[\d,]+s? )?(?:of )?fish)|-E\d\d$", re.IGNORECASE)
_CURRENCY = re.compile(r"[$€£¥₹]")
_LATIN = re.compile(
    r"\b\w{3,}(?:idae|inae|formes)\b|^[A-Z][a-z]{3,}[ _.](?:[a-z]{2,}(?:us|is|um|ae|ii|ops))\b"
    r"|^[A-Z][a-z]{2,}(?:us|ops|ys|odon)[ _.][a-z]{4,}"
    r"|^[a-z]{3}\.27\."  # ICES's stock codes
)


class Meaning(NamedTuple):
    """One of the vocabulary's meanings. The lower the rank, the better the heading fits."""

    name: str
    rank: int


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """Drop the case, accents, punctuation and unit of a heading: "Catch (t)" gives "catch"."""
    bare = words(re.sub(r"\(.*\)|\[.*\]", " ", heading)) or words(heading)
    return (UNIT_WORDS.sub(" ", bare).strip() or bare).replace(" ", "")


@lru_cache(maxsize=4096)
def tokens(heading: str) -> tuple[str, ...]:
    """Split a heading, without its unit: "TrawlCatch2 (kg)" gives trawl, catch and 2."""
    heading = re.sub(r"(?<![A-Za-z])([A-Z]{1,3})(?=Len|Cat|Land)", r"\1_", heading)  # TLength
    found = re.findall(r"[^\W\d]+|\d+", UNIT_WORDS.sub(" ", units.parted_words(heading)))
    return tuple(chain(*map(_parted, found)))


@lru_cache(maxsize=4096)
def _parted(word: str) -> tuple[str, ...]:
    """Split an unknown word that is two known ones, such as "totaleffort"."""
    cuts = range(1, len(word) - 1) if len(word) > 5 and word not in _KNOWN else ()
    for first, last in ((word[:at], word[at:]) for at in cuts):
        if last in WORDS["endings"] or (len(first) > 1 and {first, last} <= _JOINABLE):
            return first, last
    return (word,)


def qualifier(heading: str) -> tuple[str, ...]:
    """Return what a heading says beside the kind of figure: "Trawl catch (t)" gives trawl."""
    plain = _MEASURE_WORDS | WORDS["filler"]
    return tuple(word for word in tokens(heading) if word not in plain and word not in _WHOLE_CATCH)


@lru_cache(maxsize=4096)
def meanings(heading: str) -> tuple[Meaning, ...]:
    """Return all that a heading may mean, the likeliest first."""
    held = {*tokens(heading), *words(heading).split()}
    if _CURRENCY.search(heading) or held.intersection(HAS["money"]):
        return (Meaning("money", WHOLE),)
    if "%" in heading:
        return (Meaning("cv" if "cv" in held else "other", BY_WORD),)
    found = _as_a_whole(heading)
    by_word = [
        "other" if held.intersection(UNLESS[name]) else name
        for name, listed in HAS.items()
        if held.intersection(listed)
    ]
    if _is_rate(heading, held):
        found, by_word = [each for each in found if each.name == "cpue"], ["cpue"]
    if tokens(heading)[-1:] in (("id",), ("code",)):  # "Catch ID" is no catch
        by_word = [name for name in by_word if name not in (*MEASURES, "length", "count")]
    if {"value", "catch"} <= set(by_word) and not units.names_mass(heading):
        by_word.insert(0, "money")
    found += [Meaning(name, BY_WORD) for name in by_word if name not in _LABELS]
    if units.length_unit(heading):
        found = [each for each in found if each.name not in MEASURES]
        found.append(Meaning("length", BY_WORD + 1))
    if units.names_mass(heading):
        found.append(Meaning("amount", BY_WORD + 1))
    return (*found, *(Meaning(name, BY_WORD) for name in by_word if name in _LABELS))


def _as_a_whole(heading: str) -> list[Meaning]:
    """Look up the whole heading, and then what is left of it without numbers and fillers."""
    plain = [word for word in tokens(heading) if not word.isdecimal()]
    core = [word for word in plain if word not in WORDS["filler"]]
    spellings = [(key(heading), WHOLE)]
    if len(plain) != 1 or plain[0] not in ("f", "m", "z", "r", "u", "k"):  # "M1" is no mortality
        spellings += [("".join(plain), NEARLY), ("".join(core), NEARLY)]
    return [
        Meaning(name, fit + preference)
        for spelling, fit in spellings
        for name, preference in _WHOLE.get(spelling, ())
    ]


def _is_rate(heading: str, held: set[str]) -> bool:
    """Return whether it is a catch for each day, hook or the like."""
    under = re.search(r"\b(?:per|por|par) (\w+)", units.parted_words(heading.replace("/", " per ")))
    caught = units.names_mass(heading) or held & {*HAS["catch"], *HAS["weight"]}
    return bool(caught and ((under and under[1] in WORDS["effort"]) or "rate" in held))


def means(heading: str, name: str) -> bool:
    """Return whether the whole heading has this meaning."""
    return any(each.name == name and each.rank < BY_WORD for each in meanings(heading))


def says(label: str, kind: str) -> bool:
    """Return whether one of the label's words is in this list of the vocabulary."""
    found = re.findall(r"[^\W\d]+", units.parted_words(label))
    return not WORDS[kind].isdisjoint(chain(found, *map(_parted, found)))


def search_labels(labels: Sequence[str], test: Callable[[str], bool]) -> list[bool]:
    """Apply a test of words to a column's distinct labels, but not to each trip's number.

    Among very many labels, those that differ only in their digits are tested once. If very many
    are still left, a single word with a digit in it is taken as a code, which says nothing.
    """
    if len(labels) <= MANY_LABELS:
        return [*map(test, labels)]
    shapes = [label.translate(_DIGITS_AS_ZERO) for label in labels]
    searched = set(shapes)
    if len(searched) > MANY_LABELS:
        searched = {shape for shape in searched if " " in shape or "0" not in shape}
    found = set(filter(test, searched))
    return [shape in found for shape in shapes]


def _forms(word: str) -> set[str]:
    return {word, word.removesuffix("s"), word.removesuffix("es")}


def names_one_of(label: str, kind: str) -> bool:
    """Do as `says` does, for names of animals, which may be plurals."""
    return any(_forms(word) & WORDS[kind] for word in tokens(label))


def is_fish_word(word: str) -> bool:
    return any(form in _FISH or re.fullmatch(r"\w{3,}fish", form) for form in _forms(word))


def names_fish(label: str) -> bool:
    """Return whether a label holds a common or a scientific name of something that is fished."""
    return bool(_LATIN.search(label)) or any(
        is_fish_word(word) or word in WORDS["genera"] for word in tokens(label)
    )


def names_fish_of_unknown_size(label: str) -> bool:
    """Return whether it ends in such a name, as "Oyster toadfish" does."""
    plain = {*HAS["species"], *HAS["stock"], *WORDS["filler"]}
    found = (word for word in tokens(label)[-1:] if word not in plain and is_fish_word(word))
    return any(not any(names_one_of(word, kind) for kind in _SIZES) for word in found)


def names_part(label: str) -> bool:
    """Return whether it is the name of a gear or a place, as "Trawl", "North" and "Zone 2" are."""
    return means_part(label) or any(says(label, kind) for kind in ("gear", "country", "place"))


def means_part(heading: str) -> bool:
    return any(each.name in ("fleet", "area", "country") for each in meanings(heading))


def is_counted(heading: str) -> bool:
    """Tell if its figures are numbers of fish. In Portuguese, "kg no ano" is "kg in the year"."""
    return says(re.sub(r"\bno (?!of)", "", heading), "numbers") or bool(_COUNTED.search(heading))


@lru_cache(maxsize=4096)
def is_total(label: str) -> bool:
    """Return whether a row or column of this name holds the sum of the others."""
    if label.lower().startswith("totals - "):
        return True
    parts = [word for word in tokens(re.sub(r"\(.*\)", " ", label)) if word not in ("grand", "sub")]
    rest = [word for word in parts if word not in WORDS["total"]]
    if not parts or parts[0] not in WORDS["total"]:
        return len(rest) == 1 < len(parts) and _is_a_kind(rest[0]) and rest[0] not in HAS["catch"]
    rest = [word for word in rest if word not in WORDS["filler"]]
    return all(map(_is_a_kind, rest))


def _is_a_kind(word: str) -> bool:
    """Tell if the word names a kind of group, as "gears" does in "All gears"."""
    kinds = ("catch", "stock", "species", "country", "area", "fleet")
    is_listed = any(_forms(word).intersection(HAS[kind]) for kind in kinds)
    return is_listed or word in ("general", "geral", "number", "n")


def is_summary(label: str, wide: bool = False) -> bool:
    """Tell if it is a total or a mean. In a `wide` table, "Total pelagic" is one too."""
    partial_sum = wide and re.match(r"(?:grand |sub-? ?)?total\b", label, re.IGNORECASE)
    return is_total(label) or bool(partial_sum) or words(label) in WORDS["summary"]


def series_role(name: str) -> str | None:
    """Return the role that a row's label gives it, as in "Catch (t)", "Effort" or "TCbest-MT"."""
    if names_fish(name) or name.lower() in ("tw", "w", "pt", "bw"):
        return None  # these are also the codes of a gear or a country
    found = next((each.name for each in meanings(name)), None)
    role = {"amount": "catch", "weight": "catch", "value": "money"}.get(found or "", found)
    return role if role in ("catch", "money", "other", "cpue", "biomass", "effort") else None
