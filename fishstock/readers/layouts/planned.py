"""The readers of catches, lengths and indices: each proposes a plan, and has it carried out."""

from functools import partial

from fishstock.readers import guessing, merged
from fishstock.readers.layouts import catch, code_lists, lengths
from fishstock.readers.plan import LAYOUTS, Plan
from fishstock.readers.reader import Entry, Reader
from fishstock.readers.table import Table


def kind_of(plan: Plan) -> str:
    return LAYOUTS[plan.layout].kind if plan.layout in LAYOUTS else "index"


def read(kinds: tuple[str, ...], table: Table) -> list[Entry]:
    table = merged.filled_down(table)
    plan = guessing.propose(table, kinds)
    table.plans.append(plan)
    return (lengths if kind_of(plan) == "lengths" else catch).read(table, plan)


def _holds(kind: str, table: Table) -> bool:
    return kind in guessing.kinds_of(table)


CATCH = Reader(
    "catch table",
    partial(_holds, "catch"),
    partial(read, ("catch",)),
    filters=True,
    screen=code_lists.screen,
)
LENGTHS = Reader(
    "length table", partial(_holds, "lengths"), partial(read, ("lengths",)), "lengths", filters=True
)
INDICES = Reader(
    "table of indices", guessing.has_years, partial(read, ("index",)), "index", filters=True
)
