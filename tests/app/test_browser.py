"""The app in headless Chromium at 1024 pixels, used as a person would use it."""

import re
import tomllib
import zipfile

import numpy as np
import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from fishstock import bundled
from fishstock.readers.files import MOST_BYTES
from tests import made_up
from tests.app.app_process import TIMEOUT, chromium, new_page, wait_for_result
from tests.cli.test_commands import cli
from tests.made_up import HOSTILE_NAME, pdf_text

pytestmark = pytest.mark.browser
expect.set_options(timeout=TIMEOUT * 1000)
CATCH = made_up.fished_down()
MARKUP = "<img src=x onerror=alert(1)>\"'"


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser, app):
    """No test may see a script fail, a dialog open, or a request go to another address."""
    page, faults, asked = new_page(browser), [], []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    page.on("request", lambda request: asked.append(request.url))
    page.goto(app.address)
    yield page
    page.context.close()
    assert faults == []
    assert asked
    assert [url for url in asked if not url.startswith((app.address, "data:"))] == []


def go(page, step):
    page.get_by_role("navigation").get_by_role("link", name=step).click()
    page.wait_for_url(re.compile(rf"/{step.lower()}(\?|$)"))
    check_page(page)


def check_page(page):
    """Nothing sticks out sideways, every picture shows, and every control has a name."""
    wait_for_result(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 1024
    page.evaluate(
        "Promise.all([...document.images].filter(i => i.checkVisibility()).map(i => i.decode()))"
    )
    nameless = "all => all.filter(c => !c.labels.length && !c.ariaLabel).map(c => c.outerHTML)"
    assert page.locator("input, select, textarea").evaluate_all(nameless) == []


def drop(page, path, **columns):
    if columns:
        pd.DataFrame(columns).to_csv(path, index=False)
    page.get_by_label("Choose files").set_input_files(path)
    check_page(page)


def enter(control, text):
    control.fill(text)
    control.press("Enter")
    wait_for_result(control.page)


def choose(control, label):
    control.select_option(label=label)
    wait_for_result(control.page)


def example(page, title="Catches alone"):
    page.get_by_role("button", name=title).click()
    go(page, "Knowledge")


def end_range(page):
    field = page.get_by_role("group", name=re.compile(r"had it been fished by \d"))
    return field, *(field.get_by_label(f"{end} end", exact=True) for end in ("Low", "High"))


def hold_next(page, address):
    """Keep the server's next answer from the page, whose title then becomes "held"."""
    held = []

    def hold(route):
        held.append((route, route.fetch(timeout=TIMEOUT * 1000)))
        page.evaluate("document.title = 'held'")

    page.route(address, hold, times=1)
    return held


def study_of(app):
    return tomllib.loads(app.saved()["study.toml"].decode())


def report_agrees_with_the_command_line(page, folder):
    """Download everything, and assess the study. Returns its keys, the estimates and the PDF."""
    go(page, "Result")
    shown = " ".join(page.locator(".verdict").inner_text().split())
    go(page, "Report")
    page.get_by_role("button", name="Make the report").click()
    expect(page.get_by_role("status")).to_have_text(re.compile("is ready|No report"))
    for name in ("The report", "The workbook", "The study"):
        with page.expect_download() as download:
            page.locator("#downloads").get_by_role("link", name=re.compile(f"^{name}")).click()
        download.value.save_as(folder / download.value.suggested_filename)
    with zipfile.ZipFile(folder / "study.zip") as archive:
        archive.extractall(folder / "unzipped")
    study = folder / "unzipped" / "study.toml"
    done = cli("assess", study, "--no-diagnostics", "--no-cache", "-o", folder / "again.xlsx")
    assert done.exit_code == 0, done.output
    books = (folder / "results.xlsx", folder / "again.xlsx")
    ours, again = (pd.read_excel(book, "estimates", engine="calamine") for book in books)
    pd.testing.assert_frame_equal(ours, again, check_exact=True)
    text = " ".join(pdf_text(folder / "report.pdf").split())
    assert shown in text
    return tomllib.loads(study.read_text(encoding="utf-8")), ours, text


def test_unknown_headings_and_an_awkward_name_become_a_report(page, tmp_path):
    boats = np.random.default_rng(1).integers(200, 400, len(CATCH))
    columns = {"Mwaka": CATCH.year, "Mavuno": CATCH.value * 1000, MARKUP: boats}
    drop(page, tmp_path / "uvuvi.csv", **columns)
    expect(page.get_by_text("needs your help")).to_be_visible()
    expect(page.get_by_role("columnheader").nth(2)).to_have_text(MARKUP)
    choose(page.get_by_label("Role of Mwaka"), "Year")
    choose(page.get_by_label("Role of Mavuno"), "Catch")
    choose(page.get_by_label("Unit of the catch"), "kg")
    enter(page.get_by_label("Name of the stock"), HOSTILE_NAME)
    expect(page.get_by_text(f"The last is {CATCH.value[-1]:,.0f} tonnes")).to_be_visible()

    go(page, "Knowledge")
    expect(page.locator(".stock")).to_have_text(HOSTILE_NAME)
    expect(page.get_by_text("still needs a resilience")).to_be_visible()
    page.get_by_label("Medium").check()
    start = page.get_by_role("group", name="when the records began")
    choose(start.get_by_label("Usual answers"), "Lightly")
    _, low, high = end_range(page)
    low.fill("0.25")
    enter(high, "0.6")
    expect(page.locator(".verdict")).to_contain_text("If biomass ended at")
    page.get_by_label("Where do your answers come from?").fill(f"Interviews {MARKUP}")

    study, estimates, text = report_agrees_with_the_command_line(page, tmp_path)
    priors = {"resilience": "medium", "start": [0.5, 0.9], "end": [0.25, 0.6]}
    assert study["stock"] == {HOSTILE_NAME: priors}
    assert set(estimates.stock) == {HOSTILE_NAME}
    assert "cmsy" in set(estimates.method)
    assert HOSTILE_NAME in text
    assert f"Source of the given values: Interviews {MARKUP}" in text

    enter(page.get_by_label("Title"), "Another title")
    expect(page.get_by_role("link", name=re.compile("^The report"))).to_have_count(0)


def test_the_knifefish_with_its_catch_curve_chosen_on_the_plot(page, tmp_path):
    drop(page, bundled("reports", "knifefish", "length_frequency.csv"))
    expect(page.get_by_text("718 fish")).to_be_visible()
    enter(page.get_by_label("Name of the stock"), "Clown knifefish")
    go(page, "Knowledge")
    given = {"(Linf)": "82.95", "(K)": "0.39", "Mean temperature": "21", "Catch in a year": "311.9"}
    for label, text in given.items():
        page.get_by_label(label).first.fill(text)
    for number in (3, 8):
        page.keyboard.press("Tab")
        wait_for_result(page)
        page.locator(f"circle[data-class='{number}']").click()
    wait_for_result(page)
    expect(page.locator("circle.used")).to_have_count(6)
    expect(page.get_by_label("Last class")).to_have_value("8")
    go(page, "Result")
    page.locator("summary", has_text="Catch curve").click()
    page.get_by_alt_text("Each sample's own catch curve").scroll_into_view_if_needed()
    check_page(page)

    study, estimates, text = report_agrees_with_the_command_line(page, tmp_path)
    stock = study["stock"]["Clown knifefish"]
    assert stock["method"] == {"catch-curve": {"classes": [3, 8]}}
    assert stock["known"] == {"linf": 82.95, "growth_k": 0.39}
    assert {"catch-curve", "gulland", "ypr"} <= set(estimates.method)
    assert "given by the user" in text


def test_a_question_is_answered_with_a_button(page, tmp_path):
    years = np.arange(2001, 2013)
    drop(page, tmp_path / "cod.csv", Year=years, Alpha=years % 7 + 40, Omega=years % 5 + 20)
    page.get_by_role("button", name="They are fleets of one stock").click()
    expect(page.get_by_text("Summed over: the columns")).to_be_visible()


def test_a_stock_with_two_indices(page, tmp_path):
    hake = pd.read_csv(bundled("reports", "demo", "catch.csv")).query("stock == 'Namibian hake'")
    survey = hake.cpue * 3 * np.random.default_rng(1).lognormal(0, 0.1, len(hake))
    drop(page, tmp_path / "hake.csv", year=hake.year, tonnes=hake.catch)
    drop(page, tmp_path / "indices.csv", Year=hake.year, Trawl=hake.cpue, Survey=survey.round(2))
    card = page.get_by_role("region", name="indices.csv")
    expect(card).to_contain_text("not used until you say")
    choose(card.get_by_label("This file holds"), "Indices, such as CPUE or a survey")
    expect(page.get_by_text("Please check:")).to_be_visible()
    choose(page.get_by_label("Which index is best"), "Survey")
    expect(page.get_by_text("Please check:")).to_have_count(0)
    go(page, "Knowledge")
    page.get_by_label("Medium").check()

    study, estimates, text = report_agrees_with_the_command_line(page, tmp_path)
    assert study["index"] == ["indices.csv"]
    assert {"bsm", "production"} <= set(estimates.method)
    assert "Trawl" in text
    assert "Survey" in text


def tab_to(page, control):
    for _ in range(80):
        page.keyboard.press("Tab")
        if control.evaluate("control => control === document.activeElement"):
            return
    raise AssertionError(f"Tab never reaches {control}")


def test_every_step_works_by_keyboard_alone(page, app, tmp_path):
    def press(control, key):
        tab_to(page, control)
        page.keyboard.press(key)
        wait_for_result(page)

    def onward(step):
        press(page.get_by_role("link", name=f"Next: {step}"), "Enter")
        page.wait_for_url(re.compile(step.lower()))
        wait_for_result(page)

    file = tmp_path / "odd.csv"
    pd.DataFrame({"Mwaka": CATCH.year, "Mavuno": CATCH.value, "Bei": CATCH.value[::-1]}).to_csv(
        file, index=False
    )
    with page.expect_file_chooser() as chooser:
        press(page.get_by_label("Choose files"), "Space")
    chooser.value.set_files(file)
    expect(page.get_by_text("needs your help")).to_be_visible()
    press(role := page.get_by_label("Role of Mavuno"), "c")
    expect(role).to_be_focused()
    onward("Knowledge")
    press(page.get_by_label("High", exact=True), "ArrowRight")
    field, low, high = end_range(page)
    assumed = [float(box.get_attribute("placeholder")) for box in (low, high)]
    press(slider := field.get_by_label("High end, by slider"), "ArrowLeft")
    expect(slider).to_be_focused()
    moved = [assumed[0], pytest.approx(assumed[1] - 0.01)]
    assert study_of(app)["stock"]["odd"] == {"resilience": "medium", "end": moved}
    onward("Result")
    press(page.locator("summary", has_text="Catch options"), "Enter")
    expect(page.get_by_text("The projections start from the status")).to_be_visible()
    onward("Report")
    press(page.get_by_role("button", name="Make the report"), "Enter")
    pdf = page.get_by_role("link", name=re.compile("^The report"))
    expect(pdf).to_be_visible()
    with page.expect_download() as download:
        press(pdf, "Enter")
    assert "Advice" in pdf_text(download.value.path())


def test_an_error_stands_beside_its_field_and_a_reload_loses_nothing(page, app, tmp_path):
    example(page)
    choose(page.get_by_label("Stock", exact=True), "Namibian hake")
    held = hold_next(page, "**/knowledge*")
    page.get_by_label("Low", exact=True).check()
    expect(page).to_have_title("held")
    field, low, high = end_range(page)
    low.fill("0.6")
    high.focus()
    ((route, answer),) = held
    route.fulfill(response=answer)  # it must spare the range that is half typed
    wait_for_result(page)
    enter(high, "0.3")
    note = page.get_by_label("Where do your answers come from?")
    note.press_sequentially("Half a thought")
    page.reload()
    wait_for_result(page)

    for name, content in app.saved().items():
        (tmp_path / name).write_bytes(content.replace(b'"low"', b'"low"\nend = [0.6, 0.3]'))
    words = cli("check", tmp_path / "study.toml").output.removeprefix("Error: ").strip()
    assert "reversed" in words
    expect(field.get_by_role("alert")).to_have_text(words)
    expect(page.get_by_text("This result does not use your entry")).to_be_visible()
    expect(low).to_have_value("0.6")
    expect(page.get_by_label("Low", exact=True)).to_be_checked()
    expect(note).to_have_value("Half a thought")
    go(page, "Report")
    expect(page.get_by_role("button", name="Make the report")).to_be_disabled()
    go(page, "Knowledge")
    enter(high, "0.9")
    expect(field.get_by_role("alert", include_hidden=True)).to_be_empty()
    assert study_of(app)["stock"]["Namibian hake"]["end"] == [0.6, 0.9]


def test_a_method_is_accepted_for_one_stock(page, app):
    example(page)
    go(page, "Result")
    choose(page.get_by_label("Accept a method's own result"), "CMSY")
    expect(page.locator("#result")).to_contain_text("The analyst accepted the result")
    assert [stock.get("accept") for stock in study_of(app)["stock"].values()].count("cmsy") == 1


def test_an_earlier_answer_never_replaces_a_later_one(page):
    example(page)
    held, verdict = hold_next(page, "**/findings*"), page.locator(".verdict")
    usual = end_range(page)[0].get_by_label("Usual answers")
    usual.select_option(label="Very heavily: little was left")
    expect(page).to_have_title("held")
    expect(page.locator("#result")).to_have_attribute("aria-busy", "true")
    choose(usual, "Lightly")
    later = verdict.inner_text()

    ((route, earlier),) = held
    assert later.splitlines()[0] not in earlier.json()["result"]
    assert "If biomass ended at" in earlier.json()["result"]
    page.evaluate(
        """() => {
          const json = Response.prototype.json;
          Response.prototype.json = function () {
            return json.call(this).finally(() => setTimeout(() => (document.title = "arrived")));
          };
        }"""
    )
    route.fulfill(response=earlier)
    expect(page).to_have_title("arrived")
    assert verdict.inner_text() == later


def test_the_result_follows_a_slider_while_it_is_dragged(page, app):
    example(page)
    field, _, high = end_range(page)
    slider = field.get_by_label("High end, by slider")
    box, verdict = slider.bounding_box(), page.locator(".verdict")

    def place(share):
        return box["x"] + 10 + (share - 0.01) / 0.99 * (box["width"] - 20), box["y"] + 16

    page.mouse.move(*place(float(slider.input_value())))
    page.mouse.down()
    page.mouse.move(*place(0.45), steps=30)
    wait_for_result(page)
    expect(verdict).to_contain_text("If biomass ended at")
    expect(verdict).to_contain_text("0.80 to 0.90 times")
    page.mouse.move(*place(0.1), steps=10)  # it pushes the low end along
    page.mouse.up()
    wait_for_result(page)
    expect(high).to_have_value("0.1")
    assert study_of(app)["stock"]["South Atlantic albacore"]["end"] == [0.09, 0.1]


def test_a_plugin_appears_by_itself_and_a_report_can_be_cancelled(page, app):
    example(page)
    page.get_by_text("Other known values").click()
    enter(page.get_by_label("landed_boxes"), "500")
    page.locator("summary", has_text="Box count").click()
    expect(page.get_by_text("Kilograms in one box.")).to_be_visible()
    expect(page.get_by_label("register_file")).to_have_count(0)
    enter(page.get_by_label("box_weight"), "-1")
    expect(page.get_by_text("boxes.box_weight cannot be -1")).to_be_visible()
    enter(page.get_by_label("box_weight"), "34.6")
    choose(page.get_by_label("stall"), "yes")
    go(page, "Result")
    page.locator("summary", has_text="Estimates and priors").click()
    expect(page.get_by_role("row", name="boxed")).to_contain_text("17")

    go(page, "Data")
    page.get_by_role("checkbox", name="South Atlantic albacore").check()
    go(page, "Report")
    before = set(psutil.Process(app.process.pid).children())
    page.get_by_role("button", name="Make the report").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    (making,) = set(psutil.Process(app.process.pid).children()) - before
    page.reload()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Make the report")).to_be_enabled()
    assert not making.is_running()
    assert app.ask("download/report.pdf").status == 404


def test_a_dropped_file_is_taken_and_one_too_large_is_refused(page, app, tmp_path):
    text = made_up.write_catches(tmp_path / "catch.csv").read_text()
    dragged = page.evaluate_handle(
        "t => { const d = new DataTransfer(); d.items.add(new File([t], 'a.csv')); return d }", text
    )
    page.locator("#drop").dispatch_event("drop", {"dataTransfer": dragged})
    expect(page.locator(".stock")).to_have_text("Bream")
    with (large := tmp_path / "large.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    drop(page, large)
    expect(page.get_by_text("large.csv: has 500,000,001 bytes")).to_be_visible()
    assert set(app.saved()) == {"a.csv", "study.toml"}
