import pickle

import pytest

from fishstock import InputError, MethodError, load_study
from fishstock_lbb.fit import prepare_lbb
from fishstock_lbb.settings import LbbSettings
from tests.plugins.length.recorded_runs import run


def read(tmp_path, id_row, heading="Stock,Linf.user,mm.user,Pile,Gears.user"):
    fish = {100: 5, 120: 40, 140: 90, 160: 70, 180: 0, 220: 30, 240: 12, 260: 6, 280: 2}
    rows = [f"Cod,2020,{mm},{n},{gear}" for mm, n in fish.items() for gear in ("OTB", "GN")]
    (tmp_path / "d.csv").write_text("\n".join(["Stock,Year,Length,CatchNo,Gear", *rows]))
    (tmp_path / "id.csv").write_text(f"{heading}\n{id_row}\n")
    return load_study(tmp_path / "d.csv", stocks=tmp_path / "id.csv").stocks[0]


def test_lbbs_files_keep_lower_edges_missing_rows_gears_and_millimetres(tmp_path):
    stock = pickle.loads(pickle.dumps(read(tmp_path, "Cod,350,TRUE,0,OTB")))
    problem = prepare_lbb(stock, LbbSettings(**stock.settings["lbb"]))
    assert (problem.given.linf, problem.settings.pile) == (35, 0)
    assert problem.rows[0].length.tolist() == [10, 12, 14, 16, 18, 22, 24, 26, 28]
    assert problem.rows[0].fish.tolist() == [5, 40, 90, 70, 0, 30, 12, 6, 2]
    with pytest.raises(MethodError, match="no gear 'PS'"):
        run("lbb", stock, gears="PS")


def test_a_stocks_own_settings_add_to_those_of_the_id_file(tmp_path):
    read(tmp_path, "Cod,35,FALSE,0,OTB")
    own = "[stock.Cod]\nlengths = 'd.csv'\n[stock.Cod.method]\nlbb.pile = 1\nlbspr.target = 0.3"
    (tmp_path / "s.toml").write_text(f'stocks = "id.csv"\n{own}')
    settings = load_study(tmp_path / "s.toml").stocks[0].settings
    assert (settings["lbb"]["linf"], settings["lbb"]["pile"]) == (35, 1)
    assert settings["lbspr"] == {"target": 0.3}


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Cod,35,FALSE,2,NA", "row 2, column 'Pile'"),
        ("Cod,35,maybe,0,NA", "neither TRUE nor FALSE"),
        ("Cod,big,FALSE,0,NA", "is not a number"),
        ("Cod,-3,FALSE,0,NA", "greater than 0"),
        ("Cod,35,FALSE,0,NA\nCod,36,FALSE,0,NA", "listed twice"),
    ],
)
def test_a_fault_in_the_id_file_is_placed(tmp_path, row, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, row)
