"""Run an age-structured stock through the years. Numbers are per unfished recruit.

C = Σ w N F s / Z × (1 − e^(−Z)),   Z = M + F s          (Baranov)
R = 4 h S / (S0 (1 − h) + S (5 h − 1)) × deviation       (Beverton and Holt)
"""

import numpy as np

from fishstock.core.numba_kernel import kernel
from fishstock.core.stock import Floats

HIGHEST_F = 3.0  # per year, on fully selected fish
NEWTON_STEPS = 50


@kernel
def _catch(
    numbers: Floats, weight: Floats, selection: Floats, m: float, f: float
) -> tuple[float, float]:
    """Return the catch at F, and its derivative with respect to F."""
    catch = slope = 0.0
    for age in range(len(numbers)):
        z = m + f * selection[age]
        survival, exposed = np.exp(-z), weight[age] * numbers[age] * selection[age]
        dying = (1 - survival) / z
        catch += exposed * f * dying
        slope += exposed * (dying + f * selection[age] * (survival - dying) / z)
    return catch, slope


@kernel
def run_years(
    start: Floats,
    schedule: Floats,
    m: float,
    steepness: float,
    unfished: float,
    targets: Floats,
    are_catches: bool,
    deviations: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Return the numbers at age at each year's start and after the last, and each F and catch.

    `schedule` has rows of spawning weight, weight in the catch, and selection. Each of `targets` is
    a catch or an F. The catch is concave in F, so Newton's steps from 0 never pass it.
    """
    spawning, weight, selection = schedule[0], schedule[1], schedule[2]
    numbers = np.empty((len(targets) + 1, len(start)))
    rates, catches = np.empty(len(targets)), np.empty(len(targets))
    numbers[0, :] = start
    for year in range(len(targets)):
        now, f = numbers[year], 0.0 if are_catches else targets[year]
        for _ in range(NEWTON_STEPS if are_catches else 0):
            catch, slope = _catch(now, weight, selection, m, f)
            if targets[year] - catch <= 1e-13 * targets[year] or f == HIGHEST_F:
                break
            f = min(HIGHEST_F, f + (targets[year] - catch) / max(slope, 1e-300))
        rates[year], catches[year] = f, _catch(now, weight, selection, m, f)[0]
        spawners, last = 0.0, len(now) - 1
        numbers[year + 1, last] = 0.0
        for age in range(len(now)):
            spawners += now[age] * spawning[age]
            survivors = now[age] * np.exp(-m - f * selection[age])
            if age < last:
                numbers[year + 1, age + 1] = survivors
            else:
                numbers[year + 1, last] += survivors
        recruits = (
            4 * steepness * spawners / (unfished * (1 - steepness) + spawners * (5 * steepness - 1))
        )
        numbers[year + 1, 0] = recruits * deviations[year]
    return numbers, rates, catches
