"""Read the user's copy of CMSY++'s three neural networks, as data. No R code in it is run.

The file is an R workspace. Its weights have no licence, and so are not part of fishstock.
"""

import hashlib
import warnings
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from fishstock import Floats

NETWORKS = {"start": ("nn.startbio", 14), "mid": ("nn.intbio", 16), "end": ("nn.endbio", 16)}
SCALES = {"length": "yr.norm", "slope_start": "slope.first", "slope_end": "slope.last"}
MOST_BYTES = 50_000_000  # once unpacked; the authors' file has 2.2 million
GZIP, WORKSPACE = b"\x1f\x8b", (b"RDX2\n", b"RDX3\n")
REMEDY = "Give the file ffnn.bin of github.com/SISTA16/cmsyPlusPlus"


@dataclass(frozen=True, eq=False)
class Networks:
    """`layers` has the two weight matrices of "start", "mid" and "end", with the biases on top."""

    layers: Mapping[str, tuple[Floats, Floats]]
    scales: Mapping[str, tuple[float, float]]
    sha256: str

    def scaled(self, name: str, value: float) -> float:
        low, high = self.scales.get(name, (0.0, 1.0))
        return (value - low) / (high - low)

    def scores(self, year: str, inputs: Sequence[float]) -> Floats:
        """Return the outputs for "below" and "above", before the last logistic could tie them."""
        first, second = self.layers[year]
        hidden = 0.5 + 0.5 * np.tanh(0.5 * (first[0] + np.asarray(inputs) @ first[1:]))
        return np.asarray(second[0] + hidden @ second[1:])


def read_networks(path: Path) -> Networks:
    """Read the file, or raise a ValueError that says what is wrong with it and what to do."""
    path = path.expanduser().absolute()
    if not path.is_file():
        raise ValueError(f"there is no file {path}. {REMEDY}")
    try:
        with path.open("rb") as file:
            return _parse_networks(file.read(MOST_BYTES))
    except OSError as error:
        raise ValueError(f"{path} cannot be read ({error.strerror}). Check its rights") from None


@lru_cache(maxsize=2)
def _parse_networks(content: bytes) -> Networks:
    try:
        from rdata.parser import parse_data
    except ImportError:
        raise ValueError("reading it needs the package rdata. Run: pip install rdata") from None
    try:
        packed = content.startswith(GZIP)
        plain = zlib.decompressobj(wbits=31).decompress(content, MOST_BYTES) if packed else content
        if not plain.startswith(WORKSPACE):
            raise ValueError("no header")
        with warnings.catch_warnings(action="ignore"):
            objects = dict(_named_values(parse_data(plain, extension=".rda").object))
    except Exception:  # the parser's errors on a damaged file are of many kinds
        raise ValueError(f"it is not an R workspace, or it is damaged. {REMEDY}") from None
    ends = [f"{name}.{end}" for name in SCALES.values() for end in ("min", "max")]
    if missing := [n for n in (*(n for n, _ in NETWORKS.values()), *ends) if n not in objects]:
        raise ValueError(f"this R workspace has no {missing[0]}, so it is another file. {REMEDY}")
    try:
        layers = {year: _layers(objects[name], size) for year, (name, size) in NETWORKS.items()}
        scales = {key: _scale(objects, name) for key, name in SCALES.items()}
    except (AttributeError, LookupError, TypeError, ValueError):
        raise ValueError(f"its networks do not have the form of CMSY++'s. {REMEDY}") from None
    return Networks(layers, scales, hashlib.sha256(content).hexdigest())


def _named_values(pair: Any) -> Iterator[tuple[str, Any]]:
    """Yield the names and values in an R pairlist. A name may be a back-reference."""
    while pair is not None and pair.tag is not None:
        symbol = pair.tag.referenced_object or pair.tag
        yield symbol.value.value.decode(), pair.value[0]
        pair = pair.value[1]


def _layers(network: Any, inputs: int) -> tuple[Floats, Floats]:
    """Return the weight matrices of the first repeat, which is the one that the script uses."""
    names = [name.value for name in dict(_named_values(network.attributes))["names"].value]
    first, second = (
        np.reshape(matrix.value, dict(_named_values(matrix.attributes))["dim"].value, order="F")
        for matrix in network.value[names.index(b"weights")].value[0].value
    )
    shapes_fit = len(first) == inputs + 1 and second.shape == (first.shape[1] + 1, 2)
    if not (shapes_fit and np.isfinite(first).all() and np.isfinite(second).all()):
        raise ValueError("wrong shapes or numbers")
    return np.asarray(first, dtype=float), np.asarray(second, dtype=float)


def _scale(objects: Mapping[str, Any], name: str) -> tuple[float, float]:
    low, high = (float(objects[f"{name}.{end}"].value[0]) for end in ("min", "max"))
    if not -np.inf < low < high < np.inf:
        raise ValueError("no range")
    return low, high
