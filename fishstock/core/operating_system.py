"""Tell Linux, macOS and Windows apart, and quote commands for the user's shell."""

import os
import re
import shlex
import sys
from collections.abc import Sequence
from typing import Literal

System = Literal["linux", "macos", "windows"]
_BARE_ON_WINDOWS = re.compile(r"[\w.:/\\=+-]+")


def system() -> System:
    name: str = sys.platform
    return "windows" if name == "win32" else "macos" if name == "darwin" else "linux"


def _shell() -> Literal["posix", "cmd", "powershell"]:
    """Guess the shell. Git Bash sets MSYSTEM, and only the Command Prompt sets PROMPT."""
    if system() != "windows" or "MSYSTEM" in os.environ:
        return "posix"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def shell_word(text: str | os.PathLike[str]) -> str:
    """Quote one argument as it must be typed in the user's shell.

    On Windows it gets double quotes wherever both of that system's shells read them alike.
    """
    word, shell = os.fspath(text), _shell()
    if shell == "posix":
        return shlex.quote(word)
    if _BARE_ON_WINDOWS.fullmatch(word):
        return word
    if shell == "powershell" and re.search('[$`"“”„]', word):
        return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
    # Backslashes before a quote are doubled, as the program that is started halves them.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'


def shell_command(words: Sequence[str | os.PathLike[str]]) -> str:
    """Quote a whole command. PowerShell needs & before a program whose name is in quotes."""
    line = " ".join(map(shell_word, words))
    return f"& {line}" if _shell() == "powershell" and line[0] in "'\"" else line
