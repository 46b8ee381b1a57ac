"""The network file's reader, on a small made-up network."""

import gzip
import pickle
import struct
import sys
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import special

from fishstock import InputError, assess, schaefer
from fishstock.validation import examples
from fishstock_cmsy.edition_2023 import EditionSettings, priors_of
from fishstock_cmsy.edition_2023.catch_shape import CatchShape

(STOCK,) = examples.classed_stocks()
STOCK = replace(STOCK, settings={})
NETWORKS = {"start": ("nn.startbio", 14), "mid": ("nn.intbio", 16), "end": ("nn.endbio", 16)}
SCALES = {"yr.norm": (10, 50), "slope.first": (-1, 1), "slope.last": (-0.5, 0.5)}


def workspace(objects):
    """R's XDR format, for dicts, lists and arrays. A name that came before is a back-reference."""
    symbols = []

    def ints(*numbers):
        return struct.pack(f">{len(numbers)}i", *numbers)

    def text(word):
        return ints(0x40009, len(word)) + word.encode()

    def symbol(name):
        if name in symbols:
            return ints((symbols.index(name) + 1) << 8 | 0xFF)
        symbols.append(name)
        return ints(1) + text(name)

    def pairs(named, write):
        return b"".join(ints(0x402) + symbol(k) + write(v) for k, v in named.items()) + ints(254)

    def item(value):
        if isinstance(value, dict):
            names = ints(16, len(value)) + b"".join(map(text, value))
            body = b"".join(map(item, value.values()))
            return ints(0x213, len(value)) + body + pairs({"names": names}, bytes)
        if isinstance(value, list):
            return ints(19, len(value)) + b"".join(map(item, value))
        array = np.atleast_1d(np.asarray(value, ">f8"))
        dim = pairs({"dim": ints(13, array.ndim, *array.shape)}, bytes)
        return ints(0x20E, array.size) + array.tobytes("F") + dim

    return gzip.compress(
        b"RDX3\nX\n" + ints(3, 0x40202, 0x30500, 5) + b"UTF-8" + pairs(objects, item)
    )


def made_up_networks(seed=1):
    rng, objects = np.random.default_rng(seed), {}
    for name, inputs in NETWORKS.values():
        repeats = [[rng.normal(size=(inputs + 1, 3)), rng.normal(size=(4, 2))] for _ in range(2)]
        objects[name] = {"error": 0.5, "weights": repeats}
    for name, (low, high) in SCALES.items():
        objects |= {f"{name}.min": low, f"{name}.max": high}
    return objects


def write_network_file(folder, content):
    (folder / "ffnn.bin").write_bytes(content if isinstance(content, bytes) else workspace(content))
    return str(folder / "ffnn.bin")


@pytest.mark.parametrize("seed", range(4))
def test_the_classes_are_those_of_the_first_repeat(tmp_path, seed):
    objects = made_up_networks(seed)
    settings = EditionSettings(network=write_network_file(tmp_path, objects))
    (tmp_path / "ffnn.bin").unlink()  # a worker gets the weights with the settings
    priors = priors_of(STOCK, pickle.loads(pickle.dumps(settings)))
    shape = CatchShape(STOCK.catch.value, schaefer.smooth_catch(STOCK.catch.value, "2019"))
    x = shape.features(shape.default_mid)
    length, first, last = (16 - 10) / 40, (x["slope_start"] + 1) / 2, x["slope_end"] + 0.5
    rho, top, bottom, start, end = (
        x[n] for n in ("min_max", "at_max", "at_min", "x_start", "x_end")
    )
    inputs = {
        "start": [rho, top, bottom, length, start, first, end, last],
        "mid": [rho, top, bottom, length, x["at_mid"], x["x_mid"], end, last, start, first],
        "end": [x["x_mid"], rho, top, x["at_mid"], bottom, length, start, first, end, last],
    }
    for year, (name, _) in NETWORKS.items():
        one, two = objects[name]["weights"][0]
        scores = (
            np.r_[1, special.expit(np.r_[1, [*shape.flags.values()], inputs[year]] @ one)] @ two
        )
        assert shape.scores(settings.networks, year, shape.default_mid) == pytest.approx(scores)
        side = ("below", "above")[scores.argmax()] if x[f"x_{year}"] < 1.21 else "fixed"
        assert priors.classes[year] == side
    assert not priors.caveats


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"Stock,yr,ct\n", "not an R workspace"),
        (b"", "not an R workspace"),
        (workspace(made_up_networks())[:-200], "damaged"),
        ({"x": 1.0}, "has no nn.startbio"),
        (made_up_networks() | {"nn.endbio": {"weights": [[np.eye(2), np.eye(2)]]}}, "the form"),
        (made_up_networks() | {"nn.intbio": 3.0}, "the form"),
        (made_up_networks() | {"yr.norm.max": 10}, "the form"),
    ],
    ids=range(7),
)
def test_another_file_is_refused_before_any_work(tmp_path, content, words):
    with pytest.raises(InputError, match=f"cmsy.network cannot be.*{words}.*ffnn.bin of github"):
        assess(STOCK, settings={"cmsy": {"network": write_network_file(tmp_path, content)}})


def test_a_missing_file_or_parser_is_named(tmp_path, monkeypatch):
    with pytest.raises(ValidationError, match="there is no file"):
        EditionSettings(network=str(tmp_path))
    monkeypatch.setitem(sys.modules, "rdata.parser", None)
    with pytest.raises(ValidationError, match="pip install rdata"):
        EditionSettings(network=write_network_file(tmp_path, made_up_networks(99)))


def test_saved_settings_follow_the_files_content_and_hold_no_weights(tmp_path):
    one, other = (
        EditionSettings(network=write_network_file(tmp_path, made_up_networks(seed))).model_dump(
            mode="json"
        )
        for seed in (1, 2)
    )
    assert [name for name in one if one[name] != other[name]] == ["network_sha256"]
