"""Takes a new show while the old one plays. It goes to a file first, as it may not fit in RAM
twice."""

import asyncio
import os

from stpsign._app_api import KeyedValueError, load_json
from stpsign.show import Show

from . import _files
from ._request import RefusalError

if False:  # for types only
    from ._request import Request
    from ._state import State

_MAX_BYTES = 262144
_NAMED_CHARACTERS = 20

# The state whose upload is under way. Ctrl-C can leave an earlier run's here.
_busy: "State | None" = None


async def replace_show(state: "State", request: "Request") -> "list[str]":
    """Any fault leaves the old show playing, and on the flash. Returns warnings."""
    global _busy
    if _busy is state:
        raise RefusalError(409, "another show is on its way to the sign: try again")
    path = state.folder + "/show.json"
    upload, _busy = path + ".new", state
    try:
        await _save_body(request, upload)
        show, lacking = await _checked(state, upload, path)
        os.rename(upload, path)
    finally:
        _busy = None
        _files.remove(upload)
    _files.remove(state.folder + "/message.json")  # it would stand in for the new show's text
    state.replace_show(show)
    return ["the sign cannot draw " + " ".join(lacking[:_NAMED_CHARACTERS])] if lacking else []


async def _save_body(request: "Request", path: str) -> None:
    try:
        with open(path, "wb") as file:
            size = file.write(request.body)
            while request.next_piece and (piece := await request.next_piece()):
                size += file.write(piece)
                if size > _MAX_BYTES:
                    problem = "the body is too long: the limit is %d bytes" % _MAX_BYTES
                    raise RefusalError(413, problem)
    except OSError as error:
        if error.errno != 28:  # ENOSPC, which MicroPython's errno lacks
            raise
        raise RefusalError(507, "the sign's flash is full: send less, or deploy fewer pictures")


async def _checked(state: "State", upload: str, path: str) -> "tuple[Show, list[str]]":
    """The show, and the characters that its fonts lack."""
    lacking: "set[str]" = set()
    try:
        show = Show(load_json(upload), state.folder, path, _state=state.show_state)
        for characters in show._check_items(state.sign):  # noqa: SLF001
            lacking.update(characters)
            await asyncio.sleep_ms(0)
    except ValueError as error:
        raise KeyedValueError(str(error).replace(upload, path), key=getattr(error, "key", ()))
    return show, sorted(lacking)
