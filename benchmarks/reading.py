"""Filter a made-up FAO bulk download to one country, beside `pandas.read_csv` on the same file.

    python benchmarks/reading.py [--rows 1000000]

Times are CPU seconds, the best of three, with the libraries already imported. Memory is the peak
of a fresh process. The exit status is 1 if a target is missed.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from fishstock import load_study

MOST_RATIO_TO_PANDAS = 1.2
MOST_MEGABYTES = 1000
MOST_GROWTH = 12  # for ten times the rows
COUNTRIES, YEARS, AREAS = 200, 50, ("27", "34", "51", "57")
COUNTRY = "Country 7"
DATA = "Capture_Quantity.csv"
# A child's peak starts from its parent's size, so a small process goes in between.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def write_download(folder: Path, rows: int) -> float:
    """Write the download, and return the tonnes that `COUNTRY` caught."""
    rng = np.random.default_rng(1)
    series = np.arange(rows) // YEARS
    country, species = series % COUNTRIES + 1, series // COUNTRIES
    tonnes = rng.lognormal(5, 2, rows).round(2)
    status = rng.choice(["A", "E", "O"], rows, p=[0.9, 0.09, 0.01])
    folder.mkdir()
    columns = {
        "COUNTRY.UN_CODE": np.char.zfill(country.astype(str), 3),
        "SPECIES.ALPHA_3_CODE": np.char.add("S", species.astype(str)),
        "AREA.CODE": np.array(AREAS)[species % len(AREAS)],
        "MEASURE": "Q_tlw",
        "PERIOD": 1973 + np.arange(rows) % YEARS,
        "VALUE": tonnes,
        "STATUS": status,
    }
    pd.DataFrame(columns).to_csv(folder / DATA, index=False)
    lists = {  # about as long as FAO's
        "COUNTRY": ("UN_Code", [(f"{n:03}", f"Country {n}") for n in range(1, 276)]),
        "SPECIES": ("3A_Code", [(f"S{n}", f"Species {n}") for n in range(13_500)]),
        "WATERAREA": ("Code", [(code, f"Area {code}") for code in AREAS]),
    }
    for name, (key, pairs) in lists.items():
        listing = pd.DataFrame(pairs, columns=[key, "Name_En"])
        listing.to_csv(folder / f"CL_FI_{name}_GROUPS.csv", index=False)
    return float(tonnes[(country == 7) & (status != "O")].sum())


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def measure(folder: Path, rows: int) -> tuple[float, float]:
    expected = write_download(folder, rows)
    stocks = load_study(folder, country=COUNTRY).stocks
    total = sum(np.nansum(stock.catch.value) for stock in stocks if stock.catch is not None)
    if not np.isclose(total, expected, rtol=1e-12):
        raise SystemExit(f"{total} t were read, and {expected} t written.")
    ours = seconds(lambda: load_study(folder, country=COUNTRY))
    theirs = seconds(lambda: pd.read_csv(folder / DATA))
    print(f"{rows:>10,} rows: load_study {ours:.2f} s, pandas.read_csv {theirs:.2f} s")
    return ours, theirs


def peak_megabytes(folder: Path) -> float:
    command = [sys.executable, "-m", "fishstock", "check", str(folder), "--country", COUNTRY]
    launch = [sys.executable, "-c", LAUNCHER, *command, "--interpolate"]
    peak = int(subprocess.run(launch, check=True, capture_output=True).stdout)
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as scratch:
        tenth, _ = measure(Path(scratch, "tenth"), rows // 10)
        ours, theirs = measure(Path(scratch, "whole"), rows)
        megabytes = peak_megabytes(Path(scratch, "whole"))
    figures = [
        ("Time against pandas.read_csv", ours / theirs, MOST_RATIO_TO_PANDAS),
        ("Peak memory, MB", megabytes, MOST_MEGABYTES),
        ("Time for ten times the rows", ours / tenth, MOST_GROWTH),
    ]
    for label, figure, target in figures:
        print(f"{label}: {figure:.2f} (at most {target}){'' if figure <= target else ' MISSED'}")
    return int(any(figure > target for _, figure, target in figures))


if __name__ == "__main__":
    sys.exit(main())
