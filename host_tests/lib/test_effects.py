"""Effects as a program uses them, with compiled viper and the real framebuf."""

import colorsys
import json

import numpy as np
import pytest

from content_rigs import config
from rigs import seen, wired_sign
from stpsign._formats.effects import EFFECTS
from stpsign.effects import Effect, hsv
from stpsign_host import unix_port

on_micropython = pytest.mark.micropython

# The canvas and the shades lie between guard bands, and the script sets the time.
PRELUDE = """
import binascii, framebuf, json, micropython
from stpsign import effects

GUARD = b"\\xa5" * 512

class Clock:
    now = 0
    def ticks_ms(self):
        return self.now
clock = effects.time = Clock()

def guarded(size):
    memory = bytearray(GUARD + bytes(size) + GUARD)
    return memory, memoryview(memory)[512:-512]

class Canvas:
    def __init__(self, width, height, bits):
        self.width, self.height = width, height
        self.format = {1: framebuf.MONO_HLSB, 8: framebuf.GS8, 16: framebuf.RGB565}[bits]
        self.memory, self.buffer = guarded((width * bits + 7) // 8 * height)

def film(name, bits, times, **options):
    canvas, frames = Canvas(64, 32, bits), []
    effect = effects.Effect(canvas, name, **options)
    for clock.now in times:
        effect.step()
        frames.append(binascii.hexlify(canvas.buffer).decode())
    print(json.dumps(frames))
"""


def films(script, bits):
    """Each film as [frame, y, x], of canvas values."""

    def pixels(frame):
        values = np.frombuffer(bytes.fromhex(frame), "<u2" if bits == 16 else "u1")
        return (np.unpackbits(values) if bits == 1 else values).reshape(32, 64).astype(int)

    lines = unix_port.run(PRELUDE + script).splitlines()
    return [np.array([pixels(frame) for frame in json.loads(line)]) for line in lines]


@on_micropython
def test_a_step_allocates_nothing_and_stays_inside_any_canvas():
    printed = unix_port.run(f"""{PRELUDE}
count = 0
for name in effects.EFFECTS:
    for width, height in (1, 1), (1, 40), (37, 1), (13, 7), (64, 32), (300, 230):
        for bits in 1, 8, 16:
            canvas = Canvas(width, height, bits)
            effect = effects.Effect(canvas, name, speed=10)
            memory, effect._shades.buffer = guarded(width * height)
            for clock.now in list(range(0, 900, 300 if width > 64 else 13)) + [2**30 - 1]:
                micropython.heap_lock()
                effect.step()
                micropython.heap_unlock()
            for each in memory, canvas.memory:
                assert each[:512] == each[-512:] == GUARD, (name, width, height, bits)
            assert max(effect._shades.buffer) < 128, name  # the rest are for words
            count += 1
print(count)
""")
    assert int(printed) == len(EFFECTS) * 18


@on_micropython
@pytest.mark.parametrize("bits", [1, 8, 16])
def test_each_has_shape_and_moves_smoothly_on_each_canvas(bits):
    script = f"for name in {list(EFFECTS)}: film(name, {bits}, [5000, 5020, 5700])"
    for name, (first, following, later) in zip(EFFECTS, films(script, bits), strict=True):
        commonest = np.unique(first, return_counts=True)[1].max()
        assert commonest < 0.99 * first.size, name
        assert bits == 1 or len(np.unique(first)) > 5, name
        assert abs(following - first).sum() < abs(later - first).sum() * 0.7, name


@on_micropython
def test_speed_scales_time_and_a_new_effect_goes_on_where_the_old_one_is():
    usual, double, half = films(
        """
film("fire", 16, [0, 800, 4000])
film("fire", 16, [400, 2000], speed=2)
film("fire", 16, [8000], speed=0.5)
""",
        16,
    )
    assert (usual[1:] == double).all() and (usual[2] == half[0]).all()


@on_micropython
def test_there_is_no_jump_when_the_ticks_wrap():
    script = "for name in 'plasma', 'rainbow': film(name, 8, [2**30 - 1, 0], speed=1.3)"
    assert all(abs(after - before).max() < 24 for before, after in films(script, 8))


@on_micropython
def test_fire_is_hottest_at_the_foot_and_rain_falls():
    fire, rain = films("film('fire', 8, range(0, 3000, 300))\nfilm('rain', 8, [900, 1100])", 8)
    top, middle, foot = (fire[:, rows : rows + 4].mean() for rows in (0, 14, 28))
    assert top < 30 < middle < 180 < foot
    before, after = ({x: y for y, x in np.argwhere(frame == 255)} for frame in rain)
    falls = [after[x] - before[x] for x in before.keys() & after.keys()]
    assert len(falls) > 5 and min(falls) > 0


@on_micropython
@pytest.mark.slow
def test_a_palette_gives_the_only_colours_and_in_grey_the_brightest_level():
    script = f"for name in {list(EFFECTS)}: film(name, %d, [700, 1500], palette=[(0, 0, 128)])"
    assert {int(film.max()) for film in films(script % 16, 16)} == {128 >> 3}
    assert all(120 <= film.max() <= 128 for film in films(script % 8, 8))


@pytest.mark.slow
def test_a_rainbow_reaches_the_leds_in_order(sign_rig):
    rig, sign = wired_sign(sign_rig, config("colour"))
    Effect(sign, "rainbow").step()
    sign.show()
    hues = [colorsys.rgb_to_hsv(*map(float, rgb))[0] for rgb in seen(rig)[0]]
    assert np.diff(hues) % 1 == pytest.approx([1 / 16] * 15, abs=0.025)


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["lava"], "the effect is 'lava': use one of 'fire'"),
        (["fire", 40], "speed is 40: use a number from 0.1 to 10"),
        (["fire", 1, "lava"], "palette is 'lava': use one of fire, forest"),
        (["fire", 1, []], "a list of 1 to 8 colours"),
        (["fire", 1, (255, 0, 0)], "a list of 1 to 8 colours"),
        (["fire", 1, [(256, 0, 0)]], "a list of 1 to 8 colours"),
    ],
)
def test_a_wrong_argument_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        Effect(None, *arguments)


def test_hsv_agrees_with_pythons_own():
    for hue in range(-360, 720, 17):
        for saturation, value in (1, 1), (0.4, 0.7), (0, 0.2):
            expected = colorsys.hsv_to_rgb(hue / 360 % 1, saturation, value)
            assert hsv(hue, saturation, value) == pytest.approx(
                np.multiply(expected, 255), abs=0.51
            )
    with pytest.raises(ValueError, match="saturation is 255: use a number from 0 to 1"):
        hsv(0, 255)
