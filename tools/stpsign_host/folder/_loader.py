"""Finds a folder's files, and checks them with the board's own rules."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stpsign._plan.host import Canvas
from stpsign_host.check import Design
from stpsign_host.convert import SignTarget, Target, convert_show
from stpsign_host.convert.converted import check_message, checked_items
from stpsign_host.convert.sources import find, loosely
from stpsign_host.convert.spellings import word
from stpsign_host.convert.target import Kind
from stpsign_host.folder._document import Document
from stpsign_host.folder._strays import warn_of_strays
from stpsign_host.folder._tidy_sign import tidy_sign
from stpsign_host.profiles import Profile

_SIGN_FILE = "sign.json"
_SHOW_FILE = "show.json"


@dataclass(frozen=True)
class SignFolder:
    """`config` is a clean sign file with every pin; `show` and `assets` are in the board's form."""

    path: Path
    config: dict[str, Any]
    profile: Profile
    show: dict[str, Any] | None
    assets: dict[str, bytes]


def load_folder(path: str | Path, text: str | None = None, characters: str = "") -> SignFolder:
    """Read a sign's folder, or its sign file. `text` replaces the show's text items.

    Converted fonts keep `characters` too, for a later message. Any fault is a one-line ValueError.
    """
    try:
        sign_path = find_sign(Path(path))
        warn_of_strays(sign_path)
        show_path = find_optional(sign_path.parent, _SHOW_FILE)
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}") from None
    config, design = load_sign(Path(path))
    config = {"format": 1, **config, "pins": design.every_pin()}
    show, assets = _convert(
        show_path, target_of(design.canvas, design.layout.colours), text, characters
    )
    return SignFolder(sign_path.parent, config, design.profile, show, assets)


def load_sign(path: Path) -> tuple[dict[str, Any], Design]:
    """The sign file alone, from its own path or its folder's."""
    sign = Document(find_sign(path))
    with sign.blamed():
        config = tidy_sign(sign.value)
        return config, Design(config)


def find_sign(path: Path) -> Path:
    if not path.exists():
        try:
            path = find(Path(), str(path))
        except ValueError:
            raise ValueError(
                f"{path} does not exist: give a sign's folder, or make one with `stpsign init`"
            ) from None
    if path.is_dir():
        names = {loosely(file.name): file.name for file in path.iterdir()}
        for name in names if _SIGN_FILE not in names else ():
            if name.startswith(_SIGN_FILE):
                raise ValueError(f"{_SIGN_FILE} is not in {path}: rename {names[name]} to that")
        return find(path, _SIGN_FILE)
    return find(path.parent, _SIGN_FILE) if loosely(path.name) == _SHOW_FILE else path


def find_optional(folder: Path, name: str) -> Path | None:
    """A file that a folder may lack."""
    return find(folder, name) if name in map(loosely, os.listdir(folder)) else None


def _convert(
    path: Path | None, target: Target, text: str | None, characters: str
) -> tuple[dict[str, Any] | None, dict[str, bytes]]:
    # Here, a fault of the message's own is not blamed on show.json.
    if text is not None:
        checked_items(None, text)
        if path is None or target.kind == "digits":
            check_message(None, {}, target, text)
    if path is None:
        return (None, {}) if text is None else convert_show({"items": [{"text": text}]}, "", target)
    show = Document(path)
    with show.blamed():
        return convert_show(show.value, path.parent, target, show.name, text, characters)


def target_of(canvas: Canvas, colours: tuple[int, ...] = ()) -> Target:
    """`colours` are those that are fitted, as the layout gives them."""
    matrix: Kind = "colour" if canvas.colours > 1 else "mono" if canvas.is_mono else "grey"
    kind: Kind = "digits" if canvas.digits else matrix
    return SignTarget(
        canvas.width, canvas.height, kind, canvas.depth, canvas.gamma, len(colours) == 2
    )


def show_sources(folder: Path) -> list[Path]:
    """The fonts and images that a folder's show names, as far as it can be read."""
    names: set[str] = set()
    with suppress(ValueError, OSError):
        names = set(_file_names(Document(find(folder, _SHOW_FILE)).value))
    paths = []
    for name in names:
        with suppress(ValueError, OSError):
            paths.append(find(folder, name))
    return paths


def _file_names(part: Any) -> Iterator[str]:
    """At any depth, and whatever else is wrong with the show."""
    if isinstance(part, list):
        for entry in part:
            yield from _file_names(entry)
    elif isinstance(part, dict):
        for key, value in part.items():
            if word(key) in ("image", "font") and isinstance(value, str):
                yield value
            yield from _file_names(value)
