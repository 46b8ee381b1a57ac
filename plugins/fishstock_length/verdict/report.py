"""The table that compares the length methods in the report."""

from collections.abc import Iterator

from fishstock import Block, Estimate, Result, Section, StockAssessment, Table, format_ratio
from fishstock_length.life_history import NO_MATURITY

TITLES = {
    "catch-curve": "Catch curve",
    "lbspr": "LBSPR",
    "lbb": "LBB",
    "length-indicators": "Length indicators",
}
OTHER_MEASURES = {"spr": "SPR", "b_bmsy": "B/Bmsy", "l_mean_lfm": "Lmean/L(F=M)"}
LIMITS = {"spr": "target {target:g}", "b_bmsy": "limit 1", "l_mean_lfm": "limit 1"}
NONE = "–"


def ratio_text(estimate: Estimate | None) -> str:
    if estimate is None or estimate.low is None:
        return format_ratio(estimate.value if estimate else None)
    value, low, high = map(format_ratio, (estimate.value, estimate.low, estimate.high))
    return f"{value} ({low}{' to ' if estimate.low < 0 else '–'}{high})"


def _other_measure(result: Result) -> str:
    name = next((name for name in OTHER_MEASURES if name in result.estimates), None)
    if name is None:
        return "SPR needs maturity" if result.method == "lbspr" else NONE
    limit = LIMITS[name].format(target=result.settings.get("target", 0))
    return f"{OTHER_MEASURES[name]} {ratio_text(result.estimates[name])}; {limit}"


def _rows(result: Result, too_hard: bool) -> Iterator[list[str]]:
    title, year = TITLES[result.method], result.diagnostics.get("year")
    if year and result.series and len(next(iter(result.series.values())).x) > 1:
        title += f", {year}"
    other, f_m = result.diagnostics.get("other_pile") or {}, result.estimates.get("f_m")
    if other.get("differs"):
        side = "yes" if other["f_m"] > 1 else "no"
        sign = f"B/Bmsy {format_ratio(other['b_bmsy'])}; limit 1"
        own = "yes" if (result.value("f_m") or 0) > 1 else "no"
        yield [
            f"{title}, pile = {result.settings['pile']}",
            own,
            _other_measure(result),
            ratio_text(f_m),
        ]
        yield [f"{title}, pile = {other['pile']}", side, sign, format_ratio(other["f_m"])]
    else:
        yield [title, "yes" if too_hard else "no", _other_measure(result), ratio_text(f_m)]


def comparison_table(result: Result, stock: StockAssessment) -> Iterator[Block]:
    rows = [
        row
        for opinion in result.diagnostics.get("opinions", ())
        if (own := stock.result(opinion["method"]))
        for row in _rows(own, opinion["too_hard"])
    ]
    if len(rows) > 1:
        lbspr, caption = stock.result("lbspr"), "The length methods, with 95% intervals."
        if any("LBB" in row[0] for row in rows):
            caption += " LBB's are its own, and too narrow."
        if lbspr and lbspr.estimates and "spr" not in lbspr.estimates:
            caption += f" {NO_MATURITY}"
        yield Table(caption, ["Method", "F above M", "Other measure", "F/M"], rows, text_columns=3)


SECTION = Section("length-status", comparison_table)
