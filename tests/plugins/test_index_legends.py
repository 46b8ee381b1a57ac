"""Every index is in the legend, whatever its name."""

from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure

from fishstock import Index, Priors, Stock, YearSeries, assess
from fishstock_production.report.figures import draw_all_indices
from fishstock_spict.report.figures import draw_fit
from tests.status.test_one_story import made_up_stock


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "draw"), [("production", draw_all_indices), ("spict", partial(draw_fit, "b_bmsy"))]
)
def test_a_name_that_starts_with_an_underscore_is_shown(method, draw):
    made = made_up_stock(1, 30, True, False, None)
    noise = np.random.default_rng(0).lognormal(0, 0.1, 30)
    other = YearSeries(made.index.year, made.index.value * noise)
    indices = Index("_trawl", made.index), Index("longline", other)
    stock = Stock("Hake", made.catch, made.index, priors=Priors("medium"), indices=indices)
    (found,) = assess(stock, methods=[method], diagnostics=False, jobs=1).stocks
    ax = Figure().subplots()
    draw(next(result for result in found.results if result.method == method), ax)
    assert {"_trawl", "longline"} <= {text.get_text().strip() for text in ax.get_legend().texts}
