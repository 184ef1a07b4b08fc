"""microdot's core, from the installed package: whole, or only what the firmware reaches."""

import ast
import functools
import importlib.util
from collections import Counter
from pathlib import Path

# What signapp.net names of microdot's.
_USED = "Request Response create write"


def microdot_source() -> bytes:
    spec = importlib.util.find_spec("microdot")
    if not spec or not spec.origin:
        raise ValueError("microdot is missing: pip install microdot")
    return Path(spec.origin).with_name("microdot.py").read_bytes()


@functools.cache
def trimmed_source() -> bytes:
    """Without forms, cookies and the like. It is never installed under microdot's name."""
    module = ast.parse(microdot_source())
    while _drop_unnamed(module):
        pass
    return ast.unparse(module).encode()


def _drop_unnamed(module: ast.Module) -> bool:
    """Remove each definition whose name nothing else has. True if there were any."""
    bodies = [module.body, *(part.body for part in module.body if isinstance(part, ast.ClassDef))]
    uses = _uses(module) + Counter(_USED.split())
    unnamed = [
        (body, part)
        for body in bodies
        for part in body
        if (name := _name_of(part))
        and not name.startswith("__")
        and uses[name] == _uses(part)[name]
    ]
    for body, part in unnamed:
        body[body.index(part)] = ast.Pass()
    return bool(unnamed)


def _name_of(part: ast.stmt) -> str | None:
    match part:
        case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
            return name
        case ast.Assign([ast.Name(name)]):
            return name
    return None


def _uses(tree: ast.AST) -> Counter[str]:
    return Counter(
        node.id if isinstance(node, ast.Name) else node.attr
        for node in ast.walk(tree)
        if isinstance(node, ast.Name | ast.Attribute)
    )
