"""Sets keys in a user's sign file, and leaves the rest as it was typed."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from stpsign_host.convert.spellings import word
from stpsign_host.folder import Document, read_text, rewritten, tidy_sign
from stpsign_host.folder.loose_json import strict

# By route: ("scan",), or ("layout", "zigzag") for a key in a section.
Changes = dict[tuple[str, ...], Any]

_BETWEEN = re.compile(r"[\s,:]*")


class _Member(NamedTuple):
    key_at: int
    start: int  # of its value
    end: int


def changed(config: dict[str, Any], changes: Changes) -> dict[str, Any]:
    config = dict(config)
    for (key, *inner), value in changes.items():
        config[key] = {**(config.get(key) or {}), inner[0]: value} if inner else value
    return config


def edit_sign_file(path: Path, changes: Changes) -> None:
    """The file is replaced whole, or not at all."""
    config = tidy_sign(Document(path).value)
    text = read_text(path)
    for route, value in changes.items():
        if changed(config, {route: value}) != config:
            text = _with_key(text, strict(text)[0].index("{"), route, value)
    with rewritten(path, text) as draft:
        if tidy_sign(Document(draft).value) != changed(config, changes):
            raise ValueError(f"{path.name} is written in a way that stpsign cannot edit")


def _with_key(text: str, opening: int, route: tuple[str, ...], value: Any) -> str:
    """`opening` is the place of the brace of the object in which the route starts."""
    members, closing = _members(text, opening)
    key, member = route[0], members.get(route[0])
    if route[1:]:
        if member and text[member.start] == "{":
            return _with_key(text, member.start, route[1:], value)
        value = {route[1]: value}
    if member:
        return text[: member.start] + json.dumps(value) + text[member.end :]

    added = json.dumps({key: value})[1:-1]
    if not members:
        return text[: opening + 1] + added + text[opening + 1 :]
    last = [*members.values()][-1]
    # After any comment on the last key, so that the two stay together.
    end = len(text[:closing].rstrip())
    space = " "
    if "\n" in text[end:closing]:
        line = text[: last.key_at].rpartition("\n")[2]
        space = "\n" + line.removesuffix(line.lstrip())
    has_comma = strict(text[:closing])[0].rstrip().endswith(",")
    before = text[: last.end] + ("" if has_comma else ",") + text[last.end : end]
    return before + space + added + ("," if has_comma else "") + text[end:]


def _members(text: str, opening: int) -> tuple[dict[str, _Member], int]:
    """An object's members by their tidy keys, and the place of its closing brace."""
    bare, decoder = strict(text)[0], json.JSONDecoder(strict=False)

    def after(at: int) -> int:
        match = _BETWEEN.match(bare, at)
        return match.end() if match else at

    members, at = {}, after(opening + 1)
    while bare[at] != "}":
        key, key_end = decoder.raw_decode(bare, at)
        start = after(key_end)
        members[word(key)] = member = _Member(at, start, decoder.raw_decode(bare, start)[1])
        at = after(member.end)
    return members, at
