"""The reference is complete, the tutorial runs, and built-in plugins use nothing else."""

import ast
import dataclasses
import re
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pytest

from fishstock import Method, Result
from fishstock.extension.registry import HOOKS

ROOT = Path(__file__).parents[1]
REFERENCE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^##+ `?(.+?)`?\n(.*?)(?=^##|\Z)", REFERENCE, re.M | re.S))
MODULES = ["fishstock"] + [
    f"fishstock.{name}"
    for name in (
        "testing",
        "validation",
        "readers",
        "plotting",
        "schaefer",
        "sampling",
        "diagnostics",
        "schaefer.state_space",
        "schaefer.edition_2023",
    )
]
LENGTH_PLUGINS = {f"fishstock_{name}" for name in ("growth", "mortality", "lbspr", "lbb")}
PLUGINS = sorted(path.parent for path in ROOT.glob("plugins/*/__init__.py"))


def documented(heading):
    """The names in the first column of a section's table."""
    cells = re.findall(r"^\| (.*?) \|", SECTIONS.get(heading, ""), re.M)
    return set(re.findall(r"`(\w+)`", " ".join(cells)))


def exported(name):
    module = import_module(name)
    if hasattr(module, "__all__"):
        return set(module.__all__)
    body = ast.parse(Path(module.__file__).read_text(encoding="utf-8")).body
    imported = {a.asname or a.name for n in body if hasattr(n, "names") for a in n.names}
    return {n for n in vars(module) if not n.startswith("_")} - imported


def test_every_hook_is_documented():
    assert documented("Hooks") == set(HOOKS)


@pytest.mark.parametrize("module", MODULES)
def test_every_public_name_is_documented(module):
    assert documented(module) == exported(module)


def test_every_documented_name_exists():
    for module in (heading for heading in SECTIONS if heading.startswith("fishstock")):
        assert [n for n in documented(module) if not hasattr(import_module(module), n)] == []


def test_every_field_of_a_method_and_a_result_is_documented():
    assert documented("A method's declaration") == {f.name for f in dataclasses.fields(Method)}
    assert documented("A result") == set(Result.model_fields)


def private_uses(source, own_package):
    """What a plugin's file takes from the host without its being documented, or from a peer."""
    nodes, bound, used = list(ast.walk(ast.parse(source))), {}, set()
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            for alias in node.names:
                full = f"{node.module}.{alias.name}" if hasattr(node, "module") else alias.name
                used.add(full)
                local = alias.asname or alias.name.split(".")[0]
                bound[local] = full if alias.asname or hasattr(node, "module") else local
    for node in nodes:
        if isinstance(node, ast.Attribute):
            head, _, rest = ast.unparse(node).partition(".")
            if head in bound and re.fullmatch(r"[\w.]+", rest):
                used.add(f"{bound[head]}.{rest}")
    ours = (name for name in used if name.startswith("fishstock"))
    allowed = {own_package, *(["fishstock_length"] if own_package in LENGTH_PLUGINS else [])}
    return sorted(n for n in ours if n.split(".")[0] not in allowed and not is_public(n))


def is_public(dotted):
    module, _, name = dotted.rpartition(".")
    if dotted in SECTIONS or name in documented(module):
        return True
    if not module or module in SECTIONS or name.startswith("_") or not is_public(module):
        return False
    parent, _, owner = module.rpartition(".")  # a public class's attribute is public
    return parent not in SECTIONS or not isinstance(
        getattr(import_module(parent), owner), ModuleType
    )


@pytest.mark.parametrize("plugin", PLUGINS, ids=lambda path: path.name)
def test_built_in_plugins_import_nothing_private(plugin):
    sources = (path.read_text(encoding="utf-8") for path in plugin.rglob("*.py"))
    private = {name for source in sources for name in private_uses(source, plugin.name)}
    assert not private, f"Not in docs/api.md: {', '.join(sorted(private))}"


@pytest.mark.parametrize(
    "source",
    [
        "from fishstock.engine.method_chain import MethodChain",
        "from fishstock import engine",
        "import fishstock.core.stock",
        "import fishstock\nfishstock.engine.many_stocks",
        "from fishstock import schaefer\nschaefer.priors.EDGE_YEARS",
        "from fishstock import Estimate\nEstimate._check_order",
        "def f():\n    from fishstock_cmsy.method import CMSY",
    ],
)
def test_a_private_import_is_noticed(source):
    assert private_uses(source, "fishstock_bsm")


@pytest.mark.slow
def test_the_tutorial_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tutorial = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    code, names = "\n".join(re.findall(r"```python\n(.*?)```", tutorial, re.S)), {}
    exec(compile(code, "plugins.md", "exec"), names)
    assert private_uses(code, "") == []
    (stock,) = names["found"].stocks
    recent = sum(stock.data["catch"]["value"][-5:]) / 5
    assert stock.result("recent-catch").value("recent_catch") == pytest.approx(recent, rel=0.02)
    assert "The recent catch is" in Path("recent.html").read_text(encoding="utf-8")
    assert names["advised"].stocks[0].advice.title == "Our rule"
    assert names["study"].stocks[0].catch.value == pytest.approx([20, 30, 24])
