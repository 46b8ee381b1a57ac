"""Time from a change of prior to the redrawn result in the browser, against the command line.

    python benchmarks/app_redraw.py [ROUNDS]

The stock is the Namibian hake, from its catches alone, so that CMSY gives the status. In each round
the end prior's slider is moved to a new place. The browser's own clock runs from that key press
until the new sentences and all three figures have been painted. Then the study is downloaded, and
`fishstock assess --no-diagnostics --no-cache` is timed on it. Both must give the same advice.

It needs the extras `app` and `dev`, and Chromium on the PATH. The exit status is 1 if the ratio of
the medians is over a quarter.
"""

import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from fishstock import bundled
from fishstock.core.rounding import format_catch

FISHSTOCK = (sys.executable, "-m", "fishstock")
STUDY = """catch = "catch.csv"
column.ignore = "cpue"
select = ["Namibian hake"]

[stock."Namibian hake"]
resilience = "medium"
start = [0.7, 1.0]
end = [0.2, 0.6]
"""
MOST_RATIO = 0.25
WARM_UP_ROUNDS = 2
STOPWATCH = """() => {
  const result = document.getElementById("result");
  const pictures = () => [...result.querySelectorAll("img")].map((image) => image.src);
  const before = pictures();
  window.timed = new Promise((done) => {
    let start;
    addEventListener("keydown", (event) => (start = event.timeStamp), { once: true });
    new MutationObserver((_, observer) => {
      if (result.ariaBusy !== "false") return;
      observer.disconnect();
      const changed = pictures().filter((picture, at) => picture !== before[at]).length;
      requestAnimationFrame(() => setTimeout(() => done([performance.now() - start, changed])));
    }).observe(result, { attributeFilter: ["aria-busy"] });
  });
}"""


def redraw_seconds(page: Page) -> float:
    page.locator("[data-key=end]").get_by_label("High end, by slider").focus()
    page.evaluate(STOPWATCH)
    page.keyboard.press("ArrowRight")
    milliseconds, changed = page.evaluate("window.timed")
    if changed < 2:
        raise SystemExit("The figures of fishing pressure and biomass were not redrawn.")
    return float(milliseconds) / 1000


def command_seconds(page: Page, folder: Path) -> float:
    with page.expect_download() as download:
        page.get_by_role("link", name="Save the study").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        archive.extractall(folder)
    command = (*FISHSTOCK, "assess", "study.toml", "--no-diagnostics", "--no-cache", "-o", "r.json")
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    seconds = time.perf_counter() - start
    (stock,) = json.loads((folder / "r.json").read_bytes())["stocks"]
    shown = page.locator(".advice").inner_text()
    if stock["status"]["basis"] != "cmsy" or format_catch(stock["advice"]["catch"]) not in shown:
        raise SystemExit(f"The command line does not give the app's advice: {shown}")
    return seconds


def measure(address: str, folder: Path, rounds: int) -> list[tuple[float, float]]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1024, "height": 768})
        page.goto(f"{address}knowledge")
        page.locator("#result[aria-busy=false]").wait_for(timeout=600_000)
        every = range(WARM_UP_ROUNDS + rounds)
        times = [(redraw_seconds(page), command_seconds(page, folder)) for _ in every]
        browser.close()
    return times[WARM_UP_ROUNDS:]


def main(rounds: int = 9) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(bundled("reports", "demo", "catch.csv"), folder)
        (folder / "study.toml").write_text(STUDY)
        command = (*FISHSTOCK, "app", "study.toml", "--no-browser")
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as app:
            try:
                found = (re.search(r"http://\S+", line) for line in app.stdout or ())
                times = measure(next(filter(None, found))[0], folder / "saved", rounds)
            finally:
                app.terminate()
                app.communicate()
    redraws, commands = zip(*times, strict=True)
    for label, each in (("Redraw in the browser", redraws), ("Command line", commands)):
        print(f"{label:<22} {statistics.median(each):.2f} s ({min(each):.2f} to {max(each):.2f})")
    ratio = statistics.median(redraws) / statistics.median(commands)
    print(f"Ratio of the medians   {ratio:.2f}, in {rounds} rounds")
    return int(ratio > MOST_RATIO)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:2])))
