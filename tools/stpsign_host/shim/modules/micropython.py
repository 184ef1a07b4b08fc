"""MicroPython's `micropython`."""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

from stpsign_host.shim._unmodelled import module_lacks
from stpsign_host.shim._viper import viper as viper
from stpsign_host.shim.active import current_board

__getattr__ = module_lacks(
    "micropython",
    "RingIO asm_rv32 asm_xtensa bytecode mem_info opt_level qstr_info stack_use",
)

_T = TypeVar("_T")

_heap_locks = 0


def const(value: _T) -> _T:
    return value


def native(function: _T) -> _T:
    return function


def asm_thumb(function: Callable[..., Any]) -> Callable[..., NoReturn]:
    def refuse(*_args: Any) -> NoReturn:
        raise NotImplementedError(f"{function.__name__} is Thumb code, which is not modelled")

    return refuse


def schedule(function: Callable[[Any], object], argument: Any) -> None:
    if not current_board().scheduler.schedule(function, argument):
        raise RuntimeError("schedule queue full")


def heap_lock() -> None:
    """Only counts: CPython allocates for everything."""
    global _heap_locks
    _heap_locks += 1


def heap_unlock() -> int:
    global _heap_locks
    _heap_locks -= 1
    return _heap_locks


def heap_locked() -> int:
    return _heap_locks


def alloc_emergency_exception_buf(size: int) -> None:
    """CPython can always raise."""


def kbd_intr(character: int) -> None:
    """The simulated board has no serial port."""
