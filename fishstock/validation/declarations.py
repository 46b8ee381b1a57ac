"""What a plugin writes to have `fishstock validate` compare a method with R."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from fishstock.core.errors import FishstockError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike

    from fishstock.core.advice_rule import Evidence
    from fishstock.core.method import Method
    from fishstock.core.results import Result
    from fishstock.core.stock import Stock


class RError(FishstockError):
    """R stopped with an error, crashed or ran out of time."""


@dataclass(frozen=True)
class Tolerance:
    """Two values agree when |Python - R| <= absolute + relative × |R|.

    `relative` may have a value for each element of an array.
    """

    relative: ArrayLike = 0.0
    absolute: float = 0.0


EXACT = Tolerance(relative=1e-8, absolute=1e-10)


@dataclass(frozen=True, eq=False)
class Pair:
    """One quantity from both sides: a number, or an array that must agree in every element.

    Attributes:
        python: None and NaN mean undefined, and agree only with each other.
        note: Printed with the row, such as where we differ on purpose from the R code.
        x: The positions of an array's elements. With them, the report overlays the two sides.
    """

    quantity: str
    python: ArrayLike | None
    r: ArrayLike | None
    tolerance: Tolerance = EXACT
    note: str = ""
    x: ArrayLike | None = None
    x_label: str = "Year"


@dataclass(frozen=True)
class Trial:
    """What a comparison works with.

    Attributes:
        stock: With the results of the methods that feed this one.
        r: `r("name", x=array)` calls a function of the reference's R files, whose generator is
            seeded. Numbers, strings, arrays, None and dicts cross as R vectors, matrices, NULL and
            named lists. On the way back a named list or vector is a dict, a vector of length one a
            scalar, and NA is NaN.
        reruns: `reruns(n)` gives the Python method's results on n other seeds, to measure its
            Monte Carlo error. Runs without an answer are left out, and the time is not counted.
        script: The user's copy of the authors' script, for a reference that declares one.
        evidence: What an advice rule is given. For a rule, `run()` has the estimate "catch".
    """

    method: Method
    stock: Stock
    settings: Any
    rng: np.random.Generator
    r: Callable[..., Any]
    reruns: Callable[[int], list[Result]]
    script: Path | None = None
    evidence: Evidence | None = None

    def run(self, **changes: Any) -> Result:
        """The Python method's result, with any settings changed."""
        settings = self.method.settings(**{**dict(self.settings), **changes})
        return self.method.run(self.stock, settings, self.rng)


@dataclass(frozen=True)
class Script:
    """An original script that the user may give with `--original`.

    Attributes:
        contains: Text that the file must hold, spaces aside, to be taken for this script.
        lacks: Text that marks another version.
        overrides: All that the adapter changes in it, in words, for the result.
    """

    name: str
    contains: tuple[str, ...]
    lacks: tuple[str, ...] = ()
    overrides: tuple[str, ...] = ()

    def matches(self, text: str) -> bool:
        code = "".join(text.split())

        def holds(mark: str) -> bool:
            return "".join(mark.split()) in code

        return all(map(holds, self.contains)) and not any(map(holds, self.lacks))


@dataclass(frozen=True)
class RReference:
    """R code to run beside a method.

    Attributes:
        files: Sourced in order, into an environment of their own.
        comparisons: By name. Each takes a `Trial` and yields a `Pair` for each quantity. One that
            fails or crashes does not stop the others.
        examples: Returns the stocks to use when `validate` has no input.
        settings: Settings that this reference fixes, such as an edition. With an input, it is used
            only where the stock's settings match, unless it runs a script.
        packages: The R packages that it needs.
        authors_code: The name of an R package by the method's authors, when `files` only call it.
            The reference is left out, with a note, where that package is not installed.
        script: The original script that `files` run. The reference is used when it is given.
        seconds: How long one call of R may take.
        kind: "rule" if `method` names an advice rule.
    """

    method: str
    files: Sequence[Path]
    comparisons: Mapping[str, Callable[[Trial], Iterable[Pair]]]
    examples: Callable[[], Iterable[Stock]] = tuple
    settings: Mapping[str, Any] = field(default_factory=dict)
    packages: tuple[str, ...] = ()
    authors_code: str = ""
    script: Script | None = None
    seconds: float = 900.0
    kind: Literal["method", "rule"] = "method"
