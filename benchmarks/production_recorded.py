"""Does the production model meet JABBA's recorded runs with other seeds too?

    python benchmarks/production_recorded.py [--seeds 3]

The test suite compares every recorded run with seed 1. This runs the same comparison, within the
same tolerances, with each seed from 1 up. Run it in a checkout that has the recorded runs.
"""

import argparse
from dataclasses import dataclass

import pytest

TEST = "tests/plugins/production/test_recorded_runs.py::test_the_run_is_met"


@dataclass(eq=False)
class SeedsPlugin:
    """A pytest plugin that repeats the test for each seed, and notes whether it could run."""

    count: int
    skipped: bool = False

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if "seed" in metafunc.fixturenames:
            metafunc.parametrize("seed", range(1, self.count + 1))

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.skipped |= report.skipped


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=3)
    plugin = SeedsPlugin(parser.parse_args().seeds)
    return int(pytest.main(["-q", TEST], plugins=[plugin]) or plugin.skipped)


if __name__ == "__main__":
    raise SystemExit(main())
