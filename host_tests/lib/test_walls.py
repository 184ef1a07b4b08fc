"""Signs of more pixels than 16 bits can count, and two chains of modules side by side."""

import json

import numpy as np
import pytest

from rigs import lit_pixels, seen, wired_sign
from stpsign import Sign
from stpsign_host import unix_port
from stpsign_host.check import check_sign
from stpsign_host.cli import main

FOUR_MODULES = {"board": "pico2", "module": "hub75-64x64", "width": 128, "height": 128, "depth": 6}
TWO_CHAINS = {"board": "pico", "module": "hub75-32x16", "height": 32, "chains": 2, "depth": 2}
UPSIDE_DOWN = {"layout": {"panel_order": "serpentine_flipped"}}
SIDE_BY_SIDE = {"sdi": list(range(12)), "rows": [12, 13, 14], "clk": 15, "le": 16, "oe": 17}
ON_AN_S3 = {
    "board": "esp32s3",
    "pins": {"sdi": [1, 2, 4, 5, 6, 7, 8, 9, 15, 16, 17, 18], "rows": [38, 39]},
}


def assert_shows_noise(sign_rig, config):
    """From the canvas, and in colour from RGB888 too."""
    rig, sign = wired_sign(sign_rig, config | {"gamma": "linear"})
    top, chance = 2**sign.depth - 1, np.random.default_rng(1)

    def noise(*shape):
        return chance.integers(top + 1, size=(sign.height, sign.width, *shape))

    def assert_seen(levels):
        picture = seen(rig)
        assert np.abs(top * picture / picture.max() - levels).max() < 0.2

    if "module" not in config or config["module"] == "p10":
        levels = noise()
        values = np.packbits(levels, axis=1) if top == 1 else levels * 255 // top
        sign.buffer[:] = values.astype(np.uint8).tobytes()
    else:
        levels = noise(3)
        sign.show_rgb888((levels * 255 // top).astype(np.uint8).tobytes())
        assert_seen(levels)
        levels = top * (noise(3) % 2)
        sign.buffer[:] = (levels // top @ [0xF800, 0x7E0, 0x1F]).astype("<u2").tobytes()
    sign.show()
    assert_seen(levels)
    return rig, sign


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes", [{}, {"chains": 2}, {"module": "hub75-128x64"}, UPSIDE_DOWN], ids=str
)
def test_a_pico_2_refreshes_128x128_at_200_hz(sign_rig, changes):
    rig, _ = assert_shows_noise(sign_rig, FOUR_MODULES | changes)
    assert 1e9 / rig.panel.pass_ns >= 200


@pytest.mark.slow
@pytest.mark.parametrize(
    "config",
    [
        {"module": "hub75-128x64", "width": 256, "height": 128, "chains": 2, "depth": 2},
        {"module": "hub75-64x32", "width": 320, "height": 128},
        {"chip": "STP16DP05", "width": 272, "height": 256, "scan": 16, "layout": {"mirror": "y"}},
        {"chip": "STP16DP05", "width": 272, "height": 256, "scan": 32, "lanes": 4, "depth": 3},
        {"chip": "STP16DP05", "width": 301, "height": 250, "scan": 16, "lanes": 3},
        {"chip": "STP16DP05", "width": 272, "height": 248, "lanes": 8},
    ],
    ids=["RGB565 fills 16 bits", "RGB565", "no row step", "grey", "spare outputs", "static"],
)
def test_a_wall_beyond_16_bits_shows_its_picture(sign_rig, config):
    assert_shows_noise(sign_rig, {"board": "pico2"} | config)


@pytest.mark.parametrize(
    "changes",
    [{}, {"depth": 10}, {"colours": "rgb"}, {"width": 256, "height": 256}],
    ids=str,
)
def test_the_far_corners_of_a_large_canvas_are_lit_and_tested(sign_rig, changes):
    config = {"board": "pico2", "chip": "STP16DP05", "width": 264, "height": 250, "scan": 2}
    config |= changes
    right, foot = config["width"] - 1, config["height"] - 1
    rows = [[[0, 0], None, [right, foot]], [[right, 0], [1, foot]]]
    rig, sign = wired_sign(sign_rig, config | {"layout": {"map": rows}})
    for x, y in (0, 0), (1, foot), (right, foot):
        sign.pixel(x, y, sign.rgb(255, 0, 0))
    sign.show()
    assert lit_pixels(rig) == [(0, 0), (1, foot), (right, foot)]
    assert np.count_nonzero(rig.run(20).channels) == 3
    dead = (1, foot, "g") if "colours" in changes else (1, foot)
    rig.panel.inject_pixel(dead)
    assert sign.detect().faults == [dead]


@pytest.mark.slow
@pytest.mark.parametrize(("budget_ma", "share"), [(100_000, 0.3), (1_000_000, 1)])
def test_the_budget_holds_for_half_a_million_leds(sign_rig, budget_ma, share):
    config = {"board": "pico2", "chip": "STP16DP05", "width": 1024, "height": 512, "scan": 32}
    config |= {"lanes": 8, "rext": 976, "budget_ma": budget_ma}
    rig, sign = wired_sign(sign_rig, config)
    sign.fill(1)
    sign.show()
    rig.settle()
    all_lit_ma = 20 * 1024 * 512 / 32
    mean_ma = rig.run(1000 / sign.refresh_hz).mean_ma
    assert 0.95 * share * all_lit_ma < mean_ma <= budget_ma


@pytest.mark.micropython
@pytest.mark.slow
def test_compiled_code_packs_a_wall_as_it_packs_each_line_and_keeps_no_memory():
    """Two chains of five modules against each chain alone, whose tables have 16 bits."""
    printed = unix_port.run("""
import gc, random
from stpsign._packer import make_packer
from stpsign._plan.schedule import plan_schedule
from stpsign._plan.sign import plan_sign
from stpsign._plan.tables import plan_tables

def planes(source, kind, **keys):
    config = dict(board="pico2", module="hub75-64x64", width=320, depth=2, **keys)
    spec, layout = plan_sign(config, "RP2350")
    schedule = plan_schedule(spec, 150000000)
    packing = getattr(plan_tables(spec, layout, schedule), kind)
    packer, frame = make_packer(spec.canvas, packing, source), bytearray(schedule.frame_bytes)
    before = gc.mem_alloc()
    packer.pack(frame)
    print(packing.is_wide, gc.mem_alloc() - before)
    starts = range(schedule.data_offset, len(frame), schedule.slot_bytes)
    return b"".join(frame[start : start + spec.wiring.size] for start in starts)

for kind, size in ("channels", 3), ("pixels", 2):
    top, foot = [bytes(random.getrandbits(8) for _ in range(size * 320 * 64)) for _ in range(2)]
    both = planes(top + foot, kind, height=128, chains=2)
    first, second = planes(top, kind), planes(foot, kind)
    apart = bytes(byte for pair in zip(second, first) for byte in pair)
    print(len(both) == len(apart) and not any((a ^ b) & 63 for a, b in zip(both, apart)))
""")
    assert printed.splitlines() == ["True 0", "False 0", "False 0", "True"] * 2


def test_ram_decides_how_large_a_sign_may_be(sign_rig):
    config = FOUR_MODULES | {"width": 256, "height": 256, "depth": 3, "refresh_hz": 100}
    assert not check_sign(config | {"depth": 1}).errors
    config["board"] = "pico"
    assert "bytes of RAM" in check_sign(config).errors[0]
    sign_rig(TWO_CHAINS)
    with pytest.raises(MemoryError, match="pixels fit at this depth"):
        Sign.from_config(config)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"pins": SIDE_BY_SIDE},
        {"width": 64, "height": 16, "chip": "FM6126A", "board": "pico2"},
        {"width": 64} | UPSIDE_DOWN,
        {"module": "p10"},
        {"visual_hz": 1920},
        pytest.param(ON_AN_S3 | {"module": "hub75-32x16-s4", "depth": 1}, marks=pytest.mark.slow),
        {"scan": 1, "depth": 1, "pins": SIDE_BY_SIDE | {"rows": None}},
    ],
    ids=["default", "no gap", "one line", "upside down", "p10", "slices", "esp32", "static"],
)
def test_two_chains_show_their_picture(sign_rig, changes):
    assert_shows_noise(sign_rig, TWO_CHAINS | changes)


def test_the_last_six_pins_feed_the_lower_modules(sign_rig):
    """The second chain's wires go to a sign of their own, which knows nothing of `chains`."""
    lower = SIDE_BY_SIDE | {"sdi": SIDE_BY_SIDE["sdi"][6:]}
    rig = sign_rig({"board": "pico", "module": "hub75-32x16", "width": 64, "pins": lower})
    sign = Sign.from_config(TWO_CHAINS | {"width": 64, "depth": 1, "pins": SIDE_BY_SIDE})
    for x, y in (5, 3), (7, 16 + 2), (60, 16 + 15):
        sign.pixel(x, y, sign.rgb(0, 255, 0))
    sign.show()
    assert np.argwhere(seen(rig)).tolist() == [[2, 7, 1], [15, 60, 1]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"board": "esp32c3"}, "two chains need 18 GPIOs, and the esp32c3 has 13: use one chain"),
        ({"board": "esp32s3"}, "no default for it: give 12 GPIOs"),
        ({"height": 48}, "2 chains cannot share 3 modules equally"),
        ({"chains": 3}, "chains is 3: use a whole number from 1 to 2"),
        ({"chains": 1, "pins": SIDE_BY_SIDE}, 'use 6 pins, one a lane, or add "chains": 2'),
        ({"pins": SIDE_BY_SIDE | {"sdi": [0, 1, 2, 3, 4, 5]}}, "12 pins, one a lane of each chain"),
        ({"pins": SIDE_BY_SIDE | {"sdi": [*range(11), 18]}}, "among 16 consecutive GPIOs"),
        ({"pins": SIDE_BY_SIDE | {"sdi": [*range(11), 15], "clk": 11}}, "GPIO 11 between"),
    ],
    ids=str,
)
def test_two_chains_that_cannot_work_are_refused(sign_rig, changes, words):
    sign_rig(TWO_CHAINS)
    with pytest.raises(ValueError, match=words):
        Sign.from_config(TWO_CHAINS | changes)


def test_only_modules_have_chains():
    with pytest.raises(ValueError, match="chains is for bought modules"):
        check_sign({"board": "pico", "chip": "STP16DP05", "width": 16, "height": 2, "chains": 2})


def test_check_gives_the_clock_of_data_pins_with_a_gap():
    report = check_sign(TWO_CHAINS)
    assert (report.transport, report.clock_hz) == ("pio", 12_500_000)


@pytest.mark.slow
def test_init_wires_two_chains_on_a_board_that_has_the_ram(tmp_path, capsys):
    size = ["--width", "128", "--height", "128", "--depth", "6"]
    assert main(["init", str(tmp_path), "--module", "hub75-64x64", "--chains", "2", *size]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert {"pin 1 R1 GPIO 0 GPIO 8", "pin 13 CLK GPIO 19 GPIO 19"} <= set(lines)
    sign = json.loads((tmp_path / "sign.json").read_text())
    assert (sign["board"], sign["chains"]) == ("pico2", 2)
    assert main(["check", str(tmp_path)]) == 0
