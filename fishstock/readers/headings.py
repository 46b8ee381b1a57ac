"""What the columns are called. Each list is in order of preference."""

import re
from functools import lru_cache

from fishstock.readers.units import UNIT_WORDS, words


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


STOCK = _names("stock stockname stockid stockcode fishstock poblacion")
SPECIES = _names("species speciesname especie especies espece name commonname scientificname taxon")
NAME = (*STOCK, *SPECIES, *_names("group fishery fish nombre nom"))
YEAR = _names("year yr years ano anio annee jahr anno tahun period yy")
CATCH = (
    *_names("catch ct catches totalcatch annualcatch catchtotal nominalcatch catchweight"),
    *_names("landings landing totallandings landed yield harvest production capture captures"),
    *_names("captura capturas desembarque desembarques debarquements prises fang quantity"),
    *_names("tonnes tonne tons ton toneladas kg value obsc c"),
)
LANDED_WEIGHT = _names("weight liveweight landedweight volume peso poids")
INDEXES = {
    "cpue": (
        *_names("cpue catchperuniteffort catchrate lpue index abundanceindex cpueindex"),
        *_names("biomassindex abundance indice bt"),
    ),
    "biomass": _names("biomass totalbiomass biomasa biomasse"),
    "effort": _names("effort fishingeffort esfuerzo esforco"),
}
ANY_INDEX = tuple(name for names in INDEXES.values() for name in names)
FLAG = _names("flag status symbol s")

MIDPOINT = _names("midpoint midpoints midlength midlengths ml mid classmidpoint lengthmidpoint")
LOWER = _names("lower lowerlimit lowerlength lowerbound lengthlower lmin minlength from")
UPPER = _names("upper upperlimit upperlength upperbound lengthupper lmax maxlength to")
LENGTH = (
    *MIDPOINT,
    *_names("length lengths lengthclass lengthclasses lengthgroup lengthinterval lengthrange"),
    *_names("class classinterval sizeclass size totallength forklength standardlength"),
    *_names("carapacelength mantlelength tl fl sl cl len lngt l talla longitud longueur taille"),
    "comprimento",
    *LOWER,
    *UPPER,
)
DATE = _names("date sampledate samplingdate dates fecha data datum")
MONTH = _names("month mes mois monat")
DAY = _names("day dia jour")
COUNT = (
    *_names("frequency freq count counts catchno number numbers n no nfish numberoffish nooffish"),
    *_names("frecuencia frequence effectif catch"),
)
WEIGHT = _names("weight totalweight bodyweight wt w tw bw mass peso poids")

_TOTAL = re.compile(
    r"(?:grand |sub ?)?(?:totals?|totales|totaux|sum|suma|somme|summe|gesamt)"
    r"(?: (?:catch(?:es)?|landings|general|all|all \w+|number|n|fish))?|all(?: stocks| species)?"
)


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """A heading without case, accents, punctuation or unit: "Catch (t)" gives "catch"."""
    bare = words(re.sub(r"\(.*\)|\[.*\]", " ", heading)) or words(heading)
    return (UNIT_WORDS.sub(" ", bare).strip() or bare).replace(" ", "")


def is_total(label: str) -> bool:
    """Whether a row or column of this name holds the sum of the others."""
    bare = UNIT_WORDS.sub(" ", words(re.sub(r"\(.*\)", " ", label)))
    return bool(_TOTAL.fullmatch(" ".join(bare.split()))) or label.lower().startswith("totals - ")
