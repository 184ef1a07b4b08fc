"""Text, images and shows with compiled viper, the real framebuf and a real heap."""

import json
import random

import numpy as np
import pytest

from content_rigs import FONT
from sample_content import GLYPHS, art, font_module, ink, sealed, side_by_side
from stpsign._kinds import check_item
from stpsign_host import unix_port
from stpsign_host.convert._asset_writer import font_file, image_file
from stpsign_host.convert.kinds import KINDS, needs_of

pytestmark = pytest.mark.micropython

# The canvas sits between two guard bands, which check() finds untouched.
CANVAS = """
import asyncio, framebuf, gc, json, micropython

FORMATS = {1: framebuf.MONO_HLSB, 8: framebuf.GS8, 16: framebuf.RGB565}
GUARD = b"\\xa5" * 256

class Canvas(framebuf.FrameBuffer):
    digits = 0

    def __init__(self, width, height, bits):
        self.width, self.height, self.format = width, height, FORMATS[bits]
        self.memory = bytearray(GUARD + bytes((width * bits + 7) // 8 * height) + GUARD)
        self.buffer = memoryview(self.memory)[256:-256]
        self.shown = []
        super().__init__(self.buffer, width, height, self.format)

    def check(self):
        assert self.memory[:256] == self.memory[-256:] == GUARD

    def pixels(self):
        self.check()
        return [[self.pixel(x, y) for x in range(self.width)] for y in range(self.height)]

    def show(self, wait=True):
        self.shown.append(bytes(self.buffer))

    @staticmethod
    def rgb(r, g, b):
        return r >> 3 << 11 | g >> 2 << 5 | b >> 3

def report(value):
    print(json.dumps(value))
"""
PRELUDE = f"""{CANVAS}
from stpsign.image import Image
from stpsign.show import Show
from stpsign.text import Font, Scroller
"""


@pytest.fixture
def run(tmp_path):
    """Runs a script beside the given files, and returns what it reported."""

    def run(script, files=None, prelude=PRELUDE, **options):
        for name, data in (files or {}).items():
            (tmp_path / name).write_bytes(data)
        printed = unix_port.run(prelude + script, path=[tmp_path], cwd=tmp_path, **options)
        return [json.loads(line) for line in printed.splitlines()]

    return run


def test_text_is_clipped_at_every_edge_in_every_format(run):
    chance = random.Random(1)
    cases = [
        (
            "".join(chance.choices(list(GLYPHS), k=4)),
            *(chance.randint(1, 30), chance.randint(1, 25), chance.choice([1, 8, 16])),
            *(chance.randint(-30, 30), chance.randint(-25, 25), chance.randint(1, 3)),
        )
        for _ in range(300)
    ]
    results = run(f"""
for text, width, height, bits, x, y, scale in {cases!r}:
    canvas = Canvas(width, height, bits)
    Font("font.stf", scale).draw(canvas, text, x, y, 0x34 if bits == 8 else 0x1234)
    report(canvas.pixels())
""")
    for (text, width, height, bits, x, y, scale), pixels in zip(cases, results, strict=True):
        drawn = np.kron(ink(side_by_side(text)), np.ones((scale, scale), int))
        expected = np.pad(drawn, 70)[70 - y :, 70 - x :][:height, :width]
        assert pixels == (expected * {1: 1, 8: 0x34, 16: 0x1234}[bits]).tolist()


def test_text_far_off_the_canvas_draws_nothing(run):
    (pixels,) = run("""
canvas = Canvas(8, 8, 16)
for far in (2**29, 2**31 - 3, -(2**31), 2**63 - 3, -(2**63)):
    for x, y in ((far, 0), (0, far)):
        Font().draw(canvas, "FFF", x, y)
report(canvas.pixels())
""")
    assert not np.any(pixels)


def test_font_to_py_modules_in_every_bit_order(run):
    files = {f"f{n}.py": font_module(n & 1 == 1, n > 1).encode() for n in range(4)}
    results = run(
        """
for n in range(4):
    canvas = Canvas(22, 10, 1)
    Font(__import__("f%d" % n)).draw(canvas, "FjЖ~", 0, 0)
    report(canvas.pixels())
""",
        files,
    )
    assert [art(pixels) for pixels in results] == [side_by_side("FjЖ?")] * 4


def test_a_scroll_step_allocates_nothing_across_a_ticks_wrap(run):
    (steps,) = run("""
import time
from stpsign import text as scroller

class Clock:
    def ticks_ms(self):
        return self.now
    def ticks_diff(self, later, earlier):
        return time.ticks_diff(later, earlier)

clock = scroller.time = Clock()
clock.now = time.ticks_add(0, -5000)
scroller = Scroller(Canvas(96, 16, 8), "FЖ" * 100, Font("font.stf"), speed=50)

def scroll():
    steps = 0
    micropython.heap_lock()
    while scroller.step():
        clock.now = time.ticks_add(clock.now, scroller.wait_ms())
        steps += 1
    micropython.heap_unlock()
    return steps

report(scroll())
""")
    assert steps == 96 + 1500


def test_memory_grows_in_line_with_the_text(run):
    results = run("""
font, canvas = Font(None, 2), Canvas(96, 16, 8)
for work in (lambda t: Scroller(canvas, t, font), lambda t: font.wrap(t, 96)):
    for unit in ("two wörds ", "unbrokenly"):
        costs = []
        for text in (unit, unit * 20, unit * 200):
            gc.collect()
            gc.disable()
            before = gc.mem_alloc()
            work(text)
            costs.append(gc.mem_alloc() - before)
            gc.enable()
        report(costs[2] / costs[1])
""")
    assert len(results) == 4 and max(results) < 12


def test_assets_larger_than_the_heap_stream(run):
    chance = np.random.default_rng(1)
    frames = [(chance.bytes(96 * 16), 20) for _ in range(400)]
    glyphs = {0x4E00 + n: chance.random((16, 16)) < 0.5 for n in range(15000)}
    files = {"film.sti": image_file(8, 96, 16, frames), "cjk.stf": font_file(16, glyphs)}
    assert min(map(len, files.values())) > 600_000
    last_frame, last_glyph = run(
        """
canvas = Canvas(96, 16, 8)
with Image("film.sti") as film:
    for _ in range(film.frames):
        film.draw(canvas)
report(bytes(canvas.buffer).hex())
font, canvas = Font("cjk.stf"), Canvas(16, 16, 1)
for n in range(0, 15000, 3):
    canvas.fill(0)
    font.draw(canvas, json.loads('"\\\\u%x"' % (0x4E00 + n)), 0, 0)  # chr() would intern it
report(canvas.pixels())
""",
        files,
        heap_bytes=300_000,
    )
    assert last_frame == frames[-1][0].hex()
    assert last_glyph == glyphs[0x4E00 + 14997].tolist()


READ_EACH = """
import os
for name in sorted(os.listdir()):
    if name.startswith("case"):
        canvas = Canvas(12, 10, %d)
        try:
            if name.endswith(".stf"):
                Font(name, 2).draw(canvas, "?Fj Ж😀x", -3, -3)
            else:
                with Image(name) as image:
                    for _ in range(image.frames):
                        image.draw(canvas, -1, 1)
            report("read")
        except ValueError as error:
            assert name in str(error) or "height" in str(error), error
            report("refused")
        canvas.check()
"""


def sample_image(bits):
    size = (12 * bits + 7) // 8 * 10
    frames = [(bytes(random.Random(n).choices(b"\0\0\0\0ab", k=size)), 50) for n in range(2)]
    return image_file(bits, 12, 10, frames)


def damaged(data, chance):
    data = bytearray(data)
    at = chance.randrange(chance.choice([24, len(data)]) if len(data) > 24 else len(data))
    if chance.random() < 0.2:
        return bytes(data[:at])
    data[at] ^= chance.choice([1, 2, 0x10, 0x80, 0xFF])
    return bytes(data)


def forged_image(bits, chance):
    """Wrong on the inside, with checksums that match."""
    data = sample_image(bits)
    header, frame = data[:10] + b"\1\0", data[16 : 22 + int.from_bytes(data[18:22], "little")]
    if chance.random() < 0.3:
        return sealed(damaged(header, chance)) + sealed(frame)
    return sealed(header) + sealed(damaged(frame, chance))


ASSETS = [("stf", 1, 0), ("sti", 1, 1), ("sti", 8, 8), ("sti", 16, 24)]


@pytest.mark.parametrize("suffix, canvas_bits, bits", ASSETS)
def test_any_damage_to_an_asset_is_noticed(run, suffix, canvas_bits, bits):
    chance = random.Random(2)
    data = sample_image(bits) if bits else FONT
    files = {f"case{n:03}.{suffix}": damaged(data, chance) if n else data for n in range(200)}
    assert run(READ_EACH % canvas_bits, files) == ["read"] + ["refused"] * 199


@pytest.mark.parametrize("suffix, canvas_bits, bits", ASSETS)
def test_damage_behind_a_good_checksum_stays_in_bounds(run, suffix, canvas_bits, bits):
    chance = random.Random(3)
    files = {
        f"case{n}.{suffix}": forged_image(bits, chance)
        if bits
        else sealed(damaged(FONT[:-4], chance))
        for n in range(200)
    }
    assert set(run(READ_EACH % canvas_bits, files)) == {"read", "refused"}


def test_unpacking_noise_never_writes_past_the_frame(run):
    (filled,) = run("""
import random
from array import array
from stpsign._pixels.viper import unpack
random.seed(4)
canvas = Canvas(6, 1, 8)
filled = 0
for _ in range(20000):
    size = random.randrange(7)
    packed = bytes(random.choice((0, 1, 2, 127, 128, 129, 255)) for _ in range(size))
    shape = array("I", (6, random.choice((0, 1, 3))))
    filled += unpack(canvas.buffer, packed, len(packed), shape)
    canvas.check()
report(filled)
""")
    assert 0 < filled < 20000


# Time passes only while every task sleeps.
VIRTUAL_TIME = """
import sys, time

class Virtual:
    now, map = time.ticks_ms(), {}
    ticks_add, ticks_diff = staticmethod(time.ticks_add), staticmethod(time.ticks_diff)
    def ticks_ms(self):
        return self.now
    def wait_io_event(self, milliseconds):
        self.now = time.ticks_add(self.now, milliseconds)

virtual = asyncio.core._io_queue = Virtual()
asyncio.core.ticks = virtual.ticks_ms
sys.modules["stpsign.text"].time = sys.modules["stpsign._scenes"].time = virtual
"""


def test_a_damaged_show_plays_or_is_refused(run):
    items = [
        {"text": "Fj Ж", "font": "font.stf", "seconds": 0.2, "colour": "#ff8000", "speed": 900},
        {"number": 12.5, "align": "right", "transition": "wipe", "background": [0, 0, 9]},
        {"image": "a.sti", "transition": "fade", "seconds": 1},
        {"text": "one two three", "mode": "pages", "scale": 1, "transition": "roll"},
    ]
    good = json.dumps({"format": 1, "items": items}, ensure_ascii=False).encode()
    chance = random.Random(5)
    odd = [None, True, -1, 0, 3, 1e300, 10**30, "", "%", "\0", "..", "a.sti", [], [[]], {}]
    files = {"a.sti": sample_image(8), "case000.json": good}
    for n in range(1, 150):
        item = chance.choice(items)
        changed = json.dumps({"items": [item | {chance.choice(list(item)): chance.choice(odd)}]})
        files[f"case{n:03}.json"] = damaged(good, chance) if n % 3 == 0 else changed.encode()
    results = run(
        VIRTUAL_TIME
        + """
for n in range(150):
    name, canvas, errors = "case%03d.json" % n, Canvas(20, 10, 8), []
    try:
        show = Show.from_file(name)
    except ValueError as error:
        errors.append(error)
    else:
        asyncio.run(show.play(canvas, errors.append, 1))
    canvas.check()
    assert all(name in str(error) for error in errors), errors
    report(len(errors))
""",
        files,
    )
    assert results[0] == 0 and 100 < sum(map(bool, results)) < 149


def test_a_show_edited_on_the_board(run):
    text = '\ufeff{"items": [\r\n{"text": "Ж\\ud83d\\ude00", "font": "font.stf"}\r\n]}\r\n'
    (pixels,) = run(
        VIRTUAL_TIME
        + """
canvas = Canvas(10, 10, 1)
asyncio.run(Show.from_file("show.json").play(canvas, rounds=1))
report(canvas.pixels())
""",
        {"show.json": text.encode()},
    )
    assert art(pixels) == side_by_side("Ж😀")


@pytest.mark.parametrize("bits", [1, 8, 16])
def test_a_fade_only_ever_moves_towards_the_new_picture(run, bits):
    (frames,) = run(
        VIRTUAL_TIME
        + f"""
canvas = Canvas(24, 8, {bits})
show = Show({{"items": [{{"text": "", "colour": "black", "background": "white"}}],
             "defaults": {{"transition": "fade"}}}})
asyncio.run(show.play(canvas, rounds=1))
canvas.check()
report([list(frame) for frame in canvas.shown])
"""
    )
    frames = np.uint8(frames)
    levels = {1: np.unpackbits(frames, axis=1), 8: frames, 16: frames.view("<u2")}[bits].astype(int)
    assert (np.diff(levels, axis=0) >= 0).all()
    assert levels[len(levels) // 2].mean() / (2**bits - 1) == pytest.approx(0.5, abs=0.1)
    assert not frames[0].any() and (frames[-1] == 255).all()


FILM = """
def film(show, canvas):
    "Each picture that is shown, by its time."
    frames, start = {}, virtual.now
    canvas.show = lambda wait: frames.update({virtual.now - start: canvas.pixels()})
    errors = []
    asyncio.run(Show(show).play(canvas, errors.append, 1))
    assert not errors, errors
    return frames
"""


@pytest.mark.parametrize("bits", [1, 8, 16])
def test_a_zone_is_a_small_sign_and_touches_nothing_outside(run, bits):
    items = [
        {"text": "T", "seconds": 0.1},
        {"image": "a.sti", "transition": "slide", "seconds": 0.1},
        {"text": ["T", {"text": "i", "colour": "red"}], "transition": "wipe", "seconds": 0.1},
        {
            "text": "T",
            "colour": "black",
            "background": "white",
            "transition": "fade",
            "seconds": 0.1,
        },
        {"text": "far too long", "speed": 100, "transition": "roll"},
    ]
    ((alone, *zoned),) = run(
        VIRTUAL_TIME
        + FILM
        + f"""
films = [film({{"items": {items!r}}}, Canvas(11, 9, {bits}))]
for x in (0, 3, 8, 13):
    item = {{"zones": [{{"box": [x, 1, 11, 9], "items": {items!r}}}]}}
    films.append(film({{"items": [item]}}, Canvas(24, 11, {bits})))
report([[frames[time] for time in sorted(frames)] for frames in films])
""",
        {"a.sti": sample_image(24 if bits == 16 else bits)},
        heap_bytes=20_000_000,
    )
    assert len(alone) > 150
    for x, frames in zip((0, 3, 8, 13), zoned, strict=True):
        assert np.array_equal(frames, np.pad(alone, [(0, 0), (1, 1), (x, 13 - x)]))


@pytest.mark.parametrize("bits", [1, 8, 16])
def test_a_scroller_keeps_to_its_box(run, bits):
    boxes = [(3, 1, 9, 9, None), (8, 0, 12, 5, None), (0, 2, 5, 8, 4), (5, 2, 5, 8, 9)]
    results = run(
        VIRTUAL_TIME
        + f"""
for x, y, width, height, top in {boxes!r}:
    canvas, alone = Canvas(20, 10, {bits}), Canvas(width, height, {bits})
    canvas.fill(1)
    alone.fill(1)
    box = x, y, width, height
    scrollers = [Scroller(canvas, "Wide", y=top, box=box), Scroller(alone, "Wide", y=top)]
    for _ in range(2):
        assert all([scroller.step() for scroller in scrollers])
        virtual.now += 400
    report([canvas.pixels(), alone.pixels()])
"""
    )
    for (x, y, width, height, _), (boxed, alone) in zip(boxes, results, strict=True):
        margins = [(y, 10 - y - height), (x, 20 - x - width)]
        assert boxed == np.pad(alone, margins, constant_values=1).tolist()


BOARD = """
show = Show({"items": [{"zones": [
    {"box": [0, 0, 30, 16], "items": [{"text": ["a", {"text": "b", "blink": True}]}]},
    {"box": [32, 0, 64, 8], "items": [{"template": "Line 7 leaves in {bus:2d} minutes, {note}"}]},
    {"box": [32, 8, 64, 8], "items": [{"text": "Mind the gap between the bus and the kerb"}]},
], "seconds": 30}]})
canvas, shows, errors = Canvas(96, 16, 8), [0], []
def count(wait):
    shows[0] += 1
canvas.show = count
asyncio.create_task(show.play(canvas, errors.append))
"""


def test_zones_move_with_one_show_a_step_and_allocate_nothing(run):
    ((shows, allocated, errors),) = run(
        VIRTUAL_TIME
        + BOARD
        + """
async def watch():
    await asyncio.sleep_ms(512)
    gc.collect()
    shows[0], before = 0, gc.mem_alloc()
    await asyncio.sleep_ms(3000)
    allocated = gc.mem_alloc() - before
    report([shows[0], allocated, errors])
asyncio.run(watch())
"""
    )
    assert (shows, allocated, errors) == (pytest.approx(3 * (40 + 1), abs=3), 0, [])


@pytest.mark.slow
def test_ten_updates_a_second_for_an_hour_leave_the_heap_as_it_was(run):
    heaps = run(
        VIRTUAL_TIME
        + BOARD
        + """
async def feed():
    for n in range(36_000):
        show.values.update({"bus": n % 60, "note": "no. %05d" % n}, 5)
        await asyncio.sleep_ms(100)
        if n % 30 == 0:
            gc.collect()
            report(gc.mem_alloc())
    assert not errors, errors
asyncio.run(feed())
""",
        heap_bytes=400_000,
    )
    # What is in use swings as items come and go, so each ten minutes are averaged.
    means = np.reshape(heaps, (6, -1)).mean(axis=1)
    assert np.ptp(means) < 512, means


def test_formats_are_the_same_on_micropython(run):
    from stpsign._formats.template import fill_in

    specs = ["", "s", ">6", "*^7", ".2", "02", "+", "+.1f", "06.2f", "3d", ",d", "x", ".0%", "<4d"]
    cases = [(v, s) for v in (None, 7, -2.26, "12", "Zürich", "nan", "", 12345) for s in specs]
    (texts,) = run(f"""
from stpsign._formats.template import fill_in
report([fill_in(*case) for case in {cases!r}])
""")
    assert dict(zip(cases, texts, strict=True)) == {case: fill_in(*case) for case in cases}


LONG = "Too long to stand still"
# Each scrolls if it can, which loads the most.
ITEMS = [
    {"text": LONG},
    {"text": [LONG, {"text": "\u0141", "colour": "red"}], "transition": "fade"},
    {"text": "A", "font": "font.stf", "blink": True, "when": {"days": "mon-sun"}},
    {"number": 12},
    {"clock": LONG + " %H"},
    {"template": LONG + " {a}"},
    {"countdown": "7:00", "mode": "scroll"},
    {"image": "dot.sti"},
    {"bar": "a"},
    {"effect": "fire"},
    {"text": LONG, "colour": "rainbow"},
    {"bar": "a", "background": {"effect": "stars"}},
    {"zones": [{"box": [0, 0, 8, 8], "items": []}, {"box": [8, 0, 8, 8], "items": [{}]}]},
]
ON_DIGITS = [{"text": ["1", "2"], "transition": "fade"}, {"template": "{a}"}]


def test_there_is_an_item_of_each_kind():
    assert {key for item in ITEMS for key in item} >= set(KINDS)


@pytest.mark.parametrize(
    "item, canvas", [(item, "mono") for item in ITEMS] + [(item, "digits") for item in ON_DIGITS]
)
def test_an_item_loads_the_modules_that_its_kind_names_and_no_others(run, item, canvas):
    files = {
        "font.stf": FONT,
        "dot.sti": image_file(1, 1, 1, [(b"\x80", 0)]),
        "rtc.py": b"class RTC:\n def datetime(self): return 2027, 1, 1, 4, 0, 0, 0, 0",
    }
    before, after = run(
        f"""
sys.modules["machine"] = __import__("rtc")
before = list(sys.modules)
sign = Canvas(8, 4, 1) if {canvas == "digits"} else Canvas(16, 16, 1)
sign.digits = 4 * {canvas == "digits"}
show = Show({{"defaults": {{"seconds": 0.1, "speed": 1000}}, "items": [{item!r}]}})
asyncio.run(show.play(sign, lambda error: None, 1))
report(before)
report(list(sys.modules))
""",
        files,
        prelude=CANVAS + "import sys\nfrom stpsign.show import Show\n",
    )
    after = [name.replace("_pixels.viper", "_pixels.thumb") for name in after]  # as on a Pico
    named = needs_of(check_item("", item, {}), canvas).modules
    assert {name for name in after if name.startswith("stpsign")} - {*before} == named - {*before}
    assert [name for name in before if "_kinds." in name] == []
