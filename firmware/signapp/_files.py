"""The small files that the application keeps beside the sign's own."""

import json
import os

from stpsign._app_api import check_format, check_keys, section

if False:  # for types only
    from stpsign._app_api import Json


def read(path: str, limit: int) -> bytes:
    """The start of a file; nothing if it is missing."""
    try:
        with open(path, "rb") as file:
            return bytes(file.read(min(limit, os.stat(path)[6])))
    except OSError:
        return b""


def write(path: str, data: "bytes | Json") -> bool:
    """Replace a file in one step. False if flash or RAM is full, which must not stop the sign."""
    try:
        with open(path + ".new", "wb" if isinstance(data, bytes) else "w") as file:
            if isinstance(data, bytes):
                file.write(data)
            else:
                json.dump(data, file)  # the heap may have no gap for all of it
        os.rename(path + ".new", path)
    except (OSError, MemoryError):
        remove(path + ".new")
        return False
    return True


def remove(path: str) -> None:
    try:
        os.remove(path)
    except OSError:
        pass


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def versioned(name: str, parsed: object, keys: str) -> "Json":
    """Check a parsed file of format 1 whose other keys are among `keys`."""
    content = section(name, parsed)
    check_format(content, 1, name)
    check_keys(name, content, ["format"] + keys.split())
    return content
