"""JSON Schemas of a folder's four files, for editors, made from the tables that check them."""

import json
from pathlib import Path

from stpsign import __version__
from stpsign_host.folder._document import Document
from stpsign_host.folder._encoding import read_text, rewritten
from stpsign_host.folder._loader import find_optional
from stpsign_host.folder.loose_json import strict
from stpsign_host.folder.schemas._builder import Schema
from stpsign_host.folder.schemas._firmware import NetworkBuilder, SettingsBuilder
from stpsign_host.folder.schemas._show import ShowBuilder
from stpsign_host.folder.schemas._sign import SignBuilder

__all__ = ["FOLDER", "NAMES", "link", "link_files", "schema_of", "write_schemas"]

FOLDER = ".schemas"
_BUILDERS = {
    "sign.json": SignBuilder,
    "show.json": ShowBuilder,
    "settings.json": SettingsBuilder,
    "network.json": NetworkBuilder,
}
NAMES = tuple(_BUILDERS)


def schema_of(name: str) -> Schema:
    builder = _BUILDERS[name]()
    schema = builder.file()
    pointer = {"type": "string", "description": "Where an editor finds these hints."}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",  # the draft that most editors know
        "$comment": "Written by `stpsign init FOLDER --schemas`, which renews it.",
        "title": f"{name} of stpsign {__version__}",
        # VS Code's own keywords. The PC takes both.
        "allowComments": True,
        "allowTrailingCommas": True,
        **schema,
        "properties": {"$schema": pointer, **schema["properties"]},
        "definitions": builder.definitions,
    }


def write_schemas(folder: Path) -> None:
    (folder / FOLDER).mkdir(exist_ok=True)
    for name in NAMES:
        text = json.dumps(schema_of(name), indent=1)
        (folder / _path_of(name)).write_text(text + "\n", encoding="utf-8")


def link(folder: Path, name: str) -> dict[str, str]:
    """The first key of a new file, if the folder has its schema."""
    return {"$schema": f"./{_path_of(name)}"} if (folder / _path_of(name)).is_file() else {}


def link_files(folder: Path) -> list[str]:
    """Give `$schema` to each file that has none, and leave the rest as typed. Returns their names.

    If one cannot be read, none is changed.
    """
    texts = {}
    for name in NAMES:
        if path := find_optional(folder, name):
            document = Document(path)
            if not isinstance(document.value, dict):
                raise ValueError(f"{path.name} has no keys: put its keys and values in {{ }}")
            if not document.has_schema:
                member = json.dumps(link(folder, name))[1:-1] + ("," if document.value else "")
                texts[path] = _with_first(member, read_text(path))
    for path, text in texts.items():
        with rewritten(path, text) as draft:
            Document(draft)
    return [path.name for path in texts]


def _with_first(member: str, text: str) -> str:
    """On a line of its own, if the next key has one."""
    bare = strict(text)[0]
    start = bare.index("{") + 1
    following = len(bare) - len(bare[start:].lstrip())
    line_end = bare.find("\n", start, following)
    if line_end < 0:
        return f"{text[:start]}{member} {text[start:].lstrip(' ')}"
    if text[start:line_end].strip():  # a comment, which may go on to the next line
        line_end = start
    line = text[:following].rpartition("\n")[2]
    indent = line.removesuffix(line.lstrip()) or "  "
    return f"{text[:line_end]}\n{indent}{member}{text[line_end:]}"


def _path_of(name: str) -> str:
    return f"{FOLDER}/{name.removesuffix('.json')}.schema.json"
