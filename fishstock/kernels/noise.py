"""Normal random numbers for Numba kernels, in arithmetic that the compiler can vectorise.

A trajectory's noise is a pure function of a key, its number and the year, so a kernel may drop
and reorder trajectories freely, and replay the few viable ones later instead of storing them all.
The library's log, sin, cos and exp are calls that stop vectorisation; the polynomials here are
Chebyshev interpolants, as accurate as single precision allows. Numba widens the result of every
integer operation to 64 bits, hence the casts back to 32.
"""

import numpy as np
from numba import njit
from numpy import float32, int32, uint32, uint64

from fishstock.core.numba_kernel import FUSED, kernel

inlined = njit(inline="always", error_model="numpy", fastmath=FUSED)

LOG1P_OVER_X = (  # on [√½ - 1, √2 - 1]; highest power first
    -0.0989535074, 0.161262479, -0.172782061, 0.199133479,
    -0.24968907, 0.33334606, -0.500003751, 0.999999968,
)  # fmt: skip
SIN_OVER_X = (2.60510763e-06, -0.000198090174, 0.00833305017, -0.166666579, 1.0)  # in x², |x| ≤ π/2
COS = (2.31524167e-05, -0.00138536295, 0.0416635732, -0.499999048, 0.999999953)  # likewise
EXP2 = (0.00133908634, 0.00967603192, 0.0555035711, 0.240221075, 0.693147188, 1.0)  # on [-½, ½]
ROOT_HALF_BITS = 0x3F3504F3
MANTISSA_BITS = 23
GOLDEN_64, GOLDEN_32 = uint64(0x9E3779B97F4A7C15), uint32(0x9E3779B9)


@inlined
def stream(key: uint64, number: int) -> tuple[uint32, uint32]:
    """Return the two 32-bit words that identify one trajectory's random numbers.

    The generator is SplitMix64 (Steele, Lea & Flood 2014).

    Args:
        key: A random 64-bit number that all trajectories of a simulation share.
        number: The trajectory's own number.

    Examples:
        >>> first, second = noise.stream(np.uint64(1), 7)
    """
    z = uint64(key) + uint64(number) * GOLDEN_64
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    z ^= z >> uint64(31)
    return uint32(z), uint32(z >> uint64(32))


@inlined
def _random_bits(word: uint32, year: int) -> uint32:
    """Return the year's step of a 32-bit Weyl sequence, after a xorshift-multiply mixer."""
    x = uint32(word + uint32(uint32(year) * GOLDEN_32))
    x = uint32(uint32(x ^ (x >> uint32(16))) * uint32(0x21F0AAAD))
    x = uint32(uint32(x ^ (x >> uint32(15))) * uint32(0x735A2D97))
    return uint32(x ^ (x >> uint32(15)))


@inlined
def _quartic(c: tuple[float, ...], x: float32) -> float32:
    """Evaluate the polynomial of the first five coefficients, by Horner's rule."""
    square = (float32(c[0]) * x + float32(c[1])) * x + float32(c[2])
    return (square * x + float32(c[3])) * x + float32(c[4])


@inlined
def _log(x: float32) -> float32:
    bits = float32(x).view(int32)
    exponent = int32(int32(bits - ROOT_HALF_BITS) >> MANTISSA_BITS)
    f = int32(bits - (exponent << MANTISSA_BITS)).view(float32) - float32(1)
    c = LOG1P_OVER_X
    series = ((_quartic(c, f) * f + float32(c[5])) * f + float32(c[6])) * f + float32(c[7])
    return f * series + float32(exponent) * float32(np.log(2))


@inlined
def exp(x: float32) -> float32:
    """Return e to the power x in single precision. |x| must be under 80.

    Examples:
        >>> round(float(noise.exp(np.float32(1))), 4)
        2.7183
    """
    power = x * float32(1 / np.log(2))
    # Adding this number leaves the nearest integer in the low bits.
    rounder = float32(1.5 * 2**MANTISSA_BITS)
    shifted = float32(power + rounder)
    f = power - (shifted - rounder)
    fraction = float32(_quartic(EXP2, f) * f + float32(EXP2[5]))
    return int32(fraction.view(int32) + (shifted.view(int32) << MANTISSA_BITS)).view(float32)


@inlined
def _uniform(word: uint32, year: int) -> float32:
    """Return a number in (0, 1]. The least is 2⁻³², which takes the normals' tails to 6.6 sd."""
    return (float32(int32(_random_bits(word, year) >> uint32(1))) + float32(0.5)) * float32(
        2.0**-31
    )


@inlined
def _box_muller(log_uniform: float32, word: uint32, year: int) -> tuple[float32, float32]:
    radius, turn = np.sqrt(float32(-2) * log_uniform), int32(_random_bits(word, year))
    angle = float32(turn) * float32(np.pi * 2.0**-32)  # a half circle; the lowest bit mirrors it
    cosine = float32(radius * _quartic(COS, angle * angle))
    mirrored = int32(cosine.view(int32) ^ (turn << 31)).view(float32)
    return radius * angle * _quartic(SIN_OVER_X, angle * angle), mirrored


@kernel
def fill_normals(
    first: np.ndarray, second: np.ndarray, year: int, count: int, x: np.ndarray, y: np.ndarray
) -> None:
    """Write one year's two independent standard normals for each trajectory, by Box-Muller.

    Args:
        first: The first word of each trajectory's `stream`.
        second: The second word.
        year: The position of the year, from 0.
        count: The number of trajectories.
        x: A float32 array that receives the first normals.
        y: A float32 array that receives the second normals.

    Examples:
        >>> first, second = np.array([noise.stream(np.uint64(1), 7)], dtype=np.uint32).T
        >>> x, y = np.empty((2, 1), dtype=np.float32)
        >>> noise.fill_normals(first, second, 0, 1, x, y)
    """
    # Three short loops are faster than one long one, in which each step waits for the last.
    for i in range(count):
        x[i] = _uniform(first[i], year)
    for i in range(count):
        x[i] = _log(x[i])
    for i in range(count):
        x[i], y[i] = _box_muller(x[i], second[i], year)


@kernel
def normals(key: uint64, numbers: np.ndarray, years: int) -> np.ndarray:
    """Return the normals that the kernels draw, as an array of shape (2, years, trajectories).

    Args:
        key: The key of the simulation, as for `stream`.
        numbers: The numbers of the trajectories.
        years: The number of years.

    Examples:
        >>> noise.normals(np.uint64(1), np.arange(100), years=30).shape
        (2, 30, 100)
    """
    count = len(numbers)
    drawn = np.empty((2, years, count), float32)
    first, second = np.empty(count, uint32), np.empty(count, uint32)
    for i in range(count):
        first[i], second[i] = stream(key, numbers[i])
    for year in range(years):
        fill_normals(first, second, year, count, drawn[0, year], drawn[1, year])
    return drawn
