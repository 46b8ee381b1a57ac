"""The keys of a study file, which is checked whole before any data are read."""

import os
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    ValidationError,
    field_validator,
    model_validator,
)

from fishstock.core.errors import InputError, suggest
from fishstock.core.method import Settings, alternatives
from fishstock.core.stock import DATA_KINDS, Priors, Resilience
from fishstock.core.study import DEFAULT_SEED, AdviceOptions, ReportOptions
from fishstock.extension.registry import Registry
from fishstock.kernels.default_priors import HIGHEST, R_BY_RESILIENCE
from fishstock.readers.files.decoding import to_utf8
from fishstock.readers.options import Lower, Names, ReadingOptions, explain
from fishstock.readers.parse import FIRST_YEAR, LAST_YEAR
from fishstock.readers.wording import refuse


def _resilience(value: Any) -> Any:
    if value is None:
        return None
    name = re.sub(r"very[\s._-]*", "very ", str(value).strip().lower())
    if name not in R_BY_RESILIENCE:
        raise ValueError(f"it is no resilience class. {suggest(name, R_BY_RESILIENCE)}")
    return name


def _pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("give two numbers, as [low, high]")
    return value


def _ascending(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    if None not in pair and pair[0] > pair[1]:
        raise ValueError("the range is reversed; give the low end first")
    return pair


Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Pair, Ascending = BeforeValidator(_pair), AfterValidator(_ascending)
Limits = Annotated[tuple[float, float], Pair, Ascending]
ResilienceClass = Annotated[Resilience | None, BeforeValidator(_resilience)]


class PriorSpec(Settings):
    """The ranges of a stock, or of one of its scenarios."""

    resilience: ResilienceClass = None
    r: Limits | None = None
    k: Limits | None = None
    start: Limits | None = None
    mid: Limits | None = None
    mid_year: Year | None = None
    end: Limits | None = None

    @field_validator(*HIGHEST)
    @classmethod
    def _possible(cls, limits: Any, info: Any) -> Any:
        name = info.field_name
        if limits is None:
            return None
        if name in ("r", "k"):
            if limits[0] <= 0 or limits[1] > HIGHEST[name]:
                raise ValueError(f"keep both ends above 0 and at most {HIGHEST[name]:g}")
        elif limits[0] < 0 or limits[1] > HIGHEST[name]:
            raise ValueError("give biomass as a share of k, such as 0.2 to 0.6")
        if limits[0] == limits[1]:
            raise ValueError("give a range whose low end is below its high end")
        return limits

    def priors(self) -> Priors:
        return Priors(**{name: getattr(self, name) for name in PriorSpec.model_fields})


class StockSpec(PriorSpec, ReadingOptions):
    """A study file's `[stock."NAME"]` table. docs/study.md describes each key."""

    catch: str | None = None
    catch_from: str | None = None
    lengths: str | None = None
    weights: str | None = None
    index: Names = ()
    index_se: Names = ()
    years: Annotated[tuple[Year | None, Year | None], Pair, Ascending] = (None, None)
    index_kind: Annotated[Literal["cpue", "biomass", "none"] | None, Lower] = None
    q_years: Annotated[tuple[Year, Year], Pair, Ascending] | None = None
    effort_creep: float = Field(0.0, gt=-100, lt=100)
    status_basis: str | None = None
    accept: str | None = None
    temperature: float | None = Field(None, ge=-2, le=45)
    annual_catch: float | None = Field(None, gt=0)
    known: dict[str, Annotated[float, Field(strict=True)]] = Field(default_factory=dict)
    method: dict[str, dict[str, Any]] = Field(default_factory=dict)
    advice: dict[str, Any] = Field(default_factory=dict)
    scenario: dict[str, dict[str, Any]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_catch(self) -> Self:
        if self.catch == "" or self.lengths == "" or self.weights == "":
            raise ValueError("a file name is empty; give the name, or remove the key")
        return self

    def given(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.model_fields_set}


FileName = Annotated[str, Field(min_length=1)]
Model = TypeVar("Model", bound=BaseModel)
QUANTITIES = (
    "r k q msy b_msy f_msy biomass b_bmsy f_fmsy allowable_catch linf growth_k t0 phi_prime z m f "
    "e l50 f_max f_01 e_max e_01 e_05 winf tr tc tmax a b lc lr"
)
ABOVE_ZERO = ("r", "k", "q", "biomass", "linf", "growth_k", "z", "m", "winf", "tmax", "a", "b")


class FileSpec(ReadingOptions):
    """A study file's `[file."NAME"]` table, whose options reach no other file.

    With a `path`, NAME is a free label, so that one workbook can be read in several ways.
    """

    path: str | None = Field(None, min_length=1)


class StudyFile(ReadingOptions):
    """The top level of a study file."""

    title: str = ""
    catch: FileName | tuple[FileName, ...] | None = None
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
    file: dict[str, FileSpec] = Field(default_factory=dict)

    @property
    def catch_files(self) -> tuple[str, ...]:
        return (self.catch,) if isinstance(self.catch, str) else self.catch or ()


def checked(model: type[Model], values: Any, where: str, problems: list[str]) -> Model:
    """Validate the values as a model, and add what is wrong with them to `problems`."""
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
    """Return the path of a file that a study names. The study may come from Windows."""
    path = folder / os.path.expanduser(str(name).replace("\\", "/"))  # noqa: PTH111 (never raises)
    decomposed = Path(unicodedata.normalize("NFD", str(path)))  # as macOS names files
    return decomposed if not os.path.lexists(path) and os.path.lexists(decomposed) else path


def _parse(name: str, content: bytes) -> dict[str, Any]:
    text = re.sub(r"\r+\n?", "\n", to_utf8(content, name, None)[0].decode())
    text = re.sub(r"(?m)^```\w*$", "", unicodedata.normalize("NFC", text))
    # A Windows path in double quotes: TOML would take its \t or \n for a tab or a line break.
    text = re.sub(
        r'(?m)^(\s*(?:catch|stocks|index|index_se|path|lengths|weights|logo|templates)\s*=\s*)("[^"\n]*")',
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
    files = values.pop("file", {})
    if not isinstance(files, dict):
        problems.append(f'{name}: write the options of each file under [file."NAME"].')
    elif files:
        parts["file"] = {
            key: part(FileSpec, own, f"{name}, file {key!r}") for key, own in files.items()
        }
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
