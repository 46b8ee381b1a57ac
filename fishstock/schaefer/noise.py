"""The public names of `fishstock.kernels.noise`: random numbers for Numba kernels."""

from fishstock.kernels.noise import (
    COS,
    EXP2,
    FUSED,
    GOLDEN_32,
    GOLDEN_64,
    LOG1P_OVER_X,
    MANTISSA_BITS,
    ROOT_HALF_BITS,
    SIN_OVER_X,
    exp,
    fill_normals,
    inlined,
    kernel,
    normals,
    stream,
)

__all__ = [
    "COS",
    "EXP2",
    "FUSED",
    "GOLDEN_32",
    "GOLDEN_64",
    "LOG1P_OVER_X",
    "MANTISSA_BITS",
    "ROOT_HALF_BITS",
    "SIN_OVER_X",
    "exp",
    "fill_normals",
    "inlined",
    "kernel",
    "normals",
    "stream",
]
