"""Recompiles a viper function so that its pointers reach their buffers without a method call.

`p[i]` becomes `loads[i] if 0 <= i < length else p[i]`, and a store likewise. So registers, and
every access out of bounds, still go through the pointer itself.
"""

import ast
import functools
import inspect
from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Any

_POINTER_TYPES = ("ptr8", "ptr16", "ptr32")

_OPEN = "{p}__loads, {p}__stores, {p}__length, {p}__mask = getattr({p}, 'direct', (0, 0, 0, 0))"
_LOAD = "{p}__loads[at__] if 0 <= (at__ := INDEX) < {p}__length else {p}[at__]"
_STORE = """
value__ = VALUE
if 0 <= (at__ := INDEX) < {p}__length:
    {p}__stores[at__] = value__ & {p}__mask
else:
    {p}[at__] = value__
"""


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function as it was, if it has no source or no pointer to speed up."""
    code = _recompiled(function.__code__.co_filename, function.__code__)
    return FunctionType(code, function.__globals__) if code else function


@functools.lru_cache(maxsize=128)
def _recompiled(path: str, code: CodeType) -> CodeType | None:
    try:
        lines, first = inspect.getsourcelines(code)
        module = ast.parse("\n" * (first - 1) + "".join(lines))
    except (OSError, SyntaxError):  # typed at a prompt, or indented in a class or a function
        return None
    definition = module.body[0]
    if not isinstance(definition, ast.FunctionDef) or definition.name != code.co_name:
        return None
    if not (pointers := _pointers(definition)):
        return None
    _Inliner(pointers).visit(definition)
    for name in pointers.intersection(code.co_varnames[: code.co_argcount]):
        definition.body[:0] = _filled(_OPEN, definition, name)
    constants = compile(module, path, "exec").co_consts
    return next(each for each in constants if isinstance(each, CodeType))


def _pointers(definition: ast.FunctionDef) -> set[str]:
    """The names declared or cast as pointers, which nothing but a plain `name = ...` changes."""
    nodes = [node for statement in definition.body for node in ast.walk(statement)]
    scopes = ast.FunctionDef, ast.Lambda, ast.comprehension, ast.Global
    if any(isinstance(node, scopes) for node in nodes):
        return set()
    assigned = {
        node.targets[0]: node.value
        for node in nodes
        if isinstance(node, ast.Assign) and len(node.targets) == 1
    }
    names = {arg.arg for arg in definition.args.args if _name(arg.annotation) in _POINTER_TYPES}
    for target, value in assigned.items():
        if isinstance(value, ast.Call) and _name(value.func) in _POINTER_TYPES:
            names.add(_name(target))
    changed_otherwise = {
        node.id
        for node in nodes
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load)
        if node not in assigned
    }
    return names - changed_otherwise - {""}


def _name(node: ast.AST | None) -> str:
    return node.id if isinstance(node, ast.Name) else ""


class _Inliner(ast.NodeTransformer):
    def __init__(self, pointers: set[str]) -> None:
        self._pointers = pointers

    def visit_Subscript(self, node: ast.Subscript) -> Any:
        self.generic_visit(node)
        name = _name(node.value)
        if name in self._pointers and isinstance(node.ctx, ast.Load):
            return _filled(_LOAD, node, name, INDEX=node.slice)[0].value
        return node

    def visit_Assign(self, node: ast.Assign) -> Any:
        self.generic_visit(node)
        target, *others = node.targets
        if _name(target) in self._pointers:
            return [node, *_filled(_OPEN, node, _name(target))]
        if isinstance(target, ast.Subscript) and not others:
            name = _name(target.value)
            if name in self._pointers:
                return _filled(_STORE, node, name, INDEX=target.slice, VALUE=node.value)
        return node


def _filled(template: str, line: ast.AST, pointer: str, **parts: ast.expr) -> list[Any]:
    """The template's statements, placed at that line, with `parts` for the names in capitals."""
    module = ast.parse(template.format(p=pointer))
    for node in list(ast.walk(module)):
        ast.copy_location(node, line)
        if isinstance(node, ast.Assign | ast.NamedExpr):
            node.value = parts.get(_name(node.value), node.value)
    return module.body
