"""Find the files that ship beside the code, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def bundled(*parts: str) -> Path:
    """Return the path of a file that ships with fishstock.

    Args:
        parts: The folders and the name of the file, such as "reference_r" and "cmsy.R".

    Examples:
        >>> fishstock.bundled("reports", "demo", "study.toml").is_file()
        True
    """
    installed = _PACKAGE / "bundled"
    return (installed if installed.is_dir() else _PACKAGE.parent).joinpath(*parts)
