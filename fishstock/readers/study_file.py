"""The study file, checked whole before any data are read."""

import os
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, Field, ValidationError

from fishstock.core.errors import InputError, suggest
from fishstock.core.method import alternatives
from fishstock.core.stock import DATA_KINDS
from fishstock.core.study import DEFAULT_SEED, AdviceOptions, ReportOptions
from fishstock.extension.registry import Registry
from fishstock.readers.decoding import to_utf8
from fishstock.readers.options import Names, ReadingOptions, explain
from fishstock.readers.spec import PriorSpec, ResilienceClass, StockSpec
from fishstock.readers.wording import refuse

Model = TypeVar("Model", bound=BaseModel)
QUANTITIES = (
    "r k q msy b_msy f_msy biomass b_bmsy f_fmsy allowable_catch linf growth_k t0 phi_prime z m f "
    "e l50 f_max f_01 e_max e_01 e_05 winf tr tc tmax a b lc lr"
)
ABOVE_ZERO = ("r", "k", "q", "biomass", "linf", "growth_k", "z", "m", "winf", "tmax", "a", "b")


class StudyFile(ReadingOptions):
    """The top level of a study file."""

    title: str = ""
    catch: str | None = Field(None, min_length=1)
    stocks: str | None = Field(None, min_length=1)
    index: Names = ()
    index_se: Names = ()
    select: Names = ()
    resilience: ResilienceClass = None
    accept: str | None = None
    seed: int = Field(DEFAULT_SEED, ge=0, strict=True)
    method: dict[str, dict[str, Any]] = Field(default_factory=dict)
    report: ReportOptions = ReportOptions()
    advice: AdviceOptions = AdviceOptions()
    stock: dict[str, StockSpec] = Field(default_factory=dict)


def checked(model: type[Model], values: Any, where: str, problems: list[str]) -> Model:
    """The values as a model. What is wrong with them is added to `problems`."""
    if not isinstance(values, dict):
        problems.append(f"{where}: must be a table of keys and values, under a line in [brackets].")
        return model()
    try:
        return model.model_validate(values)
    except ValidationError as error:
        for key, reason in explain(error, model.model_fields):
            problems.append(f"{where}: {_misplaced(model, key) or reason}")
        return model()


def _misplaced(model: type[BaseModel], key: str) -> str | None:
    if key in model.model_fields:
        return None
    if model is StudyFile and key in StockSpec.model_fields:
        return f'`{key}` belongs to a stock. Put it under [stock."NAME"].'
    if model is not StudyFile and key in ("title", "seed", "stocks", "select", "catch"):
        return f"`{key}` belongs to the whole study. Move it above the first line in [brackets]."
    if model is StockSpec and key in QUANTITIES.split():
        return f"`{key}` is a known value. Write known = {{ {key} = … }}."
    return None


def resolve(folder: Path, name: str | Path) -> Path:
    """A path of a study file, which may have been written on Windows."""
    path = folder / os.path.expanduser(str(name).replace("\\", "/"))  # noqa: PTH111 (never raises)
    decomposed = Path(unicodedata.normalize("NFD", str(path)))  # as macOS names files
    return decomposed if not os.path.lexists(path) and os.path.lexists(decomposed) else path


def _parse(name: str, content: bytes) -> dict[str, Any]:
    text = re.sub(r"\r+\n?", "\n", to_utf8(content, name, None)[0].decode())
    text = re.sub(r"(?m)^```\w*$", "", unicodedata.normalize("NFC", text))
    # A Windows path in double quotes: TOML would take its \t or \n for a tab or a line break.
    text = re.sub(
        r'(?m)^(\s*(?:catch|stocks|index|index_se|lengths|weights|logo|templates)\s*=\s*)("[^"\n]*")',
        lambda match: match[1] + re.sub(r"\\+(?!u[0-9a-fA-F]{4}|\\)", "/", match[2]),
        text,
    )
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        try:  # as a word processor or a web page leaves it
            return tomllib.loads(text.translate(str.maketrans("“”‘’\xa0", "\"\"'' ")))
        except (ValueError, RecursionError):
            line = re.search(r"line (\d+)", str(error))
            shown = f"\n    {text.split(chr(10))[int(line[1]) - 1][:200]}" if line else ""
            raise InputError(
                f"{name}: is not a valid study file: {error}.{shown}\nText goes in straight "
                'quotes ("medium"), numbers have a decimal point, ranges are [0.2, 0.6], and '
                "each key and stock stands once."
            ) from None


def _lower_keys(values: Any, where: str, problems: list[str]) -> Any:
    if not isinstance(values, dict):
        return values
    lowered = {key.strip().lower().replace("-", "_"): value for key, value in values.items()}
    if len(lowered) < len(values):
        problems.append(f"{where}: a key stands twice, in different spellings. Remove one.")
    return lowered


def read_study_file(path: Path, content: bytes, registry: Registry) -> StudyFile:
    name, problems = path.name, list[str]()
    values = _lower_keys(_parse(name, content), name, problems)

    def part(model: type[Model], table: Any, where: str) -> Model:
        return checked(model, _lower_keys(table, where, problems), where, problems)

    report = part(ReportOptions, values.pop("report", {}), f"{name}, [report]")
    paths = {key: getattr(report, key) for key in ("logo", "templates")}
    parts: dict[str, Any] = {
        "report": report.model_copy(
            update={key: resolve(path.parent, given) for key, given in paths.items() if given}
        ),
        "advice": part(AdviceOptions, values.pop("advice", {}), f"{name}, [advice]"),
        "stock": {},
    }
    tables = values.pop("stock", {})
    if not isinstance(tables, dict):
        problems.append(f'{name}: write each stock as [stock."NAME"], or list names in `select`.')
        tables = {}
    for stock, table in tables.items():
        where = f"{name}, stock {stock!r}"
        table = _lower_keys(table, where, problems)
        if not stock.strip() or stock.strip() in parts["stock"]:
            problems.append(f"{where}: each stock needs a name of its own.")
        if isinstance(table, dict) and isinstance(table.get("known"), dict):
            table["known"] = _known(table["known"], where, registry, problems)
        parts["stock"][stock.strip()] = checked(StockSpec, table, where, problems)
        scenarios = table.get("scenario") if isinstance(table, dict) else None
        for label, ranges in scenarios.items() if isinstance(scenarios, dict) else ():
            checked(PriorSpec, ranges, f"{where}, scenario {label!r}", problems)
    study = checked(StudyFile, values, name, problems)
    refuse(problems)
    return study.model_copy(update=parts)


def _known(
    values: dict[str, Any], where: str, registry: Registry, problems: list[str]
) -> dict[str, Any]:
    names = QUANTITIES.split()
    for method in registry.methods.values():
        needed = [name for need in method.needs for way in alternatives(need) for name in way]
        names += [*needed, *method.uses, *method.provides]
    names = [name for name in names if name not in DATA_KINDS and name not in registry.methods]
    known = {}
    for given, value in values.items():
        key = given if given in names else given.lower()
        if given == "K":
            problems.append(
                f"{where}: `known.K` is unclear. Write growth_k for the growth coefficient, or k "
                "for the carrying capacity."
            )
        elif key in DATA_KINDS:
            problems.append(
                f"{where}: `{key}` is a key of the stock itself. Move it out of `known`."
            )
        elif key not in names:
            problems.append(f"{where}: `known` has no value {given!r}. {suggest(key, names)}")
        elif key in ABOVE_ZERO and isinstance(value, int | float) and value <= 0:
            problems.append(f"{where}: `known.{key}` cannot be {value}: give a number above 0.")
        known[key] = value
    return known
