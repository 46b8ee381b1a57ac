"""Guess which columns hold indices of abundance and their errors."""

from collections.abc import Sequence

from fishstock.readers.infer.catch import figure_columns
from fishstock.readers.infer.column import Column
from fishstock.readers.infer.guess import RoleGuess
from fishstock.readers.infer.labels import find_labels, find_parts, find_time
from fishstock.readers.parse import headings
from fishstock.readers.parse.headings import NEARLY
from fishstock.readers.plan import INDEX_LAYOUT, INDEX_ROLES, TIME_ROLES, ReadingPlan
from fishstock.readers.wording import CONFIRM, fix, open_fix


def find_indices(guess: RoleGuess) -> None:
    """Take every CPUE, but only one biomass and one effort unless each is that of a gear."""
    roles: Sequence[str] = INDEX_ROLES
    if guess.is_named(*INDEX_ROLES):  # a CPUE may repeat a named effort, and an effort a CPUE
        roles = () if guess.is_named("effort") or guess.has_records else ("cpue",)
    for role in roles if roles and not _are_of_single_trips(guess) else ():
        found = [c for c in guess.headed_as(role) if c.cells or c.meaning.rank < NEARLY]
        by_fleet = all(headings.says(column.heading, "gear") for column in found)
        if role == "effort" and not by_fleet:
            found = _one_effort(guess, found)
        guess.assign(role, found if role == "cpue" or by_fleet else found[:1])
    _find_errors(guess)


def _are_of_single_trips(guess: RoleGuess) -> bool:
    """Tell if the efforts or CPUEs are those of single trips, which are not yet an index."""
    found, key = guess.headed_as(*INDEX_ROLES), guess.with_role("stock", "species", *TIME_ROLES)
    if not (found and guess.has_records) or guess.table.options.sum_repeats:
        return False
    if not guess.repeats([*key, *guess.headed_as("month", "day", "date")]):
        return False
    guess.table.doubt(
        f"its rows are single landings, so {guess.names(found, 3)} gave no index.",
        open_fix("index", "you have an index in another file", "FILE"),
        fix("each year's effort may be added up", sum_repeats=True),
    )
    return True


def _one_effort(guess: RoleGuess, found: list[Column]) -> list[Column]:
    """Of efforts that are headed alike, choose the one behind the catch that the user named."""
    rivals = [column for column in found if column.meaning == found[0].meaning]
    if len(rivals) < 2:
        return found
    best = next((c for c in rivals if guess.named.get(c.at - 1) == "catch"), rivals[0])
    guess.table.doubt(
        f"of the efforts {guess.names(rivals, 3)}, column {best.at + 1} was used.",
        guess.fix(CONFIRM, "effort", best),
    )
    return [best]


def _find_errors(guess: RoleGuess) -> None:
    """Find the standard errors, which stand behind their index or repeat its name."""
    indices = guess.with_role("cpue", "biomass")
    for column in [] if guess.is_named("se", "cv") else guess.headed_as("se", "cv"):
        own = set(headings.tokens(column.heading))
        is_named = any(own >= set(headings.tokens(index.heading)) for index in indices)
        before = [c for c in guess.columns[: column.at] if c in indices or c.means("catch", "cpue")]
        is_another = len(own) > 1 and any(
            own >= set(headings.tokens(other.heading))
            for other in guess.columns
            if other.heading and other is not column and other not in indices
        )
        if is_named or (before and before[-1] in indices and not is_another):
            guess.assign(column.meaning.name, [column])


def plan_indices(guess: RoleGuess) -> ReadingPlan:
    """Plan a file of indices. Each column of numbers is one, unless its heading says not."""
    find_time(guess)
    if len(years := guess.with_role("year")) == 1:
        years[0].compare_as_years()  # 1990.2 and 1990.8 are then two surveys of one year
    find_labels(guess, of_indices=True)
    find_indices(guess)
    is_long = guess.with_role(*INDEX_ROLES) and guess.repeats(guess.with_role(*TIME_ROLES))
    if not guess.is_named(*INDEX_ROLES) and not is_long:
        found = [
            c
            for c in figure_columns(guess, may_be_steady=True)
            if c.heading and not c.means("catch", "discards")
        ]
        if not found and not guess.with_role(*INDEX_ROLES):
            found = guess.headed_as("se", "cv", "value")  # such as a file of standard errors
        guess.assign("cpue", found)
        _find_errors(guess)
    if not guess.with_role(*INDEX_ROLES):
        guess.need("cpue", "an index", [])
    find_parts(guess, False, of_indices=True)
    return guess.plan(INDEX_LAYOUT, by=() if guess.with_role("stock") else ("species",))
