"""The priors of Catch-MSY: the user's ranges, else the defaults of Martell & Froese (2013)."""

from fishstock import Range, Stock, schaefer

R_BY_RESILIENCE: dict[str, Range] = {
    "high": (0.6, 1.5),
    "medium": (0.2, 1.0),
    "low": (0.05, 0.5),
    "very low": (0.015, 0.1),
}
K_TIMES_MAX_CATCH = 50


def catch_msy_priors(stock: Stock) -> schaefer.SchaeferPriors:
    catch, given = schaefer.catch_of(stock), stock.priors
    most = float(catch.value.max())
    first, last = catch.value[[0, -1]] / most
    return schaefer.SchaeferPriors(
        r=schaefer.growth_range(given, R_BY_RESILIENCE),
        k=given.k or (most, K_TIMES_MAX_CATCH * most),
        start=given.start or ((0.5, 0.9) if first < 0.5 else (0.3, 0.6)),
        mid_year=(given.mid_year or schaefer.default_mid_year(catch)) if given.mid else None,
        mid=given.mid,
        end=given.end or ((0.3, 0.7) if last > 0.5 else (0.01, 0.4)),
    )
