"""What can be asked of a running sign. USB, HTTP and MQTT all reach this one table.

A command that refuses its input changes nothing.
"""

import binascii
import gc
import sys

import framebuf

from stpsign import __version__
from stpsign._app_api import KeyedValueError, check_keys, number, refuse

from ._log import describe
from ._request import RefusalError, Reply

if False:  # for types only
    from collections.abc import Awaitable, Callable
    from typing import Any

    from stpsign._app_api import Json

    from ._request import Request
    from ._state import State

    Handler = Callable[[State, Request], Awaitable[Json]]

_FORMATS = {framebuf.MONO_HLSB: "mono", framebuf.GS8: "grey", framebuf.RGB565: "rgb565"}
_PICTURE_PIECE = 300  # a multiple of three, so that pieces of base64 can be joined
_REQUEST_BYTES = 10000  # what any request needs free, as the heap is in pieces
_NO_MESSAGE = "the sign has no such message"

_COMMANDS: "list[Command]" = []


class Command:
    """As a decorator, it enters a handler in the table.

    A `path` that ends in / takes an id. A command that `streams` reads its body piece by piece.
    """

    def __init__(self, methods: str, path: str, streams: bool = False) -> None:
        self.methods, self.path, self.streams = methods, path, streams

    def __call__(self, handler: "Handler") -> "Handler":
        self.handler = handler
        _COMMANDS.append(self)
        return handler


def find(request: "Request") -> Command:
    refusal = 404, "there is no such route"
    for command in _COMMANDS:
        if command.path == request.path:
            if request.method in command.methods.split():
                return command
            refusal = 405, "this route does not take that method"
    raise RefusalError(*refusal)


async def perform(state: "State", request: "Request") -> Reply:
    try:
        return Reply(200, await find(request).handler(state, request))
    except Exception as error:
        return reply_to(error)


def reply_to(error: Exception) -> Reply:
    if isinstance(error, KeyedValueError):
        return Reply(400, {"error": str(error), "key": list(error.key)})
    if isinstance(error, RefusalError):
        return Reply(error.args[0], {"error": error.args[1]})
    if isinstance(error, MemoryError):
        gc.collect()
        advice = "the sign is short of memory: try again, send less, or remove a message"
        return Reply(503, {"error": advice})
    sys.print_exception(error)
    return Reply(500, {"error": "the sign failed to do that: " + describe(error)})


def status(state: "State") -> "Json":
    """`time` is local. It, `overheated` and `dead_leds` are None where they are unknown."""
    now = state.clock.now()
    status = {
        "version": __version__,
        "uptime": state.uptime(),
        "time": now and "%04d-%02d-%02dT%02d:%02d:%02d" % (now[:3] + now[4:]),
        "free_heap": gc.mem_free(),
        "overheated": state.sign.overheated if state.sign.pins["tf"] else None,
        "dead_leds": state.self_test.dead_leds,
        "faults": state.log.recent[:],
    }
    status.update(_brightness(state))
    status.update(state.network)
    return status


@Command("GET", "status")
async def _get_status(state: "State", _request: "Request") -> "Json":
    return status(state)


@Command("GET", "picture")
async def _get_picture(state: "State", _request: "Request") -> "Json":
    sign = state.sign
    return {
        "width": sign.width,
        "height": sign.height,
        "digits": sign.digits,
        "format": _FORMATS[sign.format],
        "brightness": state.dimming.level,
        "dead_leds": state.self_test.dead_leds,
        "data": tuple(
            binascii.b2a_base64(bytes(sign.buffer[at : at + _PICTURE_PIECE]))[:-1]
            for at in range(0, len(sign.buffer), _PICTURE_PIECE)
        ),
    }


@Command("PUT", "show", streams=True)
async def _put_show(state: "State", request: "Request") -> "Json":
    from ._show_upload import replace_show

    return {"warnings": await replace_show(state, request)}


@Command("GET", "messages")
async def _get_messages(state: "State", _request: "Request") -> "Json":
    return state.messages.bodies()


@Command("GET", "messages/")
async def _get_message(state: "State", request: "Request") -> "Json":
    if body := state.messages.bodies().get(request.id):
        return body
    raise RefusalError(404, _NO_MESSAGE)


@Command("PUT", "messages/")
async def _put_message(state: "State", request: "Request") -> "Json":
    others = state.messages.bodies()
    if others and request.id not in others:
        _keep_free(_REQUEST_BYTES + len(state.sign.buffer) * 4 // 3)
    body = request.json()
    item = {"text": body} if isinstance(body, str) else body
    warnings = state.messages.put(request.id, item, renew=not request.is_retained)
    return {"id": request.id, "warnings": warnings}


@Command("DELETE", "messages/")
async def _delete_message(state: "State", request: "Request") -> "Json":
    if not state.messages.remove(request.id):
        raise RefusalError(404, _NO_MESSAGE)
    return {"id": request.id}


@Command("GET PATCH PUT POST", "values")
async def _values(state: "State", request: "Request") -> "Json":
    if request.method != "GET":
        values = request.json()
        if not isinstance(values, dict):
            raise KeyedValueError('the values must be an object, such as {"bus": 4}')
        lifetime = values.pop("lifetime", None)
        if isinstance(values.get("values"), dict):
            check_keys("the body", values, ("values", "lifetime"))
            values = values["values"]
        state.values.update(values, lifetime)
    return dict(state.values.items())


@Command("GET PUT POST", "brightness")
async def _dim(state: "State", request: "Request") -> "Json":
    if request.method != "GET":
        word = request.body.strip()
        level = word.decode() if word.isalpha() else _level_in(request.json())
        state.dimming.choose(level.lower() if isinstance(level, str) else level)
    return _brightness(state)


@Command("POST", "detect")
async def _detect(state: "State", _request: "Request") -> "Json":
    if not state.self_test.is_possible:
        fix = "that needs a chip with error detection, and sdo among the pins"
        raise KeyedValueError("this sign cannot test its LEDs", fix)
    return state.self_test.once()


def _keep_free(size: int) -> None:
    """Messages must not crowd out the requests that list, show and remove them."""
    if gc.mem_free() < size:
        gc.collect()
        if gc.mem_free() < size:
            raise MemoryError


def _brightness(state: "State") -> "Json":
    choice = state.dimming.choice
    mode = choice if isinstance(choice, str) else "manual"
    return {"brightness": state.dimming.level, "brightness_mode": mode}


def _level_in(body: "Any") -> "Any":
    if not isinstance(body, dict):
        return body
    if "state" in body:  # as Home Assistant's lights have it
        if body["state"] not in ("ON", "OFF"):
            refuse("state", body["state"], '"ON" or "OFF"')
        if body["state"] == "ON" and "brightness" in body:
            return number("brightness", body["brightness"], 0, 255) / 255
        return body["state"]
    check_keys("the body", body, ("brightness", "level"))
    if len(body) != 1:
        raise KeyedValueError("the body needs one level", 'send {"brightness": 0.5}', "brightness")
    return body.popitem()[1]
