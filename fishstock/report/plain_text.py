"""Keep flags, settings and unexplained symbols off the pages that a manager reads.

Plugins and readers write their messages for the analyst. The technical pages give them whole.
"""

import re
from collections.abc import Iterable

from fishstock.core.assessment import Assessment

SENTENCE_END = re.compile(r"(?<=[.?])\s+(?=[A-Z`-])")
FLAG_OR_KEY = (
    r"`|(?<![\w-])--[a-z]|\b(?:m_error|linf_error|m_k|growth_k|annual_catch|mid_year|last_advice"
    r"|effort_creep|index_kind|status_basis|lm50|lm95)\b|\b[a-z_]{2,} = \d"
)
SYMBOLS = {
    "MSY": "MSY is the largest catch that can be taken year after year",
    "Bmsy": "B is the biomass, and Bmsy the biomass that gives MSY",
    "Fmsy": "F is the fishing pressure, and Fmsy the pressure that can be sustained",
    "F": "F is the rate of deaths from fishing",
    "M": "M is the rate of natural deaths",
    "Z": "Z is the rate of all deaths",
    "2?E": "E is the share of deaths that are due to fishing",
    "Linf": "Linf is the length that fish grow towards",
    "K": "K is how fast fish grow",
    "k": "k is the biomass of the unfished stock",
    "r": "r is how fast the stock can grow",
    "CPUE": "CPUE is the catch per unit of effort",
    "R-hat": "R-hat is near 1 when a fit has settled",
}
SYMBOL_KEY = "Symbols: {meanings}."


def without_settings(text: str, assessment: Assessment) -> str:
    """Leave out each sentence that names a flag or a setting."""
    owners = "|".join(map(re.escape, (*assessment.methods, *assessment.rules))) or "$^"
    setting = re.compile(rf"{FLAG_OR_KEY}|\b(?:{owners})\.(?!csv|txt|xls)[a-z]")
    return " ".join(s for s in SENTENCE_END.split(text) if not setting.search(s))


def symbol_key(texts: Iterable[str]) -> str:
    """Explain each symbol that the texts use."""
    text = " ".join(texts)
    used = [symbol for symbol in SYMBOLS if re.search(rf"(?<![\w'’.-]){symbol}(?![\w-])", text)]
    if "Fmsy" in used and "F" in used:
        used.remove("F")
    meanings = "; ".join(SYMBOLS[symbol] for symbol in used)
    return SYMBOL_KEY.format(meanings=meanings) if used else ""
