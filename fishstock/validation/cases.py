"""Choose which R references run on which stocks, and with which of the user's scripts."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fishstock.core.errors import InputError
from fishstock.core.stock import Stock
from fishstock.core.study import AdviceOptions, Study
from fishstock.engine.check_settings import checked_settings
from fishstock.engine.method_chain import MethodChain
from fishstock.extension.registry import Registry
from fishstock.validation.declarations import RReference, Script

OUR_CODE = "fishstock"
LARGEST_SCRIPT = 5_000_000  # bytes


@dataclass(frozen=True)
class ScriptCopy:
    """Describes the user's copy of an authors' script."""

    path: Path
    script: Script
    sha256: str


@dataclass(frozen=True)
class ComparisonCase:
    """Holds an R reference and one stock. The chain has the seed and every method's settings."""

    reference: RReference
    stock: Stock
    chain: MethodChain
    original: ScriptCopy | None = None
    advice: AdviceOptions | None = None  # for the reference of an advice rule

    @property
    def heading(self) -> dict[str, Any]:
        """Return the fields that all of this case's rows share."""
        reference = self.reference
        authors = self.original.path.name if self.original else reference.authors_code
        return {
            "stock": self.stock.name,
            "method": f"rule {reference.method}" if self.advice else reference.method,
            "settings": dict(reference.settings),
            "code": authors or OUR_CODE,
            "authors": bool(authors),
        }


def identify_script(path: str | Path, references: Iterable[RReference]) -> ScriptCopy:
    """Tell from its text, without running it, which script a file is."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_SCRIPT)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    scripts = dict.fromkeys(reference.script for reference in references if reference.script)
    for script in scripts:
        if script.matches(content.decode("latin-1")):
            return ScriptCopy(path.absolute(), script, hashlib.sha256(content).hexdigest())
    raise InputError(
        f"{path}: is not a script that --original can run. "
        f"Give a copy of one of these: {'; '.join(script.name for script in scripts)}."
    )


def find_cases(
    study: Study | None,
    references: Sequence[RReference],
    originals: Sequence[ScriptCopy],
    methods: Sequence[str],
    settings: Mapping[str, Mapping[str, Any]] | None,
    seed: int,
    registry: Registry,
) -> Iterator[ComparisonCase]:
    """Yield a case for each stock and method of the study, or for each reference's examples."""
    if study is None:
        chosen = [r for r in references if not methods or r.method in methods]
        pairs = [(stock, reference) for reference in chosen for stock in reference.examples()]
    else:
        pairs = [(stock, reference) for stock in study.stocks for reference in references]

    for stock, reference in pairs:
        method = registry.methods[reference.method]
        checked = checked_settings(study or Study(()), stock, settings, registry)
        chain = MethodChain(registry, seed, checked, methods)
        # An example names its method, so one that runs only when it is named is compared too.
        chosen_by = methods if study else [method.name] if method.needless else ()
        if method not in replace(chain, chosen=chosen_by).plan(stock):
            continue
        own = checked.get(method.name) or method.settings()
        fixed = method.settings(**{**dict(own), **reference.settings})
        chain = replace(chain, settings=checked | {method.name: fixed})
        if reference.script:
            copies = [original for original in originals if original.script == reference.script]
            yield from (ComparisonCase(reference, stock, chain, original) for original in copies)
        elif study is None or dict(fixed) == dict(own):
            yield ComparisonCase(reference, stock, chain)
