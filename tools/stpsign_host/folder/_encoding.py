"""A JSON file's text, whichever editor saved it, and saving it again in the same way."""

import json
import logging
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from stpsign._plan.host import MAX_BYTES

_log = logging.getLogger("stpsign")

_WIDEST_CHARACTER = 4
# Western words never have four accented letters in a row; Cyrillic, Greek and Chinese do.
_NOT_WESTERN = re.compile(
    rb"[\xc0-\xff]{4}|([\xa1-\xff])(?!\1)[\xa1-\xff]{5}|[\x81\x8d\x8f\x90\x9d]"
)


def place(name: str, before: str) -> str:
    """Where the text that follows `before` starts."""
    line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
    return f"{name}, line {line}, column {column}"


def read_text(path: Path) -> str:
    """Without a byte-order mark, and with LF line ends."""
    try:
        if not path.is_file():
            raise ValueError(f"{path} is not a file: save the JSON text under that name")
        with path.open("rb") as file:
            data = file.read(_WIDEST_CHARACTER * MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}") from None
    if len(data) <= _WIDEST_CHARACTER * MAX_BYTES:
        text = re.sub("\r\n?", "\n", _decode(path.name, data)).lstrip("\ufeff")
        if len(text.encode()) <= MAX_BYTES:
            return text
    raise ValueError(f"{path.name} is too large: keep it under {MAX_BYTES // 1024} KB")


@contextmanager
def rewritten(path: Path, text: str) -> Iterator[Path]:
    """Gives a draft to inspect. Unless the block raises, that then replaces the file whole."""
    path = path.resolve()
    if not os.access(path, os.W_OK):
        raise ValueError(f"{path.name} is read-only")
    with tempfile.TemporaryDirectory(prefix=".", dir=path.parent) as folder:
        draft = Path(folder, path.name)
        with draft.open("wb") as file:
            file.write(_saved_like(path.read_bytes(), text))
            file.flush()
            os.fsync(file.fileno())
        yield draft
        shutil.copymode(path, draft)
        draft.replace(path)


def _saved_like(original: bytes, text: str) -> bytes:
    """In the same encoding, and with the same line ends."""
    encoding: str = json.detect_encoding(original)
    try:
        before = original.decode(encoding)
    except UnicodeDecodeError:
        before = original.decode(encoding := "cp1252")
    line_end = re.search("\r\n?|\n", before)
    return text.replace("\n", line_end[0] if line_end else "\n").encode(encoding)


def _decode(name: str, data: bytes) -> str:
    if data.startswith((b"{\\rtf", b"PK\x03\x04")):
        raise ValueError(f"{name} is a word processor's document: save it as plain text")
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        where = place(name, error.object[: error.start].decode(encoding, "replace"))
    is_partly_utf8 = not data.decode("utf-8", "ignore").isascii()
    if encoding != "utf-8" or is_partly_utf8 or _NOT_WESTERN.search(data):
        raise ValueError(f"{where}: this character cannot be read: save the file as UTF-8")
    # Nothing marks a code page, so say which was taken.
    _log.warning("%s is not UTF-8: reading it as Windows-1252", name)
    return data.decode("cp1252")
