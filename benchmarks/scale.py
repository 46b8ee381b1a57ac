"""How time and peak memory grow when a study has ten times the stocks, and how fast --help starts.

    python benchmarks/scale.py CATCH_FILE ID_FILE

The files are in the CMSY layout. The larger study repeats each stock under ten names, so each copy
has its own random numbers. Both run as the whole command, without diagnostics or the cache.
"""

import argparse
import contextlib
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import psutil

COPIES = 10
STARTS = 30
FISHSTOCK = [sys.executable, "-m", "fishstock"]


def measure(command: list[str]) -> tuple[float, float]:
    """Run a command, and return its seconds and the most megabytes resident in any one process."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, *(p.memory_info().rss for p in [process, *process.children(True)]))
        time.sleep(0.05)
    if process.returncode not in (0, 1):
        raise SystemExit(f"{' '.join(command)} failed with status {process.returncode}")
    return time.perf_counter() - start, peak / 1e6


def write_copies(source: Path, copies: int, folder: Path) -> str:
    """Write a copy of the table with each stock under several names, and return its path."""
    table = pd.read_csv(source, dtype=str, keep_default_na=False, encoding="cp1252")
    table = table.loc[:, ~table.columns.str.startswith("Unnamed")]
    parts = [table.assign(Stock=table.Stock.str.strip() + f" {copy}") for copy in range(copies)]
    target = folder / f"{copies}-{source.name}"
    pd.concat(parts).to_csv(target, index=False)
    return str(target)


def start_ratio() -> float:
    """Return the time of `--help` divided by that of a bare Python start."""
    times: list[list[float]] = [[], []]
    for _ in range(STARTS):
        for taken, command in zip(
            times, ([*FISHSTOCK, "--help"], [sys.executable, "-c", ""]), strict=True
        ):
            start = time.perf_counter()
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            taken.append(time.perf_counter() - start)
    return statistics.median(times[0]) / statistics.median(times[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catch", type=Path)
    parser.add_argument("ids", type=Path)
    files = parser.parse_args()
    print(f"--help takes {start_ratio():.1f} times a bare Python start (target: at most 10)")
    with tempfile.TemporaryDirectory() as name:
        folder, runs = Path(name), []
        for copies in (1, 1, COPIES):  # the first run only warms the compiled code
            catch, ids = (write_copies(file, copies, folder) for file in (files.catch, files.ids))
            options = ["--no-diagnostics", "--no-cache", "-o", str(folder / "results.json")]
            runs.append(measure([*FISHSTOCK, "assess", catch, "--stocks", ids, *options]))
    (seconds, megabytes), (more_seconds, more_megabytes) = runs[1:]
    print(
        f"Time: {seconds:.0f} s to {more_seconds:.0f} s, "
        f"{more_seconds / seconds:.1f} times (at most 11)"
    )
    print(
        f"Peak memory of a process: {megabytes:.0f} MB to {more_megabytes:.0f} MB, "
        f"{more_megabytes / megabytes:.2f} times (at most 2, and under 1,000 MB)"
    )


if __name__ == "__main__":
    main()
