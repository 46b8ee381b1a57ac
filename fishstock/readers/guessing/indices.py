"""Which columns hold indices and their errors, beside the catch or in a file of their own."""

from fishstock.readers import headings
from fishstock.readers.guessing import catch_rows
from fishstock.readers.guessing.catch_figures import figure_columns
from fishstock.readers.guessing.columns import Column
from fishstock.readers.guessing.survey import Survey
from fishstock.readers.headings import NEARLY
from fishstock.readers.plan import INDEX_LAYOUT, INDEX_ROLES, TIME_ROLES, Plan


def find_indices(survey: Survey) -> None:
    """Every CPUE, but one biomass and one effort unless each is that of a gear."""
    if not survey.is_named(*INDEX_ROLES) and not _are_of_single_trips(survey):
        for role in INDEX_ROLES:
            found = [c for c in survey.meaning(role) if c.cells or c.meaning.rank < NEARLY]
            by_fleet = all(headings.says(column.heading, "gear") for column in found)
            if role == "effort" and not by_fleet:
                found = _one_effort(survey, found)
            survey.give(role, found if role == "cpue" or by_fleet else found[:1])
    _find_errors(survey)


def _are_of_single_trips(survey: Survey) -> bool:
    """A trip's effort may stand on several rows, and the CPUEs of trips are not yet an index."""
    found, key = survey.meaning(*INDEX_ROLES), survey.having("stock", "species", *TIME_ROLES)
    if not (found and survey.has_records) or survey.table.options.sum_repeats:
        return False
    if not survey.repeats([*key, *survey.meaning("month", "day", "date")]):
        return False
    survey.table.doubt(
        f"its rows are single landings, so {survey.names(found, 3)} gave no index. Give one with "
        "--index, or add up each year's effort with --sum-repeats."
    )
    return True


def _one_effort(survey: Survey, found: list[Column]) -> list[Column]:
    """Of efforts that are headed alike, the one behind the catch that the user named."""
    rivals = [column for column in found if column.meaning == found[0].meaning]
    if len(rivals) < 2:
        return found
    best = next((c for c in rivals if survey.named.get(c.at - 1) == "catch"), rivals[0])
    survey.table.doubt(
        f"of the efforts {survey.names(rivals, 3)}, column {best.at + 1} was used. Confirm that "
        f"with {survey.option('effort', best)}, or name another."
    )
    return [best]


def _find_errors(survey: Survey) -> None:
    """Standard errors stand behind their index, or repeat its name."""
    indices = survey.having("cpue", "biomass")
    for column in [] if survey.is_named("se", "cv") else survey.meaning("se", "cv"):
        own = set(headings.tokens(column.heading))
        is_named = any(own >= set(headings.tokens(index.heading)) for index in indices)
        before = [
            c for c in survey.columns[: column.at] if c in indices or c.means("catch", "cpue")
        ]
        is_another = len(own) > 1 and any(
            own >= set(headings.tokens(other.heading))
            for other in survey.columns
            if other.heading and other is not column and other not in indices
        )
        if is_named or (before and before[-1] in indices and not is_another):
            survey.give(column.meaning.name, [column])


def propose(survey: Survey) -> Plan:
    """In a file of indices, a column of numbers is one, unless its heading says otherwise."""
    catch_rows.find_time(survey)
    catch_rows.find_labels(survey, of_indices=True)
    find_indices(survey)
    is_long = survey.having(*INDEX_ROLES) and survey.repeats(survey.having(*TIME_ROLES))
    if not survey.is_named(*INDEX_ROLES) and not is_long:
        found = [
            c
            for c in figure_columns(survey, may_be_steady=True)
            if c.heading and not c.means("catch", "discards")
        ]
        if not found and not survey.having(*INDEX_ROLES):
            found = survey.meaning("se", "cv", "value")  # such as the file of --index-se
        survey.give("cpue", found)
        _find_errors(survey)
    if not survey.having(*INDEX_ROLES):
        raise survey.question(
            f"cannot tell which column is an index. {survey.listing()}\nSay which:",
            [("its heading", "--column cpue=HEADING")],
        )
    catch_rows.find_parts(survey, False, of_indices=True)
    plan = survey.plan(INDEX_LAYOUT)
    plan.by = () if survey.having("stock") else ("species",)
    return plan
