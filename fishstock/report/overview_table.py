"""Build the table with one row for each stock, for the terminal and the report's overview."""

from fishstock.core.assessment import Assessment, StockAssessment
from fishstock.core.report_blocks import Table
from fishstock.core.rounding import MISSING, format_catch, format_estimate, format_ratio
from fishstock.core.status import known_in_words
from fishstock.report.number_wording import percent

TEXT_COLUMNS = ("Stock", "Status", "Evidence", "Basis")


def _cells(stock: StockAssessment, assessment: Assessment) -> dict[str, str]:
    basis = stock.basis
    if basis is None:
        # Without a status, the first estimate of each kind is still worth showing.
        estimates = {n: e for r in reversed(stock.results) for n, e in r.estimates.items()}
        status = known_in_words(stock.status) if stock.results else "failed"
    else:
        estimates = basis.estimates
        if "e" in estimates:
            others = {n: e for r in stock.results for n, e in r.estimates.items() if n == "msy"}
            estimates = others | estimates
        firm = basis.is_firm and not stock.status.disagreement
        status = known_in_words(stock.status) + ("" if firm else " *")

    def ratio(name: str) -> str:
        return format_ratio(estimates[name].value) if name in estimates else MISSING

    catch, known = stock.data.catch, stock.status
    return {
        "Stock": stock.name,
        "Status": status,
        "Evidence": known.evidence or MISSING,
        "Basis": assessment.title_of(basis.method) if basis else MISSING,
        "B < Bmsy": MISSING if known.p_below_bmsy is None else percent(known.p_below_bmsy),
        "B/Bmsy": ratio("b_bmsy"),
        "F/Fmsy": ratio("f_fmsy"),
        "F/Z": ratio("e"),
        "MSY (t)": format_estimate(estimates.get("msy")),
        "Catch (t)": format_catch(catch.value[-1]) if catch and catch.value else MISSING,
        "Advice (t)": format_catch(stock.advice.catch) if stock.advice else MISSING,
    }


def overview_table(assessment: Assessment) -> Table:
    """Return the table, without the columns that are empty for every stock."""
    rows = [_cells(stock, assessment) for stock in assessment.stocks]
    header = [name for name in rows[0] if any(row[name] != MISSING for row in rows)]
    caption = "Status and catch in the last year of each stock's data."
    if "B < Bmsy" in header:
        caption += " B < Bmsy is the chance of an overfished stock."
    return Table(
        f"{caption} The ratios and MSY, with its 95% interval, are the basis's own estimates.",
        header,
        [[row[name] for name in header] for row in rows],
        text_columns=sum(name in TEXT_COLUMNS for name in header),
    )
