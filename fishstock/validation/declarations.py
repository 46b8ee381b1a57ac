"""A plugin uses these classes to have `fishstock validate` compare a method with R."""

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

    Args:
        relative: A share of R's value. It may have a value for each element of an array.
        absolute: An amount in the unit of the quantity.
    """

    relative: ArrayLike = 0.0
    absolute: float = 0.0


EXACT = Tolerance(relative=1e-8, absolute=1e-10)


@dataclass(frozen=True, eq=False)
class Pair:
    """Holds one quantity from Python and from R: a number, or an array of which all must agree.

    Args:
        quantity: Its name in the table.
        python: Our value. None and NaN mean undefined, and agree only with each other.
        r: R's value.
        note: A remark for the row, such as where we differ on purpose from the R code.
        x: The positions of an array's elements. The report then plots both sides.
        x_label: The label of those positions.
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
    """Holds all that a comparison works with.

    Attributes:
        stock: The stock, with the results of the methods that feed this one.
        r: `r("name", x=array)` calls a function of the reference's R files, with a seeded
            generator. Numbers, strings, arrays, None and dicts become R vectors, matrices, NULL and
            named lists. On the way back a named list or vector is a dict, a vector of one a scalar,
            and NA is NaN.
        reruns: `reruns(n)` returns the Python method's results on n other seeds, to measure its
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
        """Return the Python method's result, with any settings changed by keyword."""
        settings = self.method.settings(**{**dict(self.settings), **changes})
        return self.method.run(self.stock, settings, self.rng)


@dataclass(frozen=True)
class Script:
    """Describes an authors' script that the user may give with `--original`.

    Args:
        contains: The file must hold these texts, spaces aside, to be taken for this script.
        lacks: These texts mark another version.
        overrides: All that the adapter changes in the script, in words, for the record.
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
    """Declares R code to run beside a method.

    Args:
        files: The R files. They are sourced in order, into an environment of their own.
        comparisons: Functions by name. Each takes a `Trial` and yields a `Pair` for each quantity.
            One that fails or crashes does not stop the others.
        examples: A function that returns the stocks to use when `validate` has no input.
        settings: Settings that this reference fixes, such as an edition. With an input, the
            reference is used only where the stock's settings match, unless it runs a script.
        packages: The R packages that it needs.
        authors_code: The name of an R package by the method's authors, when `files` only call it.
            The reference is left out, with a note, where that package is not installed.
        script: The authors' script that `files` run. The reference is used when the user gives it.
        seconds: How long one call of R may take.
        kind: It is "rule" if `method` names an advice rule.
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
