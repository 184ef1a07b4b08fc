"""The library's table of item kinds, each with the part of it that only the PC has.

That part stands under `if False:` in the kind's class, so that no board spends RAM on it.
"""

import ast
import functools
import importlib
import inspect
import sys
from collections.abc import Iterable, Iterator
from types import ModuleType
from typing import Any, NamedTuple, cast

from stpsign._plan.host import Kind, Text, item_kinds, show_file, show_fills, show_spans, show_when
from stpsign_host.resources import LIBRARY

Settings = dict[str, Any]

COLOURS, MAX_TEXT, MAX_SPANS = item_kinds.COLOURS, item_kinds.MAX_TEXT, show_spans.MAX_SPANS


class Section(NamedTuple):
    """An object in show.json that is not an item."""

    rules: dict[str, tuple[Any, ...]]
    help: dict[str, str]
    required: tuple[str, ...] = ()


class Needs(NamedTuple):
    """What one item takes RAM for. The items in zones have their own."""

    modules: frozenset[str]  # that checking and playing it can load, by their full names
    canvases: int  # its buffers, in copies of its box
    pixel_bytes: int  # and those of a byte a pixel
    table_bytes: int
    text: str  # the longest that it lays out, with one digit for each value
    is_styled: bool  # so it keeps a colour for each character
    values: frozenset[str]
    advice: str  # how to need less


@functools.cache
def _tree(module: str) -> ast.Module:
    path = LIBRARY.parent.joinpath(*module.split("."))
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return ast.parse(path.read_bytes(), path)


def _dropped(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    """The statements under `if False:`."""
    for node in body:
        match node:
            case ast.If(ast.Constant(False), inside):
                yield from inside


def _whole_class(board_class: type) -> type:
    """A subclass that also has the PC's part of the class, and of each of its bases."""
    module = sys.modules[board_class.__module__]
    (definition,) = (
        node
        for node in _tree(module.__name__).body
        if isinstance(node, ast.ClassDef) and node.name == board_class.__name__
    )
    added: dict[str, Any] = {}
    block = ast.Module(list(_dropped(definition.body)), [])
    exec(compile(block, inspect.getfile(module), "exec"), vars(module), added)
    bases = [_whole_class(base) for base in board_class.__bases__ if base is not object]
    inherited = {key: text for base in bases for key, text in vars(base)["help"].items()}
    added["help"] = inherited | added.get("help", {})
    return type(board_class.__name__, (board_class, *bases), added)


def _whole_kind(name: str) -> Kind:
    """Its `help` and `defaults` are for all of its keys, and no others."""
    kind: Kind = _whole_class(type(item_kinds.load_kind(name)))()
    defaults = item_kinds.DEFAULTS | kind.defaults
    kind.help = {key: kind.help[key] for key in kind.rules}
    kind.defaults = {key: defaults[key] for key in kind.rules if key in defaults}
    return kind


def _section(module: ModuleType, *required: str, rules: Settings | None = None) -> Section:
    (texts,) = (
        ast.literal_eval(node.value)
        for node in _dropped(_tree(module.__name__).body)
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "HELP"
    )
    rules = rules or module.RULES
    return Section(rules, {key: texts[key] for key in rules}, required)


KINDS = {name: _whole_kind(name) for name in item_kinds.KINDS}
# Every kind's own key, and every option.
ITEM_RULES = {key: rule for kind in KINDS.values() for key, rule in kind.rules.items()}
SHOW_SECTIONS = {
    "show": _section(show_file, "items"),
    "span": _section(show_spans, "text"),
    "when": _section(show_when),
    "zone": _section(importlib.import_module(item_kinds.__name__ + ".zones"), "box", "items"),
}
# The objects that may stand for a colour, by the item's key.
FILL_SECTIONS = {
    key: _section(show_fills, show_fills.NEEDED[key], rules=rules)
    for key, rules in show_fills.RULES.items()
}
_FILL_TABLE_BYTES = 1000  # a palette, and the gradient's stripe


def kind_of(item: Settings) -> Kind:
    """Of an item that has passed its checks, or of its settings."""
    return KINDS[item.get("kind") or next(key for key in item if key in KINDS)]


def writer_of(settings: Settings) -> Text:
    """The kind of an item that has words."""
    assert kind_of(settings).has_words
    return cast(Text, kind_of(settings))


def needs_of(settings: Settings, canvas: str) -> Needs:
    """`canvas` is a `Target`'s kind."""
    kind = kind_of(settings)
    modules = ["_kinds." + settings["kind"], *kind.modules(settings, canvas)]
    canvases, advice = kind.canvases(settings, canvas), kind.ram_advice
    pixel_bytes, table_bytes = kind.pixel_bytes, kind.table_bytes(settings)
    if "fills" in settings:
        modules.append("_kinds._fills")
    if "fills" in settings and "colour" in kind.rules and canvas != "digits":
        modules.append("_scenes.fills")
        pixel_bytes, table_bytes = pixel_bytes + 2, table_bytes + _FILL_TABLE_BYTES
        advice = f"use plain colours, or {advice}"
        if isinstance(behind := settings["background"], dict):
            modules += KINDS["effect"].modules(behind, canvas)
            table_bytes += KINDS["effect"].table_bytes(behind)
    if settings.get("when"):
        modules += ["_kinds._when", "_clock"]
    if settings["transition"] != "cut" and canvas != "digits":
        modules += ["_scenes.transitions", "_pixels.thumb"]
        canvases, advice = canvases + 2, f'set transition to "cut", or {advice}'
    values, text, is_styled = frozenset(kind.value_names(settings)), "", False
    if kind.has_words:
        text = max(writer_of(settings).longest_texts(settings, None, None, None), key=len)
        is_styled = canvas != "digits" and bool("spans" in settings or settings["blink"] or values)
    loaded = _with_imports(f"{LIBRARY.name}.{name}" for name in modules)
    return Needs(loaded, canvases, pixel_bytes, table_bytes, text, is_styled, values, advice)


def _with_imports(modules: Iterable[str]) -> frozenset[str]:
    return frozenset().union(*map(_loaded_with, modules))


@functools.cache
def _loaded_with(module: str) -> frozenset[str]:
    """Itself, its package, and all of the library that its top level imports."""
    package = module.rpartition(".")[0]
    if not package:
        return frozenset()
    here = module.split(".") if _is_package(module) else package.split(".")
    found = {package}
    for node in _tree(module).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            source = ".".join([*here[: len(here) + 1 - node.level], *filter(None, [node.module])])
            inside = (f"{source}.{alias.name}" for alias in node.names)
            found |= {source, *filter(_is_module, inside)}
    return _with_imports(found - {module}) | {module}


def _is_package(module: str) -> bool:
    return LIBRARY.parent.joinpath(*module.split(".")).is_dir()


def _is_module(module: str) -> bool:
    """By its exact spelling, on a file system that ignores case too."""
    *package, name = module.split(".")
    return any(path.stem == name for path in LIBRARY.parent.joinpath(*package).glob("*.py"))
