"""Measure how `fishstock evaluate` grows in time and memory with ten times the simulations.

python benchmarks/evaluate_scale.py

The rule fits no model, so the simulator and the bookkeeping are all that is measured.
"""

import os
import subprocess
import sys

from fishstock import bundled

OPTIONS = ("--stock", "Namibian hake", "--rule", "ices-rb", "--jobs", "1", "--no-cache")


def measure(simulations: int) -> tuple[float, float]:
    """Return the CPU seconds and the peak megabytes of one run."""
    study = str(bundled("reports", "demo", "study.toml"))
    command = [sys.executable, "-m", "fishstock", "evaluate", study, *OPTIONS]
    run = subprocess.Popen([*command, "--simulations", str(simulations)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(run.pid, 0)
    if status:
        raise SystemExit("The run failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    measure(2)  # compiles the kernels
    (seconds, memory), (longer, more) = measure(50), measure(500)
    print(f"50 simulations: {seconds:.1f} s, {memory:.0f} MB. 500: {longer:.1f} s, {more:.0f} MB.")
    print(
        f"That is {longer / seconds:.1f} times the time, and {more / memory:.2f} times the memory."
    )


if __name__ == "__main__":
    main()
