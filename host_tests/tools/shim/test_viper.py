import gc
from array import array

import micropython
import pytest
from machine import Pin, mem32
from uctypes import addressof

from stpsign_host.shim import BusFault


@micropython.viper
def copy16(target: ptr16, to: int, source: ptr16, origin: int):
    target[to] = source[origin]


@micropython.viper
def store(bytes_: ptr8, words: ptr32, value: int) -> int:
    bytes_[0] = value
    words[0] = value
    return words[0]


@pytest.mark.parametrize(("to", "origin"), [(2, 0), (0, 2), (-1, 0), (0, -1)])
def test_an_index_outside_the_buffer_is_refused(to, origin):
    target = bytearray(5)
    with pytest.raises(BusFault, match="outside its 2 items"):
        copy16(target, to, b"\1\2\3\4", origin)
    assert target == bytes(5)


def test_a_view_bounds_the_pointer_and_must_be_aligned():
    view = memoryview(bytearray(range(8)))
    copy16(view[2:4], 0, view[4:], 1)
    assert bytes(view) == bytes([0, 1, 6, 7, 4, 5, 6, 7])
    with pytest.raises(BusFault, match="outside its 1 items"):
        copy16(view[2:4], 1, view, 0)
    with pytest.raises(BusFault, match="not aligned"):
        copy16(view[1:], 0, view, 0)


def test_stores_truncate_and_words_load_signed():
    byte, word = bytearray(1), array("I", [0])
    assert store(byte, word, 0x1_F000_01FE) == 0xF000_01FE - (1 << 32)
    assert (byte[0], word[0]) == (0xFE, 0xF000_01FE)
    assert uint(-1) == 0xFFFFFFFF


def test_calls_that_viper_cannot_make_are_refused():
    buffer = bytearray(4)
    with pytest.raises(TypeError):
        store(buffer, buffer, value=1)
    with pytest.raises(TypeError, match="takes 3 positional arguments but 2"):
        store(buffer, buffer)
    with pytest.raises(TypeError, match="float"):
        store(buffer, buffer, 1.0)
    with pytest.raises(TypeError, match="read-only"):
        store(b"x", buffer, 1)
    with pytest.raises(TypeError, match="viper has no type 'None'"):

        @micropython.viper
        def returns_none() -> None:
            pass


@pytest.mark.parametrize(
    ("name", "gpio", "set_address", "clear_address", "input_address", "cycle_ns"),
    [
        ("pico", 7, 0xD0000014, 0xD0000018, 0xD0000004, 8),
        ("pico2", 7, 0xD0000018, 0xD0000020, 0xD0000004, 1e3 / 150),
        ("esp32", 33, 0x3FF44014, 0x3FF44018, 0x3FF44040, 6.25),
        ("esp32s3", 7, 0x60004008, 0x6000400C, 0x6000403C, 6.25),
        ("esp32c3", 7, 0x60004008, 0x6000400C, 0x6000403C, 6.25),
    ],
)
def test_addresses_reach_the_gpio_registers_in_cpu_cycles(
    start, name, gpio, set_address, clear_address, input_address, cycle_ns
):
    board = start(name)
    Pin(gpio, Pin.OUT)
    board.fail_at(1, KeyboardInterrupt)
    mask = 1 << gpio % 32
    ptr32(set_address)[0] = mask
    assert ptr32(input_address)[0] == mask
    ptr32(clear_address)[0] = mask
    assert board.pins.widths(gpio, 1) == [pytest.approx(5 * cycle_ns, rel=1e-4)]
    assert board.operations == 1


@pytest.mark.parametrize(
    ("name", "address"),
    [
        ("pico2", 0xD0000014),
        ("pico2", 0x50000444),
        ("pico2", 0x40058000),
        ("pico", 0x50400000),
        ("pico", 0xD0000016),
        ("esp32", 0x60004008),
        ("esp32c3", 0x3FF44008),
    ],
)
def test_another_chips_register_is_refused(start, name, address):
    start(name)
    with pytest.raises(BusFault, match=f"{address:#x}"):
        mem32[address] = 1


def test_an_address_reaches_its_buffer_but_does_not_keep_it(start):
    start()
    words = array("I", [1, 0x80000000])
    address = addressof(memoryview(words)[1:])
    assert address == addressof(words) + 4
    gc.collect()
    assert mem32[address] == -0x80000000
    ptr8(address)[1] = 0x1FF
    assert words[1] == 0x8000FF00
    with pytest.raises(BusFault, match="in no buffer"):
        mem32[address + 4]
    del words
    gc.collect()
    with pytest.raises(BusFault, match="in no buffer"):
        mem32[address]


def test_a_pointer_moved_through_uint_keeps_its_bounds():
    moved = ptr8(uint(ptr8(bytearray(b"abcd"))) + 3)
    assert moved[0] == ord("d")
    with pytest.raises(BusFault):
        moved[1]


@micropython.viper
def chase(links: ptr8, steps: int) -> int:
    words = ptr16(links)
    while steps:
        links[links[0]] = words[links[1]] >> 8
        links = ptr8(uint(links) + 2)
        steps -= 1
    return links[0]


def test_nested_accesses_follow_a_pointer_that_moves():
    links = bytearray([7, 1, 2, 0, 0, 0, 0, 9])
    assert chase(links, 2) == 1
    assert list(links) == [7, 1, 2, 0, 1, 0, 0, 0]
    with pytest.raises(BusFault, match="write at index 9, outside its 2 items"):
        chase(bytearray([0, 0, 9, 0]), 2)
