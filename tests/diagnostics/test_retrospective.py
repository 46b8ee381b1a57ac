from dataclasses import replace

import numpy as np
import pytest

from fishstock import Method, Result, Series, YearSeries
from fishstock.diagnostics.retrospective import _last_year_rho, peel_stock, retrospective
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import Registry
from tests import made_up


def test_a_peel_is_compared_with_the_full_run_in_its_own_last_year():
    full = Series(x=[1, 2, 3, 4], value=[1, 2, 4, 8])
    peels = [Series(x=[1, 2, 3], value=[9, 9, 6]), Series(x=[1, 2], value=[9, 1.8])]
    assert _last_year_rho(full, peels) == pytest.approx((0.5 - 0.1) / 2)


@pytest.mark.parametrize("bias", [1.0, 1.3])
def test_rho_of_a_method_with_a_known_last_year_bias(bias):
    """The series is steep, so comparing any other pair of years would show."""

    def run(stock, settings, rng):
        values = 1.5 ** np.arange(len(stock.catch))
        values[-1] *= bias
        series = Series(x=stock.catch.year, value=values)
        return Result(series={"b_bmsy": series, "f_fmsy": series})

    chain = MethodChain(
        Registry([made_up.plugin(Method("toy", "", "", "", run, needs=("catch",)))])
    )
    stock = made_up.stock()
    found = retrospective(stock, chain.rerun(stock, "toy"), lambda s: chain.rerun(s, "toy"))
    assert [peel.last_year for peel in found.peels] == [2018, 2017, 2016, 2015, 2014]
    assert found.rho["b_bmsy"] == pytest.approx(bias - 1)


def test_a_peel_loses_later_data_and_priors_that_describe_them():
    index = YearSeries([2000, 2016, 2018], [3, 2, 1])
    stock = replace(made_up.stock(mid=(0.2, 0.6)), index=index, q_years=(2015, 2019))
    recent, older = peel_stock(stock, 2017, mid_year=2016), peel_stock(stock, 2015, mid_year=2016)
    assert (list(recent.index.year), recent.q_years) == ([2000, 2016], (2015, 2017))
    assert list(recent.catch.year) == list(range(1990, 2018))
    assert peel_stock(stock, 2016, mid_year=2016).priors.mid_year is None
    assert (recent.priors.mid, recent.priors.mid_year) == ((0.2, 0.6), 2016)
    assert (older.q_years, older.priors.mid, older.priors.end) == (None, None, stock.priors.end)
