"""Print to the terminal, always as plain text: never as markup or control codes."""

import codecs
import contextlib
import io
import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TextIO

_CONTROLS = dict.fromkeys(
    [*range(9), *range(11, 32), *range(127, 160)], "\N{REPLACEMENT CHARACTER}"
)
_IN_ASCII = {
    **dict.fromkeys("‐‑–—−─", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
    **dict(zip("×·•±≤≥≈≠", ["x", ".", "*", "+/-", "<=", ">=", "~", "!="], strict=True)),
    **dict(zip("ŁłĐđıØøß", ["L", "l", "D", "d", "i", "O", "o", "ss"], strict=True)),
    **{"→": "->", "∞": "inf", "√": "sqrt", "°": "deg", "²": "^2", "³": "^3", "µ": "u"},
    "\N{REPLACEMENT CHARACTER}": "?",
}
SPELL_OUT = "fishstock-spell-out"
UNLIMITED_WIDTH = 10_000
lost_output: list[OSError] = []  # why standard output was given up, if it was


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "")
    if character in _IN_ASCII:
        return _IN_ASCII[character]
    if name.startswith("GREEK"):
        return name.split(" WITH ")[0].split()[-1].lower().replace("lamda", "lambda")
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c)
    )
    return bare.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Spell in ASCII a character that the console lacks, as Windows' code page 850 does many."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _spell_out)


def spell_out_on_streams() -> None:
    """Spell out missing characters also in what libraries print, such as the help."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)


def _printable(text: str, stream: TextIO) -> str:
    encoding = stream.encoding or "utf-8"
    return text.translate(_CONTROLS).encode(encoding, SPELL_OUT).decode(encoding)


def _print(text: str, stream: TextIO) -> None:
    """Print the text. Give up a stream that cannot be written, so that the files are still made."""
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            lost_output.append(error)


def say(text: str = "") -> None:
    _print(_printable(text, sys.stdout), sys.stdout)


def remark(text: str) -> None:
    """Print a message about the run to standard error, apart from the results."""
    _print(_printable(text, sys.stderr), sys.stderr)


def warn(text: str) -> None:
    remark(f"Warning: {text}")


def fail(text: str) -> None:
    remark(f"Error: {text}")


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """Print a table whose first `text_columns` align left. Cells wrap on a terminal only."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for place, name in enumerate(header):
        justify = "left" if place < text_columns else "right"
        table.add_column(Text(_printable(name, sys.stdout)), justify=justify, overflow="fold")  # type: ignore[arg-type]
    for row in rows:
        table.add_row(*(Text(_printable(cell, sys.stdout)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else UNLIMITED_WIDTH)
    _print("".join(part.text for part in console.render(table)).removesuffix("\n"), sys.stdout)


@contextlib.contextmanager
def progress_bar(label: str, total: int) -> Iterator[Callable[..., None]]:
    """Yield a function to call after each step. The bar shows on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda amount=1: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=total)
        yield lambda amount=1: bar.advance(task, amount)
