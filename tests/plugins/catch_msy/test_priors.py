from fishstock import Priors, Stock, YearSeries, schaefer
from fishstock_catch_msy.priors import catch_msy_priors


def test_default_priors():
    catch = YearSeries(range(2000, 2008), [10, 20, 40, 80, 100, 90, 70, 60])
    priors = catch_msy_priors(Stock("x", catch, priors=Priors("medium")))
    assert priors.as_dict() == {
        "r": (0.2, 1),
        "k": (100, 5000),
        "start": (0.5, 0.9),
        "end": (0.3, 0.7),
    }
    falling = YearSeries(catch.year, catch.value[::-1])
    priors = catch_msy_priors(Stock("x", falling, priors=Priors("low", mid=(0.2, 0.5))))
    assert (priors.start, priors.end) == ((0.3, 0.6), (0.01, 0.4))
    assert priors.mid_year == schaefer.default_mid_year(falling)
