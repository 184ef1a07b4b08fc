"""Reads a JSON file, or says what is wrong with it."""

import json
import os

from .json_syntax import check_syntax

if False:  # for types only
    from typing import Any

MAX_BYTES = 262144


def load(path: str) -> "Any":
    """Parse a UTF-8 file, with or without a byte-order mark."""
    if isinstance(path, dict):
        raise ValueError("the path is a dict: give a file's name, or use from_config()")
    try:
        mode, _, _, _, _, _, size = os.stat(path)[:7]
    except OSError:
        raise OSError("%s not found: copy it to the board, or correct the path" % path)
    if mode & 0x4000:
        raise ValueError("%s is a folder: name the .json file in it" % path)
    if size > MAX_BYTES:
        raise ValueError("%s has %d bytes: keep it under %d" % (path, size, MAX_BYTES))
    with open(path, "rb") as file:
        mark = file.read(3)
        if mark[:2] in (b"\xff\xfe", b"\xfe\xff"):
            raise ValueError("%s is UTF-16: save it as UTF-8" % path)
        start = 3 if mark == b"\xef\xbb\xbf" else 0
        try:
            file.seek(start)
            check_syntax(path, file.read(size))
            # Parsed from the file, since a used heap may have no room for a second copy.
            file.seek(start)
            return json.load(file)
        except UnicodeError:
            raise ValueError("%s is not UTF-8: save it as UTF-8" % path)
        except MemoryError:
            raise MemoryError("%s does not fit in RAM: shorten it" % path)
