"""The method `lbb`: each year's fit, and the stock's status over the years."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from fishstock import Estimate, Floats, Method, MethodError, Result, Stock, format_ratio
from fishstock.sampling import ROUGH
from fishstock_lbb.fit import LbbData, LbbYearFit, prepare_lbb
from fishstock_lbb.model.per_recruit import at_msy
from fishstock_lbb.model.priors import half_peak
from fishstock_lbb.settings import LbbSettings
from fishstock_length.exploitation import e_from_f_m
from fishstock_length.inputs import length_table
from fishstock_length.verdict.basis import fail_only_if_basis, gives_status
from fishstock_length.verdict.sample_caveats import SampleCaveats, sample_caveats
from fishstock_length.years import yearly_series

LABELS = {
    "f_m": "F/M",
    "b_b0": "B/B0, of the biomass that the gear can catch",
    "m_k": "M/K",
    "z_k": "Z/K",
    "gill_mean": "Length that the gill net catches best",
    "l_opt": "Lopt, length of a year class's greatest biomass",
    "lc_opt": "Lc_opt, first capture for the best yield",
    "bmsy_b0": "Bmsy/B0",
}
SMOOTHED_YEARS = 3
# The script's limits for a year with a trawl. Lc is over its median so far.
Z_K_RANGE, LEAST_Z_OVER_M, M_K_RANGE, LC_RANGE = (0.9, 25), 0.9, (0, 7), (0.4, 1.8)
MOST_B_B0 = 1.1
LBB_ALONE_CAVEAT = (
    "LBB alone is a rough guide, as it has to guess how the fish grow and die. "
    "Give linf and m_k under `known`, and run all the methods."
)


def _require_plausible(fit: LbbYearFit, earlier: list[LbbYearFit]) -> None:
    m_k, lc = (np.median([f.median(name) for f in (*earlier, fit)]) for name in ("m_k", "centre"))
    for label, value, (low, high) in (
        ("Z/K", fit.median("z_k"), (max(Z_K_RANGE[0], LEAST_Z_OVER_M * m_k), Z_K_RANGE[1])),
        ("M/K", fit.median("m_k"), M_K_RANGE),
        ("Lc", fit.median("centre"), abs(lc) * np.array(LC_RANGE)),
    ):
        if not low <= value <= high:
            raise MethodError(
                f"Its {label} of {value:.3g} lies outside {low:.3g} to {high:.3g}, so its lengths "
                "do not suit LBB. Cut off a peak of young fish with lbb.l_cut, or check Linf."
            )


def _fit_years(data: LbbData, rng: np.random.Generator) -> tuple[dict[int, LbbYearFit], list[str]]:
    """Return the fits of the years that suit LBB, by index, and why the others do not."""
    settings, left_out = data.settings, []
    fits: dict[int, LbbYearFit] = {}
    for index, year in enumerate(data.years):
        try:
            fit = data.fit(index, settings.pile, settings.plan, rng)
            if not settings.gill_net:
                _require_plausible(fit, list(fits.values()))
            fits[index] = fit
        except MethodError as error:
            left_out.append(f"{year.name} is left out of LBB. {error}")
    if not fits:
        raise MethodError(left_out[-1])
    return fits, left_out


def moving_average(values: Floats) -> Floats:
    """Return the mean of each year and the two before it, if there are three years or more."""
    if len(values) < SMOOTHED_YEARS:
        return values
    ends = range(1, len(values) + 1)
    return np.array([values[max(end - SMOOTHED_YEARS, 0) : end].mean(axis=0) for end in ends])


def reference_levels(data: LbbData, yearly: dict[str, Floats]) -> dict[str, float]:
    """Return Lopt, Lc_opt, L(F=M) and the levels at MSY, from yearly (low, median, high)."""
    gill_net = data.settings.gill_net
    medians = {name: float(np.median(triples[:, 1])) for name, triples in yearly.items()}
    linf, m_k, f_m = medians["linf"], medians["m_k"], medians["f_m"]
    l_opt = linf * float(np.median(3 / (3 + yearly["m_k"][:, 1])))
    lengths = np.unique(np.concatenate([rows.length for rows in data.rows]))
    bmsy_b0, y_r = at_msy(lengths, medians, l_opt, gill_net)
    lc = half_peak(data.rows[-1]) if gill_net else medians["centre"]
    return {
        "l_opt": l_opt,
        "lc_opt": linf * (2 + 3 * f_m) / ((1 + f_m) * (3 + m_k)),
        "l_f_equals_m": (2 * lc * m_k + linf) / (2 * m_k + 1),
        "bmsy_b0": bmsy_b0,
        "y_r_at_msy": y_r,
    }


def _yearly_summaries(fits: list[LbbYearFit]) -> dict[str, Floats]:
    return {name: np.array([fit.summary[name] for fit in fits]) for name in fits[0].summary}


def _estimate(triple: Floats, unit: str = "") -> Estimate:
    return Estimate(low=triple[0], value=triple[1], high=triple[2], unit=unit)


def _status(yearly: dict[str, Floats], bmsy_b0: float) -> dict[str, Estimate]:
    f_m, b_b0 = (moving_average(yearly[name])[-1] for name in ("f_m", "b_b0"))
    return {"b_bmsy": _estimate(b_b0 / bmsy_b0), "f_m": _estimate(f_m), "b_b0": _estimate(b_b0)}


def _verdict(status: dict[str, Estimate]) -> tuple[bool, bool]:
    return (status["f_m"].value or 0) > 1, (status["b_bmsy"].value or 0) < 1


def _status_with_other_pile(
    data: LbbData,
    indices: list[int],
    own: dict[str, Estimate],
    bmsy_b0: float,
    rng: np.random.Generator,
) -> dict[str, Any]:
    """Return the status with the full pile-up correction or, if that was used, without any."""
    pile = 0 if data.settings.pile == 1 else 1
    last = indices[-SMOOTHED_YEARS:] if len(indices) >= SMOOTHED_YEARS else indices[-1:]
    with suppress(MethodError):
        status = _status(
            _yearly_summaries([data.fit(index, pile, ROUGH, rng) for index in last]), bmsy_b0
        )
        values = {name: status[name].value for name in ("f_m", "b_bmsy")}
        return {"pile": pile, "differs": _verdict(status) != _verdict(own)} | values
    return {}


def _pile_remark(estimates: dict[str, Estimate], other: dict[str, Any], pile: int) -> Iterator[str]:
    f_m, b_bmsy = estimates["f_m"].value, estimates["b_bmsy"].value
    if other.get("differs"):
        yield (
            f"LBB's verdict turns on the pile-up correction. With pile = {pile}, F/M is "
            f"{format_ratio(f_m)} and B/Bmsy {format_ratio(b_bmsy)}; with pile = {other['pile']}, "
            f"they are {format_ratio(other['f_m'])} and {format_ratio(other['b_bmsy'])}. Only "
            "pile = 1 allows for the slower growth of large fish; the others understate fishing."
        )


def _catch_indicators(fit: LbbYearFit, lm50: float | None, gill_net: bool) -> dict[str, float]:
    length, share = fit.rows.length, fit.rows.fish
    caught = length >= min(half_peak(fit.rows) if gill_net else fit.median("centre"), length[-1])
    found = {"l_mean": float(np.average(length[caught], weights=share[caught]))}
    return found | ({"mature_share": share[length > lm50].sum() / share.sum()} if lm50 else {})


def _series(fits: list[LbbYearFit], stock: Stock, settings: LbbSettings) -> dict[str, Any]:
    years, yearly = [fit.year for fit in fits], _yearly_summaries(fits)
    yearly |= {f"{name}_smoothed": moving_average(yearly[name]) for name in ("f_m", "b_b0")}
    names = ("gill_mean", "gill_sd") if settings.gill_net else ("lc", "alpha")
    yearly |= dict(zip(names, (yearly.pop("centre"), yearly.pop("shape")), strict=True))
    lm50 = settings.lm50 or stock.known.get("lm50")
    plain = [_catch_indicators(fit, lm50, settings.gill_net) for fit in fits]
    series = {name: yearly_series(years, x[:, 1], x[:, ::2]) for name, x in yearly.items()}
    return series | {
        name: yearly_series(years, [each[name] for each in plain]) for name in plain[0]
    }


def run(stock: Stock, settings: LbbSettings, rng: np.random.Generator) -> Result:
    """Estimate F/M and relative biomass from each year's lengths by LBB (Froese et al. 2018).

    The numbers at length fall as N_j = N_{j−1} ((Linf − L_j) / (Linf − L_{j−1}))^ζ, where ζ = M/K +
    (F/K) S_j and S is the gear's selection. `kernel` has the likelihood.

    Args:
        stock: It has lengths in cm. Its Linf (cm) and M/K set the priors, if it has them.
        settings: The years, the gear, the priors, the pile-up correction and the sampler's
            settings.
        rng: It drives the sampler.

    Returns:
        B/Bmsy, B/B0, F/M, Z/K, M/K, Linf and Lc (cm), and their series by year.
    """
    data = prepare_lbb(stock, settings)
    fit_by_index, left_out = _fit_years(data, rng)
    fits = list(fit_by_index.values())
    yearly, last = _yearly_summaries(fits), fits[-1]
    levels = reference_levels(data, yearly)
    estimates = _status(yearly, levels["bmsy_b0"])
    centre = "gill_mean" if settings.gill_net else "lc"
    for name, own, unit in (
        ("linf", "linf", "cm"),
        (centre, "centre", "cm"),
        ("z_k", "z_k", ""),
        ("m_k", "m_k", ""),
    ):
        estimates[name] = _estimate(np.median(yearly[own], axis=0), unit)
    estimates |= {name: Estimate(value=levels[name], unit="cm") for name in ("l_opt", "lc_opt")}
    estimates["bmsy_b0"] = Estimate(value=levels["bmsy_b0"])
    other = {}
    if not settings.gill_net:
        other = _status_with_other_pile(data, [*fit_by_index], estimates, levels["bmsy_b0"], rng)
    remark = list(_pile_remark(estimates, other, settings.pile))
    worst = min((fit.fit for fit in fits), key=lambda fit: (fit.converged, min(fit.ess.values())))
    linf, midpoint = data.overall.linf.mean, length_table(stock).midpoint
    sample = SampleCaveats([], [])
    if not settings.gill_net:
        sample = sample_caveats(stock, midpoint, last.year.catch, linf)
    caveats = list(sample.new)
    if last.year is not data.years[-1]:
        caveats.append(f"LBB has no answer for {data.years[-1].name}; it shows an earlier year.")
    if (estimates["b_b0"].value or 0) > MOST_B_B0:
        caveats.append("LBB finds more biomass than in an unfished stock. Check Linf and M/K.")
    if (estimates["f_m"].low or 0) < 0:
        caveats.append("LBB's M/K comes too near 0 for F/M to mean anything. Set lbb.m_k.")
    caveats += worst.caveats("LBB", "the lengths")
    doubts = [*dict.fromkeys([*sample.raised, *caveats])]
    if settings.pile == 1:
        warnings = remark + left_out
    else:
        caveats += remark
        warnings = left_out
    is_basis = gives_status(stock, "lbb")
    if is_basis:
        estimates["e"] = e_from_f_m(estimates["f_m"], "LBB's F/M")
        caveats.append(LBB_ALONE_CAVEAT)
    return Result(
        estimates=estimates,
        status_rank=int(is_basis),
        series=_series(fits, stock, settings),
        labels=LABELS,
        firmness="doubtful",  # its intervals mostly repeat the prior of M/K
        caveats=caveats,
        warnings=warnings,
        checks=[worst.check("LBB")],
        diagnostics=worst.diagnostics()
        | levels
        | {
            "year": last.year.number,
            "other_pile": other,
            "doubts": doubts if is_basis else sample.raised,
            "linf_prior": linf,
            "m_k_prior": data.priors(max(fit_by_index)).m_k.mean,
            "length": last.rows.length[1:],
            "observed": last.rows.fish[1:],
            "fitted": last.fitted,
        },
    )


LBB = Method(
    name="lbb",
    title="LBB",
    summary="Fits growth, selection and mortality to each year's lengths at once, and works out "
    "from them the share of the unfished biomass that is left.",
    citation="Froese, R. et al. (2018). A new approach for estimating stock status from length "
    "frequency data. ICES Journal of Marine Science 75: 2004–2015.",
    run=fail_only_if_basis("lbb", run),
    settings=LbbSettings,
    needs=("lengths",),
    # Naming Linf or M here would run ELEFAN, and ask for a temperature, for LBB's own files.
    uses=("m_k", "lm50"),
)
