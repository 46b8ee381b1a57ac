"""Our R reference of SPiCT meets the package's recorded objectives."""

import numpy as np
import pytest

from benchmarks.spict_stocks import recorded_stock
from fishstock_spict.inputs import model_data
from fishstock_spict.r_reference import data_for_r
from tests.plugins.spict.recorded import CONVERGED, case

pytestmark = pytest.mark.r


@pytest.mark.parametrize("name", CONVERGED)
def test_the_objective_at_the_start_and_at_the_packages_fit(r, name):
    recorded = case(name)
    start, fitted = np.array(recorded["start"]["value"]), recorded["parameters"]["value"]
    data = data_for_r(model_data(*recorded_stock(recorded))[0])
    found = r("spict_objectives", data=data, shifts=np.array([0 * start, fitted - start]))
    assert found["start"] == pytest.approx(start, abs=1e-6)
    expected = [recorded["start"]["objective"], recorded["objective"]]
    assert found["objectives"] == pytest.approx(expected, abs=1e-4)
