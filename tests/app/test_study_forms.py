"""The study as the forms edit it, without a server."""

import io
import tomllib
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import InputError, bundled, load_study
from fishstock.app.forms import advice, data, stock_questions
from fishstock.app.forms.method_settings import settings_fields
from fishstock.app.study.open_studies import OpenStudies
from fishstock.app.study.toml_values import get, put
from fishstock.app.study.uploaded_files import plain_name
from fishstock.core.study import stock_data
from fishstock.extension.registry import default_registry
from tests import made_up

CASES = sorted((Path(__file__).parents[1] / "readers" / "cases").iterdir())
STUDIES = sorted({*bundled("reports").glob("*/*.toml")} - {*bundled("reports").glob("pakistan/*")})
LENGTHS = bundled("reports", "knifefish", "length_frequency.csv").read_text()
CATCH = made_up.fished_down()


def table(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


PLAIN = table(year=CATCH.year, tonnes=CATCH.value)


class User(OpenStudies):
    def drop(self, **files):
        folder = self.new_folder()
        for name, content in files.items():
            content = content.encode() if isinstance(content, str) else content
            (folder / ".".join(name.rsplit("_", 1))).write_bytes(content)
        self.add_files(folder)

    @property
    def stocks(self):
        return self.workspace.reading.stocks

    def fields(self):
        workspace = self.workspace
        found = [field for card in data.cards(workspace) for field in card.fields]
        found += data.selection(workspace)
        for stock in self.stocks.values():
            found += stock_questions.form(workspace.values, stock).fields + advice.fields(
                workspace.values, stock
            )
        return found

    def answer(self, label, *texts, nth=0):
        """Returns why it was refused, if it was."""
        field = [field for field in self.fields() if label in field.label][nth]
        self.workspace.edit(field.id, field.edit(texts))
        return (
            self.workspace.refused[field.id].problem if field.id in self.workspace.refused else None
        )


@pytest.fixture
def user(tmp_path):
    (tmp_path / "studies").mkdir()
    return User(tmp_path / "studies")


def summary(study):
    stocks = [
        (s.name, stock_data(s), s.priors, s.known, s.settings, s.advice, s.faults.keys())
        for s in study.stocks
    ]
    return stocks, study.title, study.seed, study.settings, study.advice


@pytest.mark.slow
@pytest.mark.parametrize("path", [*CASES, *STUDIES], ids=lambda path: path.name)
def test_a_file_is_read_as_the_command_line_reads_it_and_its_download_opens_again(user, path):
    try:
        expected = summary(load_study(path))
    except InputError:
        expected = None
    user.open_path(path)
    ids = [field.id for field in user.fields()]
    assert len(set(ids)) == len(ids)
    if expected is None:
        assert user.workspace.reading.problem
        assert str(user.root) not in user.workspace.reading.problem
        return
    assert summary(user.workspace.reading.study) == expected
    assert all(card.rows and card.account for card in data.cards(user.workspace) if card.use.key)
    user.drop(study_zip=user.workspace.as_zip())
    assert summary(user.workspace.reading.study) == expected


def test_a_study_of_this_machine_is_copied_with_its_credit_and_left_untouched(user, tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        made_up.write_catches(tmp_path / folder / "catch.csv", [folder], years=20 + ord(folder) % 9)
    text = '# Data: the port.\nstock.a.catch = "a/catch.csv"\nstock.b.catch = "b/catch.csv"\n'
    (study := tmp_path / "mine.toml").write_text(text + 'report.templates = "a"')
    (warning,) = user.open_path(study)
    assert "does not use `templates`" in warning
    assert summary(user.workspace.reading.study) == summary(load_study(study))
    user.answer("recover", "low")
    assert (user.workspace.folder / "study.toml").read_text().startswith("# Data: the port.\n")
    assert study.read_text().startswith(text)


@pytest.mark.parametrize(
    ("label", "texts", "words"),
    [
        ("records began", ("20", "60"), "give biomass as a share of k"),
        ("records began", ("0,2", "0,6"), "with a decimal point"),
        ("records began", ("0.2", ""), "Give both ends"),
        ("records began", ("nan", "x"), "`start` cannot be"),
        ("Use only these years", ("1900", "1910"), "no catch in the chosen years"),
        ("pairs", ("many",), "cmsy.pairs cannot be 'many'"),
        ("Other catches to try", ("10, lots",), "`quotas` cannot be 'lots'"),
        ("Other catches to try", ("2,500",), "no comma in a number"),
        ("Only these rows", ("Zone=North",), "'Zone'"),
        ("Encoding", ("klingon",), "give an encoding such as"),
    ],
)
def test_a_bad_entry_is_refused_and_changes_nothing(user, label, texts, words):
    user.drop(cod_csv=PLAIN)
    before, revision = (user.workspace.folder / "study.toml").read_bytes(), user.workspace.revision
    assert words in user.answer(label, *texts, nth=-1 if label == "pairs" else 0)
    assert (user.workspace.folder / "study.toml").read_bytes() == before
    assert user.workspace.revision == revision
    assert user.answer(label, *[""] * len(texts), nth=-1 if label == "pairs" else 0) is None


def test_a_refused_entry_is_taken_once_another_makes_it_possible(user):
    user.drop(cod_csv=PLAIN)
    user.answer("Use only these years", "2000", "2019")
    user.answer("fished by then", "0.2", "0.6")
    assert "lies outside the catch years" in user.answer("A year in between", "1995")
    user.answer("Use only these years", "", "")
    assert user.workspace.refused == {}
    assert user.stocks["cod"].priors.mid_year == 1995


def test_answers_outlive_a_corrected_file_and_a_wrong_role(user):
    rows = {"year": [*CATCH.year] * 2, "tonnes": [*CATCH.value] * 2}
    names = ["Cod"] * len(CATCH) + ["Ling"] * len(CATCH)
    user.drop(catch_csv=table(stock=names, **rows))
    user.answer("recover", "low", nth=1)
    user.answer("Role of stock", "fleet")
    assert len(user.stocks) == 1
    assert "Ling" not in user.stocks  # the sum of both must not pass for the ling
    user.answer("Role of stock", "")
    assert user.stocks["Ling"].priors.resilience == "low"

    user.drop(catch_csv=table(stock=[name.replace("Ling", "Sole") for name in names], **rows))
    assert (list(user.stocks), list(user.workspace.set_aside)) == (["Cod", "Sole"], ["Ling"])
    user.drop(catch_csv=table(stock=names, **rows))
    assert user.stocks["Ling"].priors.resilience == "low"


def test_another_stock_s_file_inherits_nothing(user):
    user.drop(cod_csv=PLAIN)
    user.answer("Unit of the catch", "kg")
    user.answer("recover", "low")
    user.remove("cod.csv")
    assert (user.workspace.reading.problem, user.workspace.files) == ("", [])
    user.drop(ling_csv=PLAIN)
    assert user.stocks["ling"].priors.resilience is None
    assert user.stocks["ling"].catch.value[0] == CATCH.value[0]


def test_a_file_dropped_on_an_example_starts_a_new_study_and_the_last_can_come_back(user):
    user.open_example("index")
    user.drop(catch_csv=PLAIN)
    assert user.workspace.values == {"catch": "catch.csv"}
    user.start_again()
    user.start_again()
    user.reopen_previous()
    assert list(user.stocks) == ["catch"]
    assert len(list(user.root.iterdir())) == 2


def test_lengths_join_the_only_stock_and_can_be_given_to_another(user):
    user.drop(cod_csv=PLAIN)
    user.answer("recover", "low")
    user.drop(fish_csv=LENGTHS)
    assert user.stocks["cod"].has("lengths")
    user.answer("Name of the stock", "Knifefish", nth=1)
    cod, knifefish = user.stocks["cod"], user.stocks["Knifefish"]
    assert (cod.has("catch"), cod.has("lengths"), cod.priors.resilience) == (True, False, "low")
    assert (knifefish.has("catch"), knifefish.has("lengths")) == (False, True)


def test_a_second_catch_file_is_a_second_stock_once_the_user_says_so(user):
    user.drop(cod_csv=PLAIN)
    user.drop(ling_csv=table(year=CATCH.year, tonnes=CATCH.value * 2))
    assert user.workspace.unused_files == ["ling.csv"]
    user.answer("This file holds", "catch", nth=1)
    first = {name: stock.catch.value[0] for name, stock in user.stocks.items()}
    assert first == {"cod": CATCH.value[0], "ling": 2 * CATCH.value[0]}


def test_of_two_files_that_could_be_the_catches_neither_is_taken(user):
    user.drop(cod_csv=PLAIN, ling_csv=PLAIN)
    assert sorted(user.workspace.unused_files) == ["cod.csv", "ling.csv"]
    user.start_again()
    user.drop(cod_csv=PLAIN, fish_csv=LENGTHS)
    assert [(s.has("catch"), s.has("lengths")) for s in user.stocks.values()] == [(True, True)]


def test_removing_an_index_takes_its_roles_along(user):
    user.drop(cod_csv=PLAIN)
    user.answer("Role of tonnes", "catch")
    user.drop(cpue_csv=table(Year=CATCH.year, A=CATCH.value, B=CATCH.value[::-1]))
    user.answer("This file holds", "index", nth=1)
    user.answer("Role of A", "biomass")
    user.answer("Role of B", "cpue")
    user.answer("Which index", "B")
    user.remove("cpue.csv")
    assert user.workspace.values["file"] == {"cod.csv": {"column": ["catch=tonnes"]}}
    assert (user.stocks["cod"].faults, user.stocks["cod"].index) == ({}, None)


def test_a_column_of_species_splits_lengths_into_stocks_and_joins_them_again(user):
    lengths = [10 + n % 23 for n in range(200)]
    user.drop(fish_csv=table(species=["Cod", "Ling"] * 100, length=lengths))
    assert list(user.stocks) == ["Cod", "Ling"]
    user.answer("Role of species", "ignore")
    assert [stock.lengths.count.sum() for stock in user.stocks.values()] == [200]
    user.answer("Role of species", "stock")
    assert {n: s.lengths.count.sum() for n, s in user.stocks.items()} == {"Cod": 100, "Ling": 100}


def test_a_workbook_can_hold_catches_and_lengths(user):
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        pd.DataFrame({"Read me": ["From the port"]}).to_excel(writer, sheet_name="A", index=False)
        for name, text in (("B", PLAIN), ("C", LENGTHS)):
            pd.read_csv(io.StringIO(text)).to_excel(writer, sheet_name=name, index=False)
    user.drop(cod_xlsx=book.getvalue())
    user.answer("Another sheet holds", "lengths")
    assert user.stocks["cod"].has("catch")
    assert user.stocks["cod"].has("lengths")
    assert [card.rows.headings[0] for card in data.cards(user.workspace)] == [
        "year",
        "length_class",
    ]


def test_chosen_stocks_are_all_that_the_download_assesses(user):
    user.open_example("index")
    user.answer("The data hold 2 stocks", "Namibian hake")
    assert user.workspace.all_stock_names() == ["South Atlantic albacore", "Namibian hake"]
    with zipfile.ZipFile(io.BytesIO(user.workspace.as_zip())) as archive:
        saved = tomllib.loads(archive.read("study.toml").decode())
    assert saved["select"] == list(user.stocks) == ["Namibian hake"]
    assert len(saved["stock"]) == 2


def test_every_setting_s_default_can_be_typed_as_it_is_shown():
    registry = default_registry()
    for owner in (*registry.methods.values(), *registry.rules.values()):
        values = {}
        for field in settings_fields(owner.settings, {}, "Cod", ("table",), {}):
            shown = {"yes": "true", "no": "false"}.get(field.blank, field.blank)
            field.edit([shown]).apply(values)
        assert owner.settings(**values.get("table", {})) == owner.settings()


@given(st.text(min_size=1, max_size=30))
def test_any_name_of_a_file_stays_in_its_folder(given_name):
    try:
        name = plain_name(given_name)
    except InputError:
        return
    assert (Path("folder") / name).parent == Path("folder")
    assert name == plain_name(name)
    assert name[0] not in ".~"


@given(st.lists(st.sampled_from("abc"), min_size=1, max_size=4), st.integers())
def test_a_key_that_is_set_and_cleared_leaves_no_trace(keys, value):
    values = {"stock": {"Cod": {}}}
    put(values, ("stock", "Cod", *keys), value)
    assert get(values, ("stock", "Cod", *keys)) == value
    put(values, ("stock", "Cod", *keys), None)
    assert values == {"stock": {"Cod": {}}}


def test_a_fix_is_a_button_that_changes_only_its_own_file(user):
    user.drop(cod_csv=table(Year=CATCH.year, Alpha=CATCH.value, Omega=CATCH.value[::-1]))
    (question,) = data.alerts(user.workspace, None)
    assert "--" not in question.issue.message
    button = next(each for each in question.buttons if "fleets" in each.label)
    user.workspace.edit(button.id, button.edit([""]))
    user.answer("Unit of the catch", "kg")
    assert user.stocks["cod"].catch.value.sum() == pytest.approx(2 * CATCH.value.sum() / 1000)
    assert user.workspace.values["file"] == {
        "cod.csv": {"layout": "fleets-in-columns", "catch_unit": "kg"}
    }


def test_a_file_table_cannot_name_a_file_that_was_not_uploaded(user, tmp_path):
    (outside := tmp_path / "outside.csv").write_text(PLAIN)
    study = f"catch = 'cod.csv'\nfile.'cod.csv'.path = '{outside}'"
    with pytest.raises(InputError, match="was not uploaded"):
        user.drop(cod_csv=PLAIN, study_toml=study)
