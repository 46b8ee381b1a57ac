"""CMSY's runs on the recorded stocks. BSM's tests start from the same runs, so each is kept."""

from functools import cache

from fishstock.engine.method_chain import generator_for
from fishstock_cmsy.method import CMSY
from fishstock_cmsy.settings import CmsySettings
from tests import recorded


def recorded_stock(shared, name):
    return recorded.stocks(shared, "cmsy/cases_catch.csv", "cmsy/cases_id.csv")[name]


@cache
def run_cmsy(shared, name, edition, seed):
    rng = generator_for(seed, name, "cmsy")
    return CMSY.run(recorded_stock(shared, name), CmsySettings(edition=edition), rng)
