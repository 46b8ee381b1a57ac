"""Tell the report's reader what Gulland's MSY does and does not say."""

from collections.abc import Iterator

from fishstock import Block, Result, Section, StockAssessment, Text, format_estimate


def headline(result: Result, stock: StockAssessment) -> Iterator[Block]:
    msy, biomass = (format_estimate(result.estimates[name], True) for name in ("msy", "biomass"))
    catch = result.diagnostics["annual_catch"]
    if result.estimates["biomass"].source:
        basis = (
            f"It is half of Z times the biomass of {biomass}: a rule of thumb, not a safe catch."
        )
    else:
        basis = (
            f"It is only the annual catch of {catch:,g}\N{NO-BREAK SPACE}t divided "
            "by 2E, so it repeats the verdict on E. It is no second opinion, and no catch limit."
        )
    if result.diagnostics["catch_doubted"]:
        basis += (
            " That annual catch may be just the weight of the measured fish, or a thousand times "
            "it; if so, this MSY means nothing."
        )
    yield Text(f"Gulland's MSY is {msy}. {basis}")


def build(result: Result, stock: StockAssessment) -> Iterator[Block]:
    if "annual_stock" in result.estimates:
        share = result.value("u") or 0
        yield Text(
            f"The catch takes {share:.0%} (U) of the annual stock: all the fish present at "
            "the start of a year. The standing stock is their mean weight over the year, and so is "
            "smaller. MSY rests on the standing stock."
        )


SECTION = Section("gulland", build, headline)
