"""Finds the viper kernels, and runs one both as machine code and as Python.

Layouts and numbers are those of MicroPython's py/persistentcode.c and py/nativeglue.h.
"""

import ast
import builtins
import io
import random
import struct
from array import array
from dataclasses import dataclass
from unittest import mock

import micropython

from stpsign_host import mpy
from stpsign_host.resources import FIRMWARE, LIBRARY

from .qemu import (
    ARGUMENTS,
    FUNCTION,
    HEAP,
    MAILBOX,
    MAILBOX_BYTES,
    NEXT_CALL,
    STUB_BYTES,
    STUB_COUNT,
    STUBS,
    Guest,
)

# Stand-ins for GPIO registers. Writes to OUTPUTS are logged, and each one changes all INPUTS.
OUTPUTS = range(MAILBOX + MAILBOX_BYTES, MAILBOX + MAILBOX_BYTES + 32, 4)
INPUTS = range(OUTPUTS.stop, OUTPUTS.stop + 8, 4)
_UNWRITTEN = 0xA55A5AA5

_CONTEXT, _FUNCTION_TABLE, _NAMES, _CONSTANTS = (FUNCTION + 0x200 * n for n in range(1, 5))
_GUARD = b"\xa5" * 16
_FUNCTION_TABLE_KIND, _INT_KIND = 0, 7
_VIPER_KIND = 2
_OBJECT, _BOOL, _INT = range(3)
_LOAD = 4  # MP_OBJ_SENTINEL


@dataclass(frozen=True)
class Kernel:
    """`source` is the function alone, after its module's `const` names."""

    name: str
    source: str


def kernels_in(source):
    module = ast.parse(source)
    constants = [
        node
        for node in module.body
        if isinstance(node, ast.Assign | ast.AnnAssign)
        and isinstance(node.value, ast.Call)
        and ast.unparse(node.value.func) == "const"
    ]
    return [
        Kernel(node.name, "\n".join(map(ast.unparse, [*constants, node])))
        for node in ast.walk(module)
        if isinstance(node, ast.FunctionDef)
        and "micropython.viper" in map(ast.unparse, node.decorator_list)
    ]


def all_kernels():
    paths = sorted(path for folder in (LIBRARY, FIRMWARE) for path in folder.rglob("*.py"))
    return [kernel for path in paths for kernel in kernels_in(path.read_text("utf-8"))]


@dataclass
class Outcome:
    result: object
    buffers: list
    register_writes: list


def _buffers(values):
    for value in values:
        if isinstance(value, list | tuple):
            yield from _buffers(value)
        elif isinstance(value, dict):
            yield from _buffers(value.values())
        elif isinstance(value, bytes | bytearray | array):
            yield value


def _inputs_after(writes):
    chance = random.Random(len(writes))
    return [chance.getrandbits(32) for _ in INPUTS]


def run_on_shim(kernel, arguments, board):
    writes = []
    names = {"micropython": micropython, "const": micropython.const}
    exec(kernel.source, names)
    with mock.patch.multiple(
        board,
        read=lambda address, _size: _inputs_after(writes)[INPUTS.index(address)],
        write=lambda address, value, _size: writes.append((address, value % 2**32)),
    ):
        result = names[kernel.name](*arguments)
    return Outcome(result, [bytes(buffer) for buffer in _buffers(arguments)], writes)


class _Mpy:
    """A compiled module's names and constants. A name that every port has built in is a number."""

    def __init__(self, source, arch):
        self._file = io.BytesIO(mpy.compile_source("kernel.py", source.encode(), arch)[4:])
        names, constants = self._number(), self._number()
        self.names = [self._name() for _ in range(names)]
        self.constants = [self._constant() for _ in range(constants)]

    def only_function(self):
        self._file.read(self._number() >> 3)  # the module's bytecode
        children, header = self._number(), self._number()
        assert (children, header & 7) == (1, _VIPER_KIND)
        return self._file.read(header >> 3)

    def _number(self):
        number, byte = 0, 128
        while byte & 128:
            (byte,) = self._file.read(1)
            number = number << 7 | byte & 127
        return number

    def _name(self):
        size, is_built_in = divmod(self._number(), 2)
        return size if is_built_in else self._file.read(size + 1)[:-1].decode()

    def _constant(self):
        """An integer, or None for the runtime's function table."""
        (kind,) = self._file.read(1)
        assert kind in (_FUNCTION_TABLE_KIND, _INT_KIND), f"no stand-in for constant kind {kind}"
        return int(self._file.read(self._number())) if kind == _INT_KIND else None


def _signed(word):
    return (word ^ 2**31) - 2**31


class Native:
    """A kernel under QEMU. Its objects stay in Python, and it holds handles to them."""

    def __init__(self, kernel, arch):
        self._kernel, self._arch = kernel, arch
        self._module = _Mpy(kernel.source, arch)
        self._guest = guest = Guest(arch, self._module.only_function())
        self.close = guest.close
        self._objects = []
        singletons = [self._box(value) for value in (None, False, True)]
        stubs = range(STUBS, STUBS + STUB_COUNT * STUB_BYTES, STUB_BYTES)
        constants = [
            _FUNCTION_TABLE if value is None else self._box(value)
            for value in self._module.constants
        ]
        guest.write_words(FUNCTION, 0, _CONTEXT)
        guest.write_words(_CONTEXT, 0, 0, _NAMES, _CONSTANTS)
        guest.write_words(_FUNCTION_TABLE, *singletons, *stubs[len(singletons) :])
        guest.write_words(_CONSTANTS, *constants)
        guest.write(_NAMES, struct.pack("<256H", *range(256)))

    def run(self, arguments, watch_registers):
        """Watching the registers takes one step an instruction. Unwatched, none may be written."""
        guest, buffers = self._guest, list(_buffers(arguments))
        heap, self._addresses = bytearray(_GUARD), {}
        for buffer in buffers:
            self._addresses[id(buffer)] = HEAP + len(heap)
            heap += bytes(buffer) + _GUARD
            heap += _GUARD[: -len(heap) % 4]
        guest.write(HEAP, heap)
        guest.write_words(ARGUMENTS, *map(self._box, arguments))
        self._writes = []
        self._reset_registers()

        watch = self._log_register_writes if watch_registers else None
        called, words = guest.resume(len(arguments), watch)
        while called != NEXT_CALL:
            called, words = guest.resume(self._runtime(called, *words), watch)
        self._log_register_writes()

        after, contents = guest.read(HEAP, len(heap)), []
        for buffer in buffers:
            start = self._addresses[id(buffer)] - HEAP
            place = slice(start, start + len(bytes(buffer)))
            heap[place] = after[place]
            contents.append(after[place])
        assert after == heap, "the kernel wrote outside its buffers"
        return Outcome(self._unbox(words[0]), contents, self._writes)

    def _reset_registers(self):
        blank = [_UNWRITTEN] * len(OUTPUTS)
        self._guest.write_words(OUTPUTS.start, *blank, *_inputs_after(self._writes))

    def _log_register_writes(self):
        words = self._guest.read_words(OUTPUTS.start, len(OUTPUTS))
        if written := [pair for pair in zip(OUTPUTS, words, strict=True) if pair[1] != _UNWRITTEN]:
            self._writes += written
            self._reset_registers()

    def _runtime(self, number, a, b, c):
        """The function with that place in mp_fun_table."""
        box, unbox = self._box, self._unbox
        match number:
            case 3:  # native_from_obj
                if b == _OBJECT:
                    return a
                if b == _BOOL:
                    return bool(unbox(a))
                return unbox(a) if isinstance(unbox(a), int) else self._addresses[id(unbox(a))]
            case 4:  # native_to_obj
                return a if b == _OBJECT else box({_BOOL: bool(a), _INT: _signed(a)}.get(b, a))
            case 5:  # swap_globals: "unchanged", so no exception handler is pushed
                return 0
            case 7:  # load_global
                return box(getattr(builtins, self._name(a)))
            case 10:  # load_method
                self._guest.write_words(c, box(getattr(unbox(a), self._name(b))), 0)
                return 0
            case 15 if c == _LOAD:  # obj_subscr
                return box(unbox(a)[unbox(b)])
            case 16:  # obj_is_true
                return bool(unbox(a))
            case 19 | 20:  # new_tuple, new_list
                return box((tuple if number == 19 else list)(self._items(b, a)))
            case 27:  # call_function_n_kw
                return box(unbox(a)(*self._items(c, b)))
            case 28:  # call_method_n_kw
                return box(self._items(c, 1)[0](*self._items(c + 8, a)))
            case 46:  # small_int_floor_divide
                return _signed(a) // _signed(b)
            case 47:  # small_int_modulo
                return _signed(a) % _signed(b)
        raise NotImplementedError(f"add a stand-in for entry {number} of mp_fun_table")

    def _name(self, index):
        """mpy-cross itself tells which of the kernel's words a built-in name's number means."""
        name = self._module.names[index]
        if isinstance(name, str):
            return name
        nodes = ast.walk(ast.parse(self._kernel.source))
        words = {getattr(node, "id", None) or getattr(node, "attr", None) for node in nodes}
        return next(w for w in words - {None} if _Mpy(w + "()", self._arch).names[-1] == name)

    def _items(self, address, count):
        return [self._unbox(word) for word in self._guest.read_words(address, count)]

    def _box(self, value):
        if type(value) is int and -(2**30) <= value < 2**30:
            return value << 1 | 1
        self._objects.append(value)
        return 8 * len(self._objects)

    def _unbox(self, word):
        return _signed(word) >> 1 if word & 1 else self._objects[word // 8 - 1]
