"""The words of `vocabulary.toml`, with their languages joined."""

import tomllib
from pathlib import Path

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _joined(by_language: dict[str, str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(" ".join(by_language.values()).split()))


IS, HAS, UNLESS = (
    {name: _joined(entry.get(part, {})) for name, entry in _DATA["meaning"].items()}
    for part in ("is", "has", "unless")
)
WORDS = {name: frozenset(_joined(entry)) for name, entry in _DATA["words"].items()}
MONTHS = [line.split() for line in _DATA["words"]["months"].values()]
