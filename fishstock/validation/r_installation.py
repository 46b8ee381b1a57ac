"""Check whether R, rpy2 and the R packages are here, and say how to install what is missing."""

import logging
import os
import re
import shutil
import subprocess
import sys
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from fishstock.core.bundled_files import bundled
from fishstock.core.operating_system import shell_command, system
from fishstock.extension.registry import default_registry
from fishstock.validation.declarations import RError, RReference
from fishstock.validation.r_session import RSession

ComponentStatus = tuple[str, bool, str]  # its name, whether it works, and its version or remedy
START_LIMIT = 120.0  # seconds
NEWEST_RPY2_NEEDS = (4, 5)
OLDER_RPY2 = "3.5.17"
# The first package manager found gives the commands for R and for JAGS.
SYSTEM_COMMANDS = {
    "brew": ("brew install r", "brew install jags"),
    "dnf": ("sudo dnf install R", "install JAGS from https://mcmc-jags.sourceforge.io"),
    "winget": ("winget install RProject.R", "install JAGS from https://mcmc-jags.sourceforge.io"),
}
MANUAL_COMMANDS = ("install R from https://www.r-project.org", SYSTEM_COMMANDS["dnf"][1])


def _apt_command() -> str | None:
    script = bundled("scripts", "install-r.sh")
    return shell_command(["sh", str(script), sys.executable]) if shutil.which("apt-get") else None


def _system_commands() -> tuple[str, str]:
    return next((c for tool, c in SYSTEM_COMMANDS.items() if shutil.which(tool)), MANUAL_COMMANDS)


def _r_program(name: str) -> str:
    """Return the program of the R that rpy2 uses: from R_HOME, the PATH or Windows' registry."""
    home = os.environ.get("R_HOME")
    if not home and not shutil.which("R") and system() == "windows":
        try:
            from rpy2 import situation
        except ImportError:
            return name
        situation.logger.addHandler(logging.NullHandler())
        home = situation.r_home_from_registry()
    return str(Path(home, "bin", name)) if home else name


def package_command(package: str) -> str:
    install = f"install.packages('{package}', repos='https://cloud.r-project.org')"
    from_cran = f'{shell_command([_r_program("Rscript")])} -e "{install}"'
    if package == "rjags":
        return _apt_command() or f"{_system_commands()[1]}; then {from_cran}"
    return from_cran


def _r_version() -> str | None:
    try:
        done = subprocess.run(
            [_r_program("R"), "--version"], capture_output=True, timeout=START_LIMIT
        )
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.search(rb"\d+\.\d+\.\d+", done.stdout + done.stderr)
    return found[0].decode() if found else None


def _rpy2_command(r_version: str | None) -> str:
    old = r_version and tuple(map(int, r_version.split("."))) < NEWEST_RPY2_NEEDS
    wanted = f"rpy2=={OLDER_RPY2}" if old else "rpy2"
    return _apt_command() or shell_command([sys.executable, "-m", "pip", "install", wanted])


def _why_no_r() -> str:
    if home := os.environ.get("R_HOME"):
        return f"R_HOME is {home}, which holds no R. Correct it, or remove it and install R."
    return "R is not installed."


def r_and_rpy2_status(session: RSession) -> list[ComponentStatus]:
    r_version = _r_version()
    remedy = f"Run: {_rpy2_command(r_version)}"
    try:
        rpy2 = ("rpy2", True, version("rpy2"))
    except PackageNotFoundError:
        rpy2 = ("rpy2", False, f"rpy2 is not installed. {remedy}")
    if r_version is None:
        command = _apt_command() or _system_commands()[0]
        return [("R", False, f"{_why_no_r()} Run: {command}"), rpy2]
    if rpy2[1]:
        try:
            session.call([], "identity", {"x": 1}, limit=START_LIMIT)
        except RError as error:
            rpy2 = ("rpy2", False, f"rpy2 {rpy2[2]} cannot start R {r_version} ({error}) {remedy}")
    return [("R", True, r_version), rpy2]


def package_status(session: RSession, package: str) -> ComponentStatus:
    try:
        session.call([], "getNamespaceName", {"ns": package}, limit=START_LIMIT)
        return package, True, session.call([], "getNamespaceVersion", {"ns": package})
    except RError:
        remedy = package_command(package)
        return package, False, f"The R package {package} is not installed. Run: {remedy}"


def r_status() -> list[ComponentStatus]:
    """Check R, rpy2 and each R package that the built-in references need.

    Returns:
        For each: its name, whether it works, and its version or else the remedy.

    Examples:
        >>> missing = [name for name, found, _ in validation.r_status() if not found]
    """
    references = default_registry().collect("register_r_references", RReference)
    ours = [found for found, _ in references if not (found.script or found.authors_code)]
    packages = {name for reference in ours for name in reference.packages}
    with RSession() as session:
        statuses = r_and_rpy2_status(session)
        if all(found for _, found, _ in statuses):
            statuses += [package_status(session, name) for name in sorted(packages)]
    return statuses
