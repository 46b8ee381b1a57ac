"""The one piece of data that would most improve an assessment."""

from fishstock.core.joined_index import FEWEST_YEARS
from fishstock.core.status import Status
from fishstock.core.stock import Stock


def next_data(stock: Stock, status: Status) -> str:
    """Name the data to collect next. An index is worth most, then a survey, then lengths."""
    if not stock.has("catch"):
        if not stock.has("lengths"):
            return "yearly catches, without which no catch limit can be worked out"
        if "linf" not in stock.known or not {"growth_k", "m_k"} & set(stock.known):
            return "the stock's growth from aged or tagged fish, as lengths alone fix it poorly"
        if (
            status.overfishing_words not in ("very likely", "very unlikely")
            and "m_error" not in stock.known
        ):
            return "the stock's natural mortality M, measured and given with its error"
        return "yearly catches with the fishing effort, which would allow a catch limit"
    if "index" in stock.faults:
        return "a corrected index, as the present one cannot be read"
    if status.index_shortfall:
        return f"an index that has {FEWEST_YEARS} years and reaches the last catch"
    if not stock.all_indices:
        return (
            f"an index of abundance for the last {FEWEST_YEARS} years or more, such as the catch "
            "per unit of effort or a survey"
        )
    if all(index.kind == "cpue" for index in stock.all_indices):
        return "a survey of the stock's biomass, to set the scale and to check the catch rates"
    if not stock.has("lengths"):
        return "yearly samples of fish lengths, as a second sign of fishing pressure"
    return "the ages of the fish in the catch, which would allow a full assessment"
