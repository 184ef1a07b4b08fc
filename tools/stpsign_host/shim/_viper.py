"""Viper's types. Unlike the real pointers, these check bounds and alignment."""

import functools
import inspect
import operator
from collections.abc import Callable
from typing import Any

from stpsign_host.shim._errors import BusFault
from stpsign_host.shim._inline import inlined
from stpsign_host.shim._memory import host_address
from stpsign_host.shim.active import current_board

# By size: the formats that load and store. A word loads as viper's signed int.
_FORMATS: dict[int, Any] = {1: ("B", "B"), 2: ("H", "H"), 4: ("i", "I")}
_READ_CYCLES = 4
_WRITE_CYCLES = 1
_SIGN = 0x80000000


class BufferPointer:
    __slots__ = ("_loads", "_mask", "_stores", "direct", "target")

    def __init__(self, target: Any, size: int) -> None:
        self.target = target
        view = memoryview(target).cast("B")
        if size > 1 and isinstance(target, memoryview) and view and host_address(view) % size:
            raise BusFault(f"ptr{8 * size} to a buffer that is not aligned to {size} bytes")
        view = view[: len(view) - len(view) % size]
        load, store = _FORMATS[size]
        self._loads, self._stores = view.cast(load), view.cast(store)
        self._mask = (1 << 8 * size) - 1
        self.direct = self._loads, self._stores, len(self._loads), self._mask  # for `inlined`

    def __getitem__(self, index: int) -> int:
        try:
            if index >= 0:
                return self._loads[index]  # type: ignore[no-any-return]
        except IndexError:
            pass
        raise self._outside("read", index)

    def __setitem__(self, index: int, value: int) -> None:
        try:
            if index >= 0:
                self._stores[index] = value & self._mask
                return
        except IndexError:
            pass
        raise self._outside("write", index)

    def __int__(self) -> int:
        return current_board().memory.address_of(self.target)

    def _outside(self, access: str, index: int) -> BusFault:
        name = f"ptr{8 * self._loads.itemsize}"
        return BusFault(f"{name} {access} at index {index}, outside its {len(self._loads)} items")


class AddressPointer:
    """Its accesses take time, but are not operations: no callback or exception comes between."""

    __slots__ = ("_board", "_size", "target")

    def __init__(self, address: int, size: int) -> None:
        self.target, self._size = address & 0xFFFFFFFF, size
        self._board = current_board()

    def __getitem__(self, index: int) -> int:
        board = self._board
        board.clock.advance(_READ_CYCLES * board.cycle_ns)
        return (board.read(self.target + index * self._size, self._size) ^ _SIGN) - _SIGN

    def __setitem__(self, index: int, value: int) -> None:
        board = self._board
        board.clock.advance(_WRITE_CYCLES * board.cycle_ns)
        board.write(self.target + index * self._size, value, self._size)

    def __int__(self) -> int:
        return self.target


Pointer = BufferPointer | AddressPointer


class _Place:
    """`uint(pointer)` into a buffer. Moved on and cast back, it keeps that buffer's end."""

    def __init__(self, target: Any) -> None:
        self.target = target

    def __add__(self, offset: int) -> "_Place":
        if offset < 0:
            raise NotImplementedError("the shim moves pointers into buffers only forwards")
        return _Place(memoryview(self.target).cast("B")[offset:])

    def __index__(self) -> int:
        return current_board().memory.address_of(self.target)


_HAVE_A_TARGET = BufferPointer, AddressPointer, _Place


def _pointer(target: Any, size: int) -> Pointer:
    if isinstance(target, _HAVE_A_TARGET):
        target = target.target
    if isinstance(target, int):
        return AddressPointer(target, size)
    return BufferPointer(target.encode() if isinstance(target, str) else target, size)


def ptr8(target: Any) -> Pointer:
    return _pointer(target, 1)


def ptr16(target: Any) -> Pointer:
    return _pointer(target, 2)


def ptr32(target: Any) -> Pointer:
    return _pointer(target, 4)


def uint(value: Any) -> int | _Place:
    return _Place(value.target) if isinstance(value, BufferPointer) else _word(value)


def _word(value: Any) -> int:
    return (int(value) if isinstance(value, Pointer) else operator.index(value)) & 0xFFFFFFFF


def signed(value: Any) -> int:
    return (_word(value) ^ _SIGN) - _SIGN


def _unchanged(value: Any) -> Any:
    return value


_CONVERSIONS: dict[str, Callable[[Any], Any]] = {
    "ptr8": ptr8,
    "ptr16": ptr16,
    "ptr32": ptr32,
    "uint": _word,
    "int": signed,
    "bool": bool,
    "object": _unchanged,
}


def _conversion(annotation: Any) -> Callable[[Any], Any]:
    if annotation is inspect.Parameter.empty:
        return _unchanged
    name = getattr(annotation, "__name__", str(annotation))
    if name not in _CONVERSIONS:
        raise TypeError(f"viper has no type {name!r}")
    return _CONVERSIONS[name]


def viper(function: Callable[..., Any]) -> Callable[..., Any]:
    """Convert the arguments and the result by their annotations."""
    signature = inspect.signature(function)
    conversions = [_conversion(each.annotation) for each in signature.parameters.values()]
    convert_result = _conversion(signature.return_annotation)
    compiled = functools.cache(lambda: inlined(function))  # most are never called

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        if len(args) != len(conversions):
            raise TypeError(
                f"function takes {len(conversions)} positional arguments but {len(args)} were given"
            )
        return convert_result(compiled()(*map(operator.call, conversions, args)))

    return call
