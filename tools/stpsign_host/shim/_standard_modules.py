"""Gives `time`, `asyncio`, `gc`, `os` and `sys` their MicroPython side.

Functions that both Pythons have are replaced for good, by dispatchers that act as the original
unless a board is active. So it does not matter when a module imported them.
"""

import asyncio
import calendar
import functools
import gc
import os
import select
import stat
import sys
import sysconfig
import time
import traceback
from collections.abc import Awaitable, Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from stpsign_host.resources import FIRMWARE, LIBRARY
from stpsign_host.shim._streams import POLLIN, ConsolePoll, stream_or_new
from stpsign_host.shim._tasks import gather
from stpsign_host.shim._unmodelled import module_lacks
from stpsign_host.shim.active import NO_MACHINE, current_board, find_board

if TYPE_CHECKING:
    from stpsign_host.shim._board import Board

_TICKS_PERIOD = 1 << 30
_BOARD_FOLDERS = (f"{LIBRARY}{os.sep}", f"{FIRMWARE}{os.sep}")
_HOST_FOLDERS = (
    *(sysconfig.get_path(name) + os.sep for name in ("stdlib", "purelib", "platlib")),
    f"{Path(__file__).parent.parent}{os.sep}",
    "<frozen ",
)
_host_sleep, _host_gmtime, _host_collect = time.sleep, time.gmtime, gc.collect
_gc_threshold = -1


class _Dispatcher:
    """Not a function, so that like a built-in it does not bind when stored in a class."""

    def __init__(self, host: Callable[..., Any], simulated: Callable[..., Any]) -> None:
        functools.update_wrapper(self, host)
        self._host, self._simulated = host, simulated

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        board = find_board()
        if board and self._serves(sys._getframe(1).f_code.co_filename):
            return self._simulated(board, *args, **keywords)
        return self._host(*args, **keywords)

    def __reduce__(self) -> str:
        return self._host.__name__

    def _serves(self, caller: str) -> bool:
        return True


class _ProgramDispatcher(_Dispatcher):
    """Leaves the standard library, installed packages and our own tools on real time."""

    def _serves(self, caller: str) -> bool:
        return caller.startswith(_BOARD_FOLDERS) or not caller.startswith(_HOST_FOLDERS)


class _FirmwareDispatcher(_Dispatcher):
    def _serves(self, caller: str) -> bool:
        return caller.startswith(f"{FIRMWARE}{os.sep}")


def forget_program(kept: set[str]) -> None:
    """Forget the user's modules beyond `kept`, as a board does when it is switched off."""
    for name in sys.modules.keys() - kept:
        file = getattr(sys.modules[name], "__file__", None)
        if file and not file.startswith(_HOST_FOLDERS + _BOARD_FOLDERS):
            del sys.modules[name]


def _sleep(board: "Board", seconds: float) -> None:
    board.scheduler.sleep(round(seconds * 1e9))


def _time_ns(board: "Board") -> int:
    return board.rtc_ns - board.personality.epoch * 10**9


def _localtime(board: "Board", seconds: int | None = None) -> tuple[int, ...]:
    unix = board.rtc_ns // 10**9 if seconds is None else seconds + board.personality.epoch
    return tuple(_host_gmtime(unix))[:8]


def _mktime(board: "Board", fields: Sequence[int]) -> int:
    return calendar.timegm(tuple(fields)) - board.personality.epoch


def _collect(board: "Board", generation: int = 1) -> int:
    """A full collection would spend most of its time on the host's objects."""
    found = _host_collect(generation)
    board.free_unreferenced()
    return found


def _threshold(amount: int | None = None) -> int | None:
    """Only remembered: the shim does not count a board's allocations."""
    global _gc_threshold
    if amount is None:
        return _gc_threshold
    _gc_threshold = max(-1, amount)
    return None


def whole(value: int) -> int:
    if not isinstance(value, int):
        raise TypeError(f"can't convert {type(value).__name__} to int")
    return value


def sleep_ms(ms: int) -> None:
    if board := find_board():
        board.scheduler.sleep(whole(ms) * 1_000_000)
    else:
        _host_sleep(max(0, ms) / 1e3)


def sleep_us(us: int) -> None:
    """Drivers time their waveforms with this, so time-lapse never shortens it."""
    if board := find_board():
        board.scheduler.sleep(whole(us) * 1000, may_skip=False)
    else:
        _host_sleep(max(0, us) / 1e6)


def _ticks(unit_ns: int) -> int:
    board = find_board()
    return (board.read_ticks_ns() if board else time.monotonic_ns()) // unit_ns % _TICKS_PERIOD


def ticks_ms() -> int:
    return _ticks(1_000_000)


def ticks_us() -> int:
    return _ticks(1000)


def ticks_add(ticks: int, delta: int) -> int:
    if abs(whole(delta)) >= _TICKS_PERIOD // 2:
        raise OverflowError("ticks interval overflow")
    return (ticks + delta) % _TICKS_PERIOD


def ticks_diff(end: int, start: int) -> int:
    half = _TICKS_PERIOD // 2
    return (end - start + half) % _TICKS_PERIOD - half


async def _async_sleep_ms(ms: int) -> None:
    """MicroPython's scheduler counts whole milliseconds, so this can end up to one early."""
    board = find_board()
    elapsed_ns = board.scheduler.now % 1_000_000 if board else 0
    await asyncio.sleep(whole(ms) / 1e3 - elapsed_ns / 1e9)


async def _wait_for_ms(awaitable: Awaitable[Any], ms: int) -> Any:
    return await asyncio.wait_for(awaitable, ms / 1e3)


class ThreadSafeFlag(asyncio.Event):
    async def wait(self) -> Any:
        await super().wait()
        self.clear()


def print_exception(error: BaseException, file: TextIO | None = None) -> None:
    traceback.print_exception(error, file=file or sys.stdout)


def _new_stream(cls: type, *args: Any, **keywords: Any) -> object:
    if args and args[0] is getattr(sys.stdin, "buffer", sys.stdin) and (board := find_board()):
        return board.console
    return stream_or_new(cls, *args, **keywords)


def ilistdir(folder: str = ".") -> Iterator[tuple[str, int, int, int]]:
    for entry in list(os.scandir(folder or ".")):
        status = entry.stat()
        yield entry.name, stat.S_IFMT(status.st_mode), 0, status.st_size


_ADDED: dict[Any, dict[str, Any]] = {
    time: {
        "sleep_ms": sleep_ms,
        "sleep_us": sleep_us,
        "ticks_ms": ticks_ms,
        "ticks_us": ticks_us,
        "ticks_cpu": ticks_us,
        "ticks_add": ticks_add,
        "ticks_diff": ticks_diff,
    },
    asyncio: {
        "sleep_ms": _async_sleep_ms,
        "wait_for_ms": _wait_for_ms,
        "ThreadSafeFlag": ThreadSafeFlag,
    },
    gc: {
        "mem_free": lambda: current_board().mem_free,
        "mem_alloc": lambda: max(0, current_board().heap_bytes - current_board().mem_free),
        "threshold": _threshold,
    },
    os: {
        "ilistdir": ilistdir,
        "__getattr__": module_lacks("os", "dupterm dupterm_notify mount umount VfsFat VfsLfs2"),
    },
    sys: {"print_exception": print_exception},
}
_REPLACED: dict[Any, dict[str, Any]] = {
    time: {
        "sleep": _sleep,
        "time": lambda board: _time_ns(board) // 10**9,
        "time_ns": _time_ns,
        "localtime": _localtime,
        "gmtime": _localtime,
        "mktime": _mktime,
    },
    asyncio: {
        "run": lambda board, main: board.event_loop().run_until_complete(main),
        "create_task": lambda board, task, **named: board.event_loop().create_task(task, **named),
        "gather": lambda board, *awaitables, **named: gather(*awaitables, **named),
        "get_event_loop": lambda board: board.event_loop(),
        "new_event_loop": lambda board: board.event_loop(fresh=True),
    },
    gc: {"collect": _collect},
}


@functools.cache
def extend() -> None:
    vars(sys.implementation)["_machine"] = NO_MACHINE
    for module, added in _ADDED.items():
        vars(module).update(added)
    for stream in (asyncio.StreamReader, asyncio.StreamWriter):
        stream.__new__ = staticmethod(_new_stream)  # type: ignore[assignment]
    if hasattr(select, "poll"):
        vars(select)["poll"] = _FirmwareDispatcher(select.poll, lambda _board: ConsolePoll())
    else:  # Windows
        vars(select).update(poll=ConsolePoll, POLLIN=POLLIN)
    for module, replaced in _REPLACED.items():
        dispatcher = _Dispatcher if module is asyncio else _ProgramDispatcher
        for name, simulated in replaced.items():
            setattr(module, name, dispatcher(getattr(module, name), simulated))
