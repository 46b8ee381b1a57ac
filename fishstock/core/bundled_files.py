"""Where the folders that ship beside the code are, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def bundled(*parts: str) -> Path:
    """The path of a shipped file, such as `bundled("reference_r", "cmsy.R")`.

    Examples:
        >>> fishstock.bundled("reports", "demo", "study.toml").is_file()
        True
    """
    installed = _PACKAGE / "bundled"
    return (installed if installed.is_dir() else _PACKAGE.parent).joinpath(*parts)
