"""Errors whose message is meant for the user: the place, the cause and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class FishstockError(Exception):
    """Base of every error that is shown as a message, without a traceback."""


class InputError(FishstockError):
    """A file, an option or a setting cannot be used."""


class MethodError(FishstockError):
    """A method has no answer for one stock. Other methods and stocks still run."""


def suggest(word: str, choices: Iterable[str], otherwise: str = "") -> str:
    """Return a sentence that names the choices nearest to a word that matched none.

    If no choice is near, return `otherwise`, or by default a list of the choices.
    """
    by_fold = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold().strip(), by_fold, n=3, cutoff=0.6)
    if near:
        return f"Did you mean {' or '.join(repr(by_fold[name]) for name in near)}?"
    if otherwise or not by_fold:
        return otherwise or "There are none to choose from."
    names = list(by_fold.values())
    return f"Choose from: {', '.join(names[:15])}{', …' if len(names) > 15 else '.'}"
