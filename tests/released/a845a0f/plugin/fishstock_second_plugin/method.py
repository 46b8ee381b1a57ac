"""Depletion-corrected average catch (MacCall 2009).

    Y = ΣC / (n + Δ / (0.4 c M))

Part of the catch ΣC of n years was a windfall from lowering the biomass by a share Δ of its
unfished level. Y is the yearly catch that remains without it. c is Fmsy/M, and 0.4 is Bmsy/B0.
"""

import numpy as np
from fishstock import Estimate, Floats, Method, MethodError, Result, Settings, Stock
from pydantic import Field

BMSY_SHARE = 0.4  # Bmsy as a share of the unfished biomass
HIGHEST_M = 0.2  # per year; MacCall advises against the method above this
FEWEST_YEARS = 10


class MethodSettings(Settings):
    """Users change these with --set, or in the study file."""

    decline: float = Field(0.4, ge=0, le=1, description="Fall in biomass, as a share of unfished.")
    m: float = Field(0.2, gt=0, le=5, description="Natural mortality, if the stock has none.")
    m_sd: float = Field(0.5, ge=0, le=2, description="Sd of the log of natural mortality.")
    fmsy_m: float = Field(0.8, gt=0, le=2, description="Fmsy as a multiple of M.")
    draws: int = Field(2000, ge=100, le=1_000_000, description="Values of M to draw.")


def sustainable_catch(catch: Floats, m: Floats, decline: float, fmsy_m: float) -> Floats:
    """Y for each value of M."""
    return catch.sum() / (len(catch) + decline / (BMSY_SHARE * fmsy_m * m))


def run(stock: Stock, settings: MethodSettings, rng: np.random.Generator) -> Result:
    """Use no files and no other source of randomness than `rng`."""
    assert stock.catch is not None  # `needs` sees to that
    catch = stock.catch.value
    if (catch > 0).sum() < FEWEST_YEARS:
        raise MethodError(f"It needs {FEWEST_YEARS} years with a catch. Add earlier years.")
    own = stock.quantity("m")  # given under `known`, or estimated by an earlier method
    m = own.value if own else settings.m
    warnings = [] if own else [f"M is assumed to be {m:g}. Give the stock's own under `known`."]
    if m > HIGHEST_M:
        warnings.append(f"With M above {HIGHEST_M} the correction is small and unreliable.")
    drawn = m * rng.lognormal(0, settings.m_sd, settings.draws)
    yields = sustainable_catch(catch, drawn, settings.decline, settings.fmsy_m)
    return Result(
        estimates={"sustainable_catch": Estimate.from_draws(yields, "t")},
        warnings=warnings,
        labels={"sustainable_catch": "Sustainable catch"},
        diagnostics={"m": m},
    )


METHOD = Method(
    name="second-plugin",
    title="Second plugin",
    summary="The average catch, less the part that came from fishing the stock down.",
    citation="MacCall, A. D. (2009). Depletion-corrected average catch: a simple formula for "
    "estimating sustainable yields in data-poor situations. ICES J. Mar. Sci. 66, 2267-2271.",
    run=run,
    settings=MethodSettings,
    needs=("catch",),
    uses=("m",),
    provides=("sustainable_catch",),
)
