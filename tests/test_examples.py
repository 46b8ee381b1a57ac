import pytest

import fishstock
from fishstock import bundled


def test_the_national_total_has_the_published_mean_msy(shared):
    found = fishstock.assess(bundled("reports", "pakistan", "national.toml"), methods=["catch-msy"])
    sensitivity = found.stocks[0].diagnostics["sensitivity"]
    assert sum(run["listed"] and "estimates" in run for run in sensitivity["runs"]) == 4
    assert sensitivity["listed_mean_msy"] == pytest.approx(405_300, rel=0.02)


def test_the_five_stocks_of_raza_et_al_are_assessed(shared):
    study = bundled("reports", "pakistan", "raza.toml")
    found = fishstock.assess(study, methods=["cmsy"], diagnostics=False, jobs=1)
    assert [stock.status.basis for stock in found.stocks] == ["cmsy"] * 5
    assert found.stock("Parastromateus niger").basis.value("msy") == pytest.approx(2480, rel=0.06)
