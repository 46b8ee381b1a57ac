from dataclasses import replace

from fishstock.advice.data_to_collect import next_data
from fishstock.core.status import Status
from fishstock.testing import example_stock


def test_the_data_that_would_help_most():
    whole = example_stock()
    cases = {
        "an index of abundance": (replace(whole, index=None), Status()),
        "reaches the last catch": (whole, Status(index_shortfall="It is old.")),
        "a survey of the stock's biomass": (whole, Status()),
        "samples of fish lengths": (replace(whole, index_kind="biomass", lengths=None), Status()),
        "ages of the fish": (replace(whole, index_kind="biomass"), Status()),
        "growth from aged": (replace(whole, catch=None), Status()),
        "natural mortality": (
            replace(whole, catch=None, known={"linf": 1, "growth_k": 1}),
            Status(overfishing_words="likely"),
        ),
        "yearly catches with": (
            replace(whole, catch=None, known={"linf": 1, "growth_k": 1}),
            Status(overfishing_words="very likely"),
        ),
    }
    for words, case in cases.items():
        assert words in next_data(*case)
