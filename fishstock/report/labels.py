"""The report's fixed words: names of estimates and priors, and the glossary."""

ESTIMATES = {
    "msy": "MSY",
    "allowable_catch": "Allowable catch, 0.9 MSY",
    "r": "r, growth rate",
    "k": "k, unfished biomass",
    "q": "q, catchability",
    "b_msy": "Bmsy",
    "f_msy": "Fmsy",
    "biomass": "Biomass",
    "b_bmsy": "B/Bmsy",
    "f_fmsy": "F/Fmsy",
    "a": "a, length-weight factor",
    "b": "b, length-weight exponent",
    "linf": "Linf, asymptotic length",
    "winf": "Winf, asymptotic weight",
    "m_k": "M/K",
    "m_error": "Error of M, as a share",
    "linf_error": "Error of Linf, as a share",
    "growth_k": "K, growth rate of a fish",
    "t0": "t0, age at length zero",
    "phi_prime": "φ′, growth performance",
    "z": "Z, total mortality",
    "m": "M, natural mortality",
    "f": "F, fishing mortality",
    "e": "E = F/Z, exploitation ratio",
    "l50": "L50, length at first capture",
    "lc": "Lc, length at first capture",
    "lr": "Lr, length at recruitment",
    "tr": "tr, age at recruitment",
    "tc": "tc, age at first capture",
    "tmax": "tmax, greatest age",
    "f_max": "Fmax",
    "f_01": "F0.1",
    "e_max": "Emax",
    "e_01": "E0.1",
    "e_05": "E0.5",
}

# The units of values that the user gives under `known`.
UNITS = {
    **dict.fromkeys(("msy", "k", "b_msy", "biomass"), "t"),
    **dict.fromkeys(("r", "growth_k", "z", "m", "f", "f_max", "f_01"), "per year"),
    **dict.fromkeys(("linf", "l50", "lc", "lr"), "cm"),
    **dict.fromkeys(("t0", "tr", "tc", "tmax"), "years"),
    "winf": "g",
}

PRIORS = {
    "r": "r (per year)",
    "k": "k (t)",
    "start": "B/k in the first year",
    "mid_year": "Mid year",
    "mid": "B/k in the mid year",
    "end": "B/k at the end",
    "q": "q",
}

# Each entry has a term, an estimate and the term's meaning. The term is printed only if the
# results have that estimate, or always if it is None.
GLOSSARY = (
    (
        "MSY",
        "msy",
        "Maximum sustainable yield: the largest catch that a stock can give year after year.",
    ),
    (
        "B, Bmsy",
        "b_bmsy",
        "Biomass, the weight of the stock; and the biomass that gives MSY. That is half of the "
        "unfished one on Schaefer's curve, 37% of it on Fox's, and any share on Pella and "
        "Tomlinson's. "
        "At or above Bmsy a stock is healthy; under it, overfished; under half of it, "
        "strongly overfished, and outside safe biological limits; under a fifth of it, collapsed.",
    ),
    (
        "F, Fmsy",
        "f_fmsy",
        "Fishing pressure, the share of the stock caught in a year; and the pressure that gives "
        "MSY. F above Fmsy is overfishing. Some methods lower Fmsy for a stock under half of "
        "Bmsy, as it then produces fewer young.",
    ),
    (
        "r, k",
        "r",
        "How fast the stock can grow, and its biomass when unfished. On Schaefer's curve, MSY is "
        "rk/4.",
    ),
    (
        "Prior",
        "r",
        "A range that a method is told to assume. A default prior comes from a general rule, not "
        "from knowledge of the stock.",
    ),
    (
        "Chance",
        None,
        "From 90% a claim is very likely, and from 60% likely. Up to 40% it is unlikely, and up to "
        "10% very unlikely. Between 40% and 60% the data cannot tell. Results from earlier "
        'versions say "probably" from 75%.',
    ),
    (
        "Interval",
        None,
        "The figures in brackets are 95% intervals. Those of a tested status allow for the errors "
        "made on other stocks. A method's own hold only if its priors and its model are right.",
    ),
    (
        "Index, CPUE",
        "q",
        "A yearly figure that is taken to rise and fall with the stock, such as the catch "
        "per unit of effort.",
    ),
    (
        "Kobe plot",
        "f_fmsy",
        "Fishing pressure against biomass. The lower right quadrant is the aim.",
    ),
    (
        "Retrospective",
        "f_fmsy",
        "Reruns that each leave out one more final year (a peel). Mohn's rho is their mean "
        "relative difference from the full run.",
    ),
    (
        "Z, M, E",
        "z",
        "The rate at which fish die from all causes, and from natural causes; and the share of "
        "deaths due to fishing. E above 0.5 is overfishing, by Gulland's rule.",
    ),
    (
        "Linf, K",
        "linf",
        "The length that fish grow towards, and how fast they approach it.",
    ),
    (
        "SPR",
        "spr",
        "Spawning potential ratio: the share of an unfished stock's eggs that fishing leaves. The "
        "usual target is 0.4.",
    ),
    (
        "Fmax, F0.1",
        "f_01",
        "The fishing mortality that gives the most yield from each young fish; and a more "
        "cautious one, where more effort adds a tenth of what it does in an unfished stock.",
    ),
)
