"""What was read, in forms that compare with `==`."""

import math


def by_year(series):
    pairs = zip(series.year.tolist(), series.value.tolist(), strict=True)
    return {year: None if math.isnan(value) else value for year, value in pairs}


def catches(study):
    return {stock.name: by_year(stock.catch) for stock in study.stocks}


def only(study):
    (stock,) = study.stocks
    return stock


def tally(stock):
    table = stock.lengths
    dates = [date and date.isoformat() for date in table.date]
    return table.midpoint.tolist(), dates, table.count.T.tolist()


def notes(study):
    return "\n".join([*study.notes, *(note for stock in study.stocks for note in stock.notes)])
