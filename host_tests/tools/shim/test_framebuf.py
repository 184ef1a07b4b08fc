"""Our framebuf against MicroPython's: the same script must print the same on both."""

import contextlib
import io
import itertools
import sys
from unittest import mock

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from stpsign_host import unix_port
from stpsign_host.shim.modules import _glyphs, framebuf

BITS = {0: 1, 1: 16, 2: 4, 3: 1, 4: 1, 5: 2, 6: 8}

PRELUDE = """
import framebuf
from array import array
from framebuf import FrameBuffer

def noise(size, seed):
    data = bytearray(size)
    for index in range(size):
        seed = (seed * 75 + 74) % 65537
        data[index] = seed & 0xFF if seed & 0x300 else 0
    return data

def attempt(action):
    try:
        return action()
    except Exception as error:
        return type(error).__name__
"""


def assert_same_on_both(statements):
    """Each statement prints one line."""
    source = PRELUDE + "\n".join(statements)
    with (
        mock.patch.dict(sys.modules, framebuf=framebuf),
        contextlib.redirect_stdout(io.StringIO()) as printed,
    ):
        exec(source, {})
    ours, real = printed.getvalue().splitlines(), unix_port.run(source).splitlines()
    for statement, our_line, real_line in zip(statements, ours, real, strict=True):
        assert our_line == real_line, statement


def examples(strategy):
    """Many examples, gathered first because starting MicroPython costs more than running them."""
    found = []

    @settings(
        max_examples=250,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def gather(example):
        found.append(example)

    gather()
    return found


place = st.integers(-6, 22)
extent = st.integers(-2, 24)
colour = st.sampled_from([0, 1, 2, 3, 0x1F, 0x80, 0x100, 0xF81F, 0x10000, -1])
formats = st.sampled_from(sorted(BITS))


def call(method, *arguments):
    return st.tuples(*arguments).map(lambda values: f"{method}({', '.join(map(str, values))})")


@st.composite
def layouts(draw, format=formats):
    width, height = draw(st.integers(1, 20)), draw(st.integers(1, 18))
    format, stride = draw(format), width + draw(st.integers(0, 9))
    size = (stride + 7) * (height + 7) * BITS[format] // 8
    return f"noise({size}, {draw(st.integers(0, 999))}), {width}, {height}, {format}, {stride}"


def sources(format=formats):
    return st.builds(
        str.format, st.sampled_from(["({})", "[{}]", "FrameBuffer({})"]), layouts(format)
    )


palettes = formats.map("(noise(512, 7), 256, 1, {})".format)
keys = st.sampled_from([-1, 0, 1, 3, 256])
corners = st.lists(place, max_size=15).map("array('h', {})".format)
words = st.text(st.characters(codec="utf-8", max_codepoint=300), max_size=4).map(ascii)

CALLS = {
    "fill": call("fill", colour),
    "pixel": call("pixel", place, place) | call("pixel", place, place, colour),
    "fill_rect": call("fill_rect", place, place, extent, extent, colour),
    "hline_vline": call("hline", place, place, extent, colour)
    | call("vline", place, place, extent, colour),
    "rect": call("rect", place, place, extent, extent, colour, st.booleans()),
    "line": call("line", place, place, place, place, colour),
    "ellipse": call(
        "ellipse", place, place, *[st.integers(-2, 12)] * 2, colour, st.booleans(), extent
    ),
    "poly": call("poly", place, place, corners, colour, st.booleans()),
    "scroll": call("scroll", *[st.integers(-9, 9)] * 2),
    "text": call("text", words, place, place) | call("text", words, place, place, colour),
    "blit": call("blit", sources(), place, place, keys),
    "blit_with_palette": call(
        "blit", sources(formats.filter(lambda f: f != 1)), place, place, keys, palettes
    ),
    "blit_onto_itself": call("blit", st.just("fb"), *[st.integers(-3, 3)] * 2, keys),
}


@pytest.fixture(scope="module")
def canvases():
    return examples(layouts())


@pytest.mark.micropython
@pytest.mark.parametrize("method", CALLS)
def test_drawing_gives_the_same_bytes(method, canvases):
    drawings = itertools.cycle(examples(CALLS[method]))
    assert_same_on_both(
        [
            f"args = {layout}; fb = FrameBuffer(*args); print(fb.{drawing}, args[0].hex())"
            for layout, drawing in zip(canvases, drawings, strict=False)
        ]
    )


@pytest.mark.micropython
def test_the_smallest_accepted_buffer_is_the_same():
    sizes = st.tuples(st.integers(0, 11), st.integers(0, 11), st.integers(-1, 7), extent)
    assert_same_on_both(
        [
            f"print([n for n in range(120) if attempt(lambda: FrameBuffer(bytearray(n), *{size}))"
            " != 'ValueError'][:1])"
            for size in examples(sizes)
        ]
    )


@pytest.mark.micropython
def test_refusals_and_oddities_are_the_same():
    expressions = [
        "FrameBuffer(bytes(8), 8, 8, 0)",
        "FrameBuffer([0] * 8, 8, 8, 0)",
        "FrameBuffer(bytearray(8), 8, 8)",
        "FrameBuffer(bytearray(8), 8, 8, format=0)",
        "FrameBuffer(bytearray(8), 8.0, 8, 0)",
        "FrameBuffer(bytearray(8), 8, 8, 0, None)",
        "FrameBuffer(bytearray(70000), 65536, 1, 6)",
        "FrameBuffer(array('H', [1, 515]), 4, 1, 6).pixel(2, 0)",
        "FrameBuffer(memoryview(noise(9, 1))[3:], 2, 3, 6).pixel(1, 2)",
        "FrameBuffer(fb, 8, 1, 6).pixel(3, 0)",
        "framebuf.FrameBuffer1(noise(8, 3), 8, 8).pixel(2, 2)",
        "[getattr(framebuf, name) for name in 'MVLSB MONO_VLSB MONO_HLSB MONO_HMSB'.split()]",
        "[getattr(framebuf, name) for name in 'GS2_HMSB GS4_HMSB GS8 RGB565'.split()]",
        "fb.width",
        "fb.fill(colour=1)",
        "fb.fill(None)",
        "fb.fill(True)",
        "fb.pixel(1.0, 1)",
        "fb.pixel(1, 1, None)",
        "fb.pixel(99, 1, None)",
        "fb.rect(0, 0, 2, 2, 1, f=True)",
        "fb.text(5, 0, 0)",
        "fb.text(b'a', 0, 0), fb.pixel(3, 3)",
        "fb.text(bytearray(b'a'), 0, 0)",
        "fb.poly(0, 0, [1, 2], 1)",
        "fb.poly(0, 0, array('f', [1, 2]), 1)",
        "fb.blit(bytearray(8), 0, 0)",
        "fb.blit((bytes(8), 8, 8), 0, 0)",
        "fb.blit((bytes(7), 8, 8, 0), 99, 0)",
        "fb.blit((bytes(8), 8, 8, 0), 0, 0, -1, None), fb.pixel(3, 3)",
        "fb.blit(fb, 0, 0, None)",
    ]
    assert_same_on_both(
        [
            f"fb = FrameBuffer(noise(8, 5), 8, 8, 0); print(attempt(lambda: ({expression})))"
            for expression in expressions
        ]
    )


def test_a_subclass_may_use_any_name():
    class Display(framebuf.FrameBuffer):
        def __init__(self):
            self.buffer = bytearray(4)
            super().__init__(self.buffer, 2, 2, framebuf.GS8)
            self.width = self._raster = self.__raster = self.fill_rect = self.pixel = None

    display = Display()
    display.hline(0, 1, 2, 7)
    display.line(0, 0, 0, 0, 9)
    assert display.buffer == bytes([9, 0, 7, 7])


def test_a_short_palette_is_an_error():
    target = framebuf.FrameBuffer(bytearray(1), 1, 1, framebuf.GS8)
    with pytest.raises(IndexError):
        target.blit((b"\x02", 1, 1, framebuf.GS8), 0, 0, -1, (b"ab", 2, 1, framebuf.GS8))


def test_text_falls_back_to_our_font_without_micropython(monkeypatch):
    monkeypatch.setattr(unix_port, "available", lambda: False)
    monkeypatch.setattr(_glyphs, "_table", _glyphs._table.__wrapped__)
    columns = bytearray(24)
    framebuf.FrameBuffer(columns, 24, 8, framebuf.MONO_VLSB).text("T L", 0, 0)
    assert columns.hex(" ", 8) == "0001017f01010000 0000000000000000 007f404040000000"
