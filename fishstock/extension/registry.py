"""Find the plugins, and keep a faulty one from stopping the others."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter
from importlib.metadata import entry_points
from typing import Any, TypeVar

import pluggy

from fishstock.core.advice_rule import AdviceRule
from fishstock.core.errors import InputError, suggest
from fishstock.core.method import Method, Settings, alternatives
from fishstock.core.report_blocks import Section
from fishstock.extension import hooks

T = TypeVar("T")
REMEDY = "Update it, or uninstall it."
HOOKS = tuple(name for name in vars(hooks) if name.startswith("register_"))


@dataclass(frozen=True, eq=False)
class Origin:
    """The plugin that something came from, and the package that installed it."""

    plugin: str
    package: str = "not installed"
    version: str = ""

    def __str__(self) -> str:
        release = f"{self.package} {self.version}".strip()
        return f"plugin {self.plugin!r} ({release})"


def _installed_plugins() -> list[tuple[Origin, Callable[[], object]]]:
    """Return each plugin and its loader. Built-in ones go first, so that they keep their names."""
    found: list[tuple[Origin, Callable[[], object]]] = [
        (Origin(point.name, point.dist.name, point.dist.version), point.load)
        for point in entry_points(group=hooks.PROJECT)
        if point.dist is not None
    ]
    return sorted(found, key=lambda entry: (entry[0].package != hooks.PROJECT, str(entry[0])))


class Registry:
    """The plugins, and the methods, advice rules and report sections that they offer.

    Args:
        extra: Modules or objects that implement hooks, to be used after the installed plugins.
        installed: Whether to load the plugins that are installed in the entry-point group
            `fishstock`.

    Attributes:
        problems: A message for each plugin that was left out, wholly or in part, with the reason.
        hook_problems: Those of the problems that arose in a call of a hook, by hook and then by
            plugin.
        origins, rule_origins: The plugin of each method and of each rule, once `methods` or `rules`
            has been read.
    """

    def __init__(self, extra: Iterable[object] = (), installed: bool = True) -> None:
        self.extra, self.installed = tuple(extra), installed
        self.problems: list[str] = []
        self.hook_problems: dict[str, dict[Origin, str]] = {hook: {} for hook in HOOKS}
        self.origins: dict[str, Origin] = {}
        self.rule_origins: dict[str, Origin] = {}
        self._plugins: dict[str, Origin] = {}
        self._offered: list[tuple[str, Origin]] = []
        self._manager = pluggy.PluginManager(hooks.PROJECT)
        self._manager.add_hookspecs(hooks)
        for origin, load in _installed_plugins() if installed else ():
            self._add(origin, load)
        for plugin in self.extra:
            origin = Origin(getattr(plugin, "__name__", type(plugin).__name__))
            self._add(origin, lambda plugin=plugin: plugin)  # type: ignore[misc]

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle no installed plugin, as a worker process finds those for itself."""
        if self.extra or not self.installed:
            return Registry, (self.extra, self.installed)
        return default_registry, ()

    def _add(self, origin: Origin, load: Callable[[], object]) -> None:
        try:
            plugin = load()
            if self._manager.is_registered(plugin):
                return
            marked = [n for n in dir(plugin) if self._manager.parse_hookimpl_opts(plugin, n)]
            self._plugins[str(id(plugin))] = origin
            self._manager.register(plugin, str(id(plugin)))
        except (Exception, SystemExit) as error:
            self._note(origin, f"could not be loaded: {error!r}")
            return
        for name in marked:
            if name not in HOOKS:
                self._note(origin, f"implements the unknown hook {name}. {suggest(name, HOOKS)}")
        if not marked:
            self._note(origin, "has no function marked with @hookimpl")

    def _note(self, origin: Origin, problem: str) -> str:
        if not problem.endswith("?"):
            problem = f"{problem.rstrip('.')}."
        message = f"The {origin} {problem} {REMEDY}"
        if message not in self.problems:
            self.problems.append(message)
        return message

    def collect(self, hook: str, kind: type[T]) -> list[tuple[T, Origin]]:
        """Call a hook of each plugin in turn, and return every item with its origin."""
        found: list[tuple[T, Origin]] = []
        for implementation in getattr(self._manager.hook, hook).get_hookimpls():
            origin = self._plugins[implementation.plugin_name]
            try:
                returned = implementation.function()
                items = list(returned) if isinstance(returned, Iterable) else None
                if items is None or not all(isinstance(item, kind) for item in items):
                    raise TypeError(f"it must return a list of {kind.__name__}")
            except (Exception, SystemExit) as error:
                problem = self._note(origin, f"failed in {hook}: {error!r}")
                self.hook_problems[hook][origin] = problem
            else:
                found += [
                    (item, origin)
                    for item in items
                    if not self._belongs_to_refused_method(item, origin)
                ]
        return found

    def _belongs_to_refused_method(self, item: object, origin: Origin) -> bool:
        """Return whether a section or an R reference belongs to a method that was left out.

        It must not be applied to another plugin's method of the same name.
        """
        if not hasattr(item, "method"):
            return False
        if not isinstance(item.method, str):
            self._note(origin, f"gives a {type(item).__name__} whose `method` is not a name")
            return True
        owner = self.origins[item.method] if item.method in self.methods else None
        return owner != origin and (item.method, origin) in self._offered

    @cached_property
    def methods(self) -> dict[str, Method]:
        """The usable methods by name, each after those that it depends on."""
        methods: dict[str, Method] = {}
        for method, origin in self.collect("register_methods", Method):
            self._offered.append((method.name, origin))
            if fault := declaration_fault(method):
                self._note(origin, f"declares the method {method.name!r} wrongly: {fault}")
            elif method.name in methods:
                owner = self.origins[method.name]
                self._note(origin, f"takes the method name {method.name!r}, used by the {owner}")
            else:
                try:
                    _sort_by_dependency({**methods, method.name: method})
                except CycleError as error:
                    self._note(origin, f"makes a cycle of needs: {' → '.join(error.args[1])}")
                else:
                    methods[method.name] = method
                    self.origins[method.name] = origin
        return _sort_by_dependency(methods)

    @cached_property
    def rules(self) -> dict[str, AdviceRule]:
        """The usable advice rules by name."""
        rules: dict[str, AdviceRule] = {}
        for rule, origin in self.collect("register_advice_rules", AdviceRule):
            fault = _common_fault(rule)
            if not fault and not callable(rule.advise):
                fault = "`advise` must be a function"
            if fault:
                self._note(origin, f"declares the rule {rule.name!r} wrongly: {fault}")
            elif rule.name in rules:
                owner = self.rule_origins[rule.name]
                self._note(origin, f"takes the rule name {rule.name!r}, used by the {owner}")
            else:
                rules[rule.name], self.rule_origins[rule.name] = rule, origin
        return rules

    @cached_property
    def sections(self) -> dict[str, Section]:
        """Report sections by method. The first plugin to offer one keeps it."""
        found = self.collect("register_report_sections", Section)
        return {section.method: section for section, _ in reversed(found)}

    @property
    def plugins(self) -> list[object]:
        """The modules and objects that implement hooks."""
        return list(self._manager.get_plugins())

    def method(self, name: str) -> Method:
        """Return the method of this name, or raise `InputError` with the nearest names."""
        if name not in self.methods:
            message = f"There is no method {name!r}. {suggest(name, self.methods)}"
            raise InputError("\n".join([message, *self.problems]))
        return self.methods[name]


def prerequisites(method: Method, methods: Iterable[Method]) -> list[Method]:
    """Return the methods that provide something that this one needs or uses."""
    wanted = {name for need in method.needs for way in alternatives(need) for name in way}
    wanted.update(method.uses)
    return [
        other
        for other in methods
        if other is not method and wanted.intersection((other.name, *other.provides))
    ]


def _sort_by_dependency(methods: dict[str, Method]) -> dict[str, Method]:
    graph = {
        name: [prerequisite.name for prerequisite in prerequisites(method, methods.values())]
        for name, method in methods.items()
    }
    sorter = TopologicalSorter(graph)
    sorter.prepare()
    # Of the methods that are ready, the one registered first goes next, so that a later plugin
    # never replaces an estimate that an earlier one provides. Methods that provide neither an
    # estimate nor the status go last.
    position = {
        name: (not (method.provides or method.status_rank), place)
        for place, (name, method) in enumerate(methods.items())
    }
    ready: list[str] = []
    order = {}
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()], key=position.__getitem__)
        name = ready.pop(0)
        order[name] = methods[name]
        sorter.done(name)
    return order


def _common_fault(declared: Method | AdviceRule) -> str | None:
    if not isinstance(declared.name, str) or not declared.name.replace("-", "_").isidentifier():
        return "a name is letters, digits and hyphens"
    for field in ("title", "summary", "citation"):
        if not isinstance(getattr(declared, field), str):
            return f"`{field}` must be a string"
    if not (isinstance(declared.settings, type) and issubclass(declared.settings, Settings)):
        return "`settings` must be a subclass of fishstock.Settings"
    if any(field.is_required() for field in declared.settings.model_fields.values()):
        return "every setting needs a default"
    try:
        declared.settings().model_dump(mode="json")
    except Exception as error:
        return f"its default settings cannot be made and saved: {error!r}"
    return None


def declaration_fault(method: Method) -> str | None:
    """Return why the host cannot use the method as it is declared, or None if it can."""
    if fault := _common_fault(method):
        return fault
    if not isinstance(method.status_rank, int):
        return "`status_rank` must be a whole number"
    for field in ("needs", "uses", "provides", "optional"):
        names = getattr(method, field)
        if not isinstance(names, tuple | list) or not all(isinstance(n, str) for n in names):
            return f"`{field}` must be a tuple of strings"
    if method.diagnose is not None and not callable(method.diagnose):
        return "`diagnose` must be a function"
    return None if callable(method.run) else "`run` must be a function"


@cache
def default_registry() -> Registry:
    return Registry()
