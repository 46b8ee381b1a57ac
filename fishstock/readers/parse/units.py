"""Read units as headings, titles and options spell them."""

import re
import unicodedata
from functools import lru_cache

POUND = 0.45359237e-3  # tonnes, by the international definition of 1959
_MASSES = {
    r"(?:short|us) tons?|toneladas? cortas?": 2000 * POUND,
    r"(?:long|imperial) tons?|toneladas? largas?": 2240 * POUND,
    r"kuintal": 0.1,
    r"t|mt|tm|tlw|(?:metric )?(?:tonnes?|tons?)|toneladas?|tonnen": 1.0,
    r"kt|kilotonnes?": 1e3,
    r"kgs?|kilos?|kilogram(?:me|o|a)?s?|quilos?|quilogramas?": 1e-3,
    r"g|grs?|gms?|gram(?:me|o|a)?s?": 1e-6,
    r"lbs?|pounds?|libras?": POUND,
}
_MULTIPLES = {"hundred": 1e2, "thousand": 1e3, "mil": 1e3, "miles": 1e3, "millier": 1e3}
_MULTIPLES |= {
    "ten thousand": 1e4,
    "hundred thousand": 1e5,
    "lakh": 1e5,
    "million": 1e6,
    "000": 1e3,
    **dict.fromkeys(("ribu", "ribuan", "mille", "milhares"), 1e3),
    **dict.fromkeys(("juta", "millon", "millones", "milhao", "milhoes"), 1e6),
}
_MULTIPLE = rf"(?:x ?)?(?:10\^\d|10?e\d|10+s?|(?:{'|'.join(_MULTIPLES)})s?)"
_MASS = "|".join(_MASSES)
_UNIT = re.compile(
    rf"(?<![\w^])(?:({_MULTIPLE}) ?(?:of |de )?)?({_MASS})(?: ({_MULTIPLE}))?(?!\w)"
    rf"|(?<![\w^])({_MULTIPLE})$"
)
CENTIMETRES = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54}
UNIT_WORDS = re.compile(rf"{_UNIT.pattern}|\b(?:mm|cm|m|in|inch(?:es)?|en|live weight)\b")
_JOINED = re.compile(
    r"(?:catch|landings|landed|weight|qty|total|captura|peso)(?=(?:m?t|tons|tonnes|kgs?|lbs)\b)"
    r"|(?:length|len|size|talla|\b[tfs]l|\blt|\d)(?=[mc]m\b)"
)
_SUPERSCRIPTS = {ord(mark): f"^{power}" for power, mark in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}


def words(text: str) -> str:
    """Return lower-case words without accents or punctuation, as headings are compared."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text.translate(_SUPERSCRIPTS).replace("×", " x"))
        text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = re.sub(r"(?<=\d)[,. ](?=000)", "", text.casefold())
    return " ".join(re.sub(r"[^\w^]|_", " ", text).split())


def parted_words(heading: str) -> str:
    """Return `words`, after parting those that were run together, such as "CatchKg"."""
    parted = words(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading))
    return _JOINED.sub(lambda match: f"{match[0]} ", parted)


def _multiple(text: str) -> float:
    text = text.removeprefix("x").strip()
    if power := re.fullmatch(r"10?[\^e](\d)", text):
        return 10.0 ** int(power[1])
    single = text.removesuffix("s")
    return _MULTIPLES.get(text) or _MULTIPLES.get(single) or float(single[:13])


def is_unit(text: str) -> bool:
    """Return whether the text is a unit and nothing else."""
    said = words(text)
    return bool(re.search("[a-z]", said)) and not UNIT_WORDS.sub("", said).strip()


def mass_unit(text: str) -> float | None:
    """Return tonnes in one of the unit that the text names: 1000 for "Catch ('000 t)"."""
    found = list(_UNIT.finditer(parted_words(text)))
    if not found:
        return None
    before, mass, after, alone = found[-1].groups()
    tonnes = next((t for name, t in _MASSES.items() if re.fullmatch(name, mass or "t")), 1.0)
    return tonnes * _multiple(before or after or alone or "1")


def names_mass(heading: str) -> bool:
    """Return whether a heading has a unit of mass. A lone "t" or "g" is one only at its end."""
    text = parted_words(heading)
    return not length_unit(heading) and any(
        match[2]
        and (
            len(match[2]) > 1
            or match[1]
            or f"({match[2]}" in heading
            or (match.end() == len(text) and match.start() and not heading.endswith((" G", " T")))
        )
        for match in _UNIT.finditer(text)
    )


def words_before_mass(heading: str) -> list[str]:
    text = parted_words(heading)
    return text[: max((match.start() for match in _UNIT.finditer(text)), default=0)].split()


@lru_cache(maxsize=4096)
def split_unit(label: str) -> tuple[str, str]:
    """Split a name from the unit behind it, as in "Cod (kg)" and "Cod_kg"."""
    match = re.fullmatch(r"(.+?)\s*(?:[(\[](.*)[)\]]|[_,]\s*(m?t|kg|kt|lbs|tonnes))", label)
    unit = (match[2] or match[3] or "") if match else ""
    return (match[1], unit) if match and is_unit(unit) and mass_unit(unit) else (label, "")


def stated_mass_unit(title: str) -> float | None:
    """Return `mass_unit` for running text, in which a lone "t", "g" or number is no unit."""
    title = re.sub(r"(?i)\w+ ?(?:/|per ) ?(?!y|a[nñ])\w+", "", title)  # a rate is the CPUE's unit
    stated = {
        mass_unit(match[0])
        for match in _UNIT.finditer(words(title))
        if match[2] and (len(match[2]) > 1 or match[1] or match[3] or f"({match[2]})" in title)
    }
    if stated:
        return stated.pop() if len(stated) == 1 else None
    bracketed = re.search(r"[(\[]([^)\]]*(?:000|thousand|million)[^)\]]*)[)\]]", title)
    return mass_unit(bracketed[1]) if bracketed else None


def length_unit(text: str) -> str | None:
    """Return the unit of length that the text names: mm, cm, m or in."""
    said = re.sub(r"\b(m|c)(?:ill?i|enti)met\w+", r"\1m", parted_words(text))
    if re.search(r"\b(?:inch(?:es)?|pulgadas?|polegadas?|pouces?|inci)\b", said):
        return "in"
    found = re.search(r"\b(mm|cm)\b|\(\s*(m|in)\.?\s*\)|[_. ](in|IN)$", f"{said}|{text}")
    return (found[1] or found[2] or found[3]).lower() if found else None


def mass_name(tonnes: float) -> str:
    names = {1.0: "tonnes", 1e-3: "kg", 1e-6: "g", POUND: "pounds", 2000 * POUND: "short tons"}
    return names.get(tonnes, f"units of {tonnes:,g} t")
