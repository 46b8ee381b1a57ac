"""Build the table with one row for each stock, for the terminal and the report's overview."""

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.report_blocks import Table
from fishstock.core.rounding import (
    MISSING,
    format_catch,
    format_estimate,
    format_number,
    format_ratio,
)
from fishstock.core.status import shown_words
from fishstock.report.number_wording import percent
from fishstock.report.status_wording import has_caveat

TEXT_COLUMNS = ("Stock", "Overfished", "Fished too hard", "Rests on")
CAPTIONS = {
    "Stock": "The status in the last year of each stock's data, with its chance.",
    "B/Bmsy": "B/Bmsy is the biomass over the level that gives the maximum sustainable yield.",
    "F/Fmsy": "F/Fmsy is the fishing pressure over the level that can be sustained.",
    "MSY (t)": "MSY is the maximum sustainable yield.",
}
STAR, STAR_NOTE = " *", "* See the caveat on the stock's first page."


def _rests_on(stock: StockAssessment, assessment: Assessment) -> str:
    status = stock.status
    if status.source == "accepted":
        return f"{assessment.title_of(status.basis or '')}, accepted"
    if status.given_range:
        return "assumption"
    if status.calibrated:
        data = "index" if status.evidence == "measured" else "catches"
        if status.overfishing_from == "given values":
            return f"{data}, given values"
        return f"{data}, lengths" if status.overfishing_from in ("lengths", "both") else data
    if status.overfishing_from:
        return status.overfishing_from
    if status.basis:
        return assessment.title_of(status.basis)
    return "no status" if stock.results else "failed"


def _answer(words: str | None, chance: float | None) -> str:
    if words is None:
        return MISSING
    return words if chance is None else f"{words}, {percent(chance)}"


def _cells(stock: StockAssessment, assessment: Assessment, interval: bool) -> dict[str, str]:
    status, catch = stock.status, stock.data.catch
    overfished, too_hard = shown_words(status)
    b_bmsy, f_fmsy = (stock.status_ratio(name) for name in ("b_bmsy", "f_fmsy"))
    with_msy = (r for r in (stock.basis, *stock.results) if r and "msy" in r.estimates)
    msy = next((result.estimates["msy"] for result in with_msy), None)
    return {
        "Stock": stock.name,
        "Overfished": _answer(overfished, status.p_below_bmsy),
        "Fished too hard": _answer(too_hard, status.p_overfishing),
        "Rests on": _rests_on(stock, assessment) + (STAR if has_caveat(stock) else ""),
        "B/Bmsy": format_ratio(b_bmsy.value if b_bmsy else None),
        "F/Fmsy": format_ratio(f_fmsy.value if f_fmsy else None),
        "MSY (t)": format_estimate(msy)
        if interval
        else format_number(msy.value if msy else None, 2),
        "Catch (t)": format_catch(catch.value[-1]) if catch and catch.value else MISSING,
        "Advice (t)": format_catch(stock.advice.catch) if stock.advice else MISSING,
    }


def overview_table(assessment: Assessment, interval: bool = False) -> Table:
    """Return the table without its empty columns, and if asked with the interval of MSY."""
    rows = [_cells(stock, assessment, interval) for stock in assessment.stocks]
    header = [name for name in rows[0] if any(row[name] != MISSING for row in rows)]
    caption = [CAPTIONS[name] for name in header if name in CAPTIONS]
    if any(map(has_caveat, assessment.stocks)):
        caption.append(STAR_NOTE)
    return Table(
        " ".join(caption),
        header,
        [[row[name] for name in header] for row in rows],
        text_columns=sum(name in TEXT_COLUMNS for name in header),
    )
