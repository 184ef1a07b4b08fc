"""Shortens the internal names in compiled modules, for a board that is short of RAM.

MicroPython keeps each different name for good, and ours take a sixth of a Pico W's heap. Names that
never meet in a module or on an object can be one name, so a thousand become about a hundred. Only
the table of names at the start of each .mpy file changes.
"""

import ast
import itertools
import re
import string
import symtable
from collections import defaultdict
from collections.abc import Iterable, Iterator

from stpsign_host.mpy import Name, name_table

# What these define without an underscore in front is for users to call, arguments included.
_PUBLIC = re.compile(
    r"stpsign/(_?(sign|chain|device|digits|dimmer|chip|pins|detection|text|image|patterns"
    r"|values|clock|effects)|show/_(_init__|values|clock))\.|signapp/_(_init__|program)\."
)
_SPECIAL = r"__.*|r\d|self|.|.*Error"
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def shortened(
    compiled: dict[str, bytes], sources: dict[str, bytes], others: Iterable[bytes]
) -> dict[str, bytes]:
    """`sources` has the same keys as `compiled`. Names in the source of `others` stay."""
    trees = {path: ast.parse(sources[path]) for path in compiled}
    tables = {path: name_table(data) for path, data in compiled.items()}
    names = internal_names(trees, others)
    meetings = [
        names & {name.text for path in family for name in tables[path]}
        for family in _families(trees)
    ]
    short = _shared_names(meetings)
    return {path: _renamed(data, tables[path], short) for path, data in compiled.items()}


def internal_names(trees: dict[str, ast.Module], others: Iterable[bytes]) -> set[str]:
    """Ours alone. An attribute of one small word may also be MicroPython's, so those all stay."""
    defined: set[str] = set()
    arguments: set[str] = set()
    kept = {word for source in others for word in _words(source.decode())}
    kept |= {word for path in trees for word in _words(path)}
    used: set[str] = set()
    for path, tree in trees.items():
        own, its_arguments = set(_definitions(tree)), set(_arguments(tree))
        defined |= own
        arguments |= its_arguments
        kept |= {*_reached_otherwise(tree), *_borrowed(tree)}
        if _PUBLIC.match(path):
            kept |= {name for name in own if name[0] != "_"} | set(_arguments(tree, public=True))
        used |= set(_beyond_functions(tree))
    candidates = {name for name in defined | arguments if not name.isalnum() or name[0].isupper()}
    candidates |= arguments - used - defined
    # An assembler's registers are written as arguments, and an error is printed by its name.
    return {name for name in candidates - kept if not re.fullmatch(_SPECIAL, name)}


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text)


def _definitions(tree: ast.Module) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
            yield node.name
        if isinstance(node, ast.Module | ast.ClassDef):
            for part in node.body:
                if isinstance(part, ast.Assign | ast.AnnAssign):
                    names = (name for name in ast.walk(part) if isinstance(name, ast.Name))
                    yield from (name.id for name in names if isinstance(name.ctx, ast.Store))
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.attr
    for call in _record_calls(tree):
        yield from (keyword.arg for keyword in call.keywords if keyword.arg)


def _arguments(tree: ast.Module, public: bool = False) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, _FUNCTIONS) and not (public and re.match("_[^_]", node.name)):
            yield from (part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg))


def _beyond_functions(tree: ast.Module) -> Iterator[str]:
    """Attributes, imports, and whatever a function reads that it did not bind itself."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.alias | ast.ImportFrom):
            yield from _words(ast.unparse(node))
    scopes = [symtable.symtable(ast.unparse(tree), "", "exec")]
    for scope in scopes:
        scopes += scope.get_children()
        yield from (symbol.get_name() for symbol in scope.get_symbols() if symbol.is_global())


def _record_calls(tree: ast.Module) -> list[ast.Call]:
    records = {
        alias.name
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.module == "_records"
        for alias in node.names
    }
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call for call in calls if isinstance(call.func, ast.Name) and call.func.id in records]


def _reached_otherwise(tree: ast.Module) -> Iterator[str]:
    """Words in texts, keywords that may be MicroPython's, and attributes set from outside."""
    records = _record_calls(tree)
    unseen: set[ast.AST] = set()  # docstrings and annotations
    for node in ast.walk(tree):
        hints = [getattr(node, field, None) for field in ("annotation", "returns")]
        unseen.update(part for hint in hints if hint for part in ast.walk(hint))
        match node:
            case ast.Expr(ast.Constant() as docstring):
                unseen.add(docstring)
            case ast.Constant(str(text)) if node not in unseen:
                yield from _words(text)
            case ast.Call() if node not in records:
                yield from (keyword.arg for keyword in node.keywords if keyword.arg)
            case ast.Attribute(ctx=ast.Store()) if ast.unparse(node.value) != "self":
                yield node.attr


def _borrowed(tree: ast.Module) -> Iterator[str]:
    """What it takes from MicroPython's modules, and from `_records`, which goes by the name."""
    modules = {"_records"}
    for node in ast.walk(tree):
        match node:
            case ast.Import(aliases):
                modules |= {alias.name for alias in aliases}
            case ast.ImportFrom(str(module), aliases, level):
                if module == "_records" or not (level or module.startswith("stpsign")):
                    yield from (alias.name for alias in aliases)
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(ast.Name(owner) | ast.Attribute(ast.Name(owner)), name):
                yield from [name] if owner in modules else ()


def _families(trees: dict[str, ast.Module]) -> list[set[str]]:
    """Modules whose classes inherit from each other put their attributes on one object."""
    classes = [
        (path, node)
        for path, tree in trees.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.ClassDef)
    ]
    families = {path: {path} for path in trees}
    for (path, child), (other, parent) in itertools.product(classes, repeat=2):
        if any(parent.name in _words(ast.unparse(base)) for base in child.bases):
            joined = families[path] | families[other]
            families.update(dict.fromkeys(joined, joined))
    return list(families.values())


def _shared_names(meetings: list[set[str]]) -> dict[str, str]:
    """Each name gets the first short one that no name it meets has."""
    neighbours: dict[str, set[str]] = defaultdict(set)
    for meeting in meetings:
        for name in meeting:
            neighbours[name] |= meeting
    letters = itertools.product(["", *string.digits], string.ascii_letters)
    choices = ["_" + digit + letter for digit, letter in letters]
    short: dict[str, str] = {}
    for name in sorted(neighbours, key=lambda name: (-len(neighbours[name]), name)):
        taken = {short.get(other) for other in neighbours[name]}
        short[name] = next(choice for choice in choices if choice not in taken)
    return short


def _renamed(data: bytes, table: list[Name], short: dict[str, str]) -> bytes:
    for name, start, end in reversed(table):
        if new := short.get(name):
            data = data[:start] + bytes([2 * len(new)]) + new.encode() + b"\0" + data[end:]
    return data
