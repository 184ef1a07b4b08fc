"""Commands on the USB console, a line each, while the show plays on.

The PC sends # before each line, which drops any unfinished one. An ESP32's console holds few
bytes, so the PC waits for "ready" after the # and after each full piece of the line.
"""

import select

from stpsign._app_api import KeyedValueError, check_format, check_keys, section

from ._request import MAX_BODY, Request

if False:  # for types only
    from asyncio import StreamReader

    from ._state import State

_REPLY = "stpsign> "
_PIECE_BYTES = 128


async def serve(console: "StreamReader", state: "State") -> None:
    """Takes over once the first # has come."""
    line: "bytearray | None" = None
    byte, stdin = b"#", console.s  # type: ignore[attr-defined]
    waiting = select.poll()
    waiting.register(stdin, select.POLLIN)
    while byte:
        if byte == b"#":
            line = bytearray()
            print(_REPLY + "ready")
        elif line is None:
            pass
        elif byte == b"\n":
            await _answer(bytes(line), state)
            line = None
        elif len(line) == MAX_BODY:
            print(_REPLY + "refused the request is too long: set fewer values at once")
            line = None
        else:
            line.append(byte[0])
            if not len(line) % _PIECE_BYTES:
                print(_REPLY + "ready")
        # A turn of the event loop for each byte would take a millisecond.
        is_mid_piece = line and len(line) % _PIECE_BYTES
        byte = stdin.read(1) if is_mid_piece and waiting.poll(0) else await console.read(1)


async def _answer(line: bytes, state: "State") -> None:
    if not line[:1].isalpha():
        print(_REPLY + _set_values(line, state))
        return
    from ._commands import perform

    reply = await perform(state, Request.from_line(line))
    print(_REPLY + str(reply.status), end=" ")
    for piece in reply.pieces():
        print(piece.decode(), end="")
    print()


def _set_values(line: bytes, state: "State") -> str:
    """What `stpsign set` sends, in a form that every release takes."""
    try:
        request = section("the request", Request("", "", line).json())
        check_format(request, 1, "the request")
        check_keys("the request", request, ("format", "values", "lifetime"))
        state.values.update(section("values", request.get("values")), request.get("lifetime"))
    except KeyedValueError as error:
        return "refused " + " ".join(str(error).split())
    return "done"
