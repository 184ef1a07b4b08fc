"""The fast path against the edges that it stands for."""

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from .waveforms import ENTER, RESUME, chain, sign

# (chip, pins, then the train's data_base, data_pins and width)
BOARDS = [
    ("STP16DP05", {}, 3, 1, 1),
    ("STP16DP05", {"sdi": [12, 13, 14, 15], "sdo": [20, 21, 22, 23]}, 12, 4, 4),
    ("STP16DP05", {"sdi": [13, 12], "sdo": [20, 21]}, 12, 2, 2),
    ("STP16DP05", {}, 3, 1, 2),
    ("STP24DP05", {"oe": [5, 6, 7], "dm": 20, "df0": 21, "ef": 22}, 3, 1, 1),
    ("STV7610A", {"direction": 20}, 13, 6, 8),
    ("ICN2037", {"sdi": [12, 13, 14, 15, 18, 19], "sdo": []}, 12, 8, 8),
    ("FM6126A", {"sdi": [12, 13, 14, 15, 16, 17], "sdo": []}, 12, 6, 8),
    ("74HC595", {"sdi": [12, 15], "sdo": [20, 21]}, 12, 4, 8),
]
TRAINS = st.tuples(
    st.just("train"),
    st.sampled_from([0, 10, 64]),
    st.sampled_from([(32, 32), (32, 32), (400, 400), (20, 20), (12, 64), (64, 12)]),
    st.one_of(st.integers(0, 5), st.integers(0, 60)),
    st.integers(0, 2**32),
)
PIN_CHANGES = st.tuples(
    st.just("pin"),
    st.sampled_from([5, 50, 2000]),
    st.sampled_from(["oe", "oe", "le", "clk", "dm", "df0", "direction"]),
    st.sampled_from([0, -1]),
)
OTHERS = st.sampled_from(
    [("latch",), ("cut",), *(("sequence", table) for table in (ENTER, RESUME, "HL LL", ENTER[:11]))]
)


def train(wires, board, fast, gap, pulses, count, seed):
    _, _, base, pins, width = board
    bits = int.from_bytes(np.random.default_rng(seed).bytes(64)) >> 512 - count * width
    wires.now += gap
    if fast:
        wires.panel.clock_train(wires.now, *pulses, 2, base, pins, width, count, bits)
    for index in reversed(range(count)):
        data = (bits >> index * width) % 2**pins
        low = wires.levels & ~(4 | 2**pins - 1 << base) | data << base
        for wires.levels, length in zip((low, low | 4), pulses, strict=True):
            if not fast:
                wires.panel.drive(wires.now, wires.levels)
            wires.now += length


def observe(board, readings, steps, fast):
    wires = chain(board[0], 2, board[1], **readings)
    panel = wires.panel
    panel.inject(5)
    mark = panel.mark(0)
    seen = []
    for kind, *arguments in steps:
        if kind == "train":
            train(wires, board, fast, *arguments)
        elif kind == "pin":
            wait, name, level = arguments
            wires.set(wait, **({name: level} if name in wires.pins else {}))
        elif kind == "cut":
            panel.cut(0)
        else:
            getattr(wires.set(clk=0), kind)(*arguments)
        seen.append((panel.outputs(wires.now), panel.modes, panel.latched))
    light = panel.exposure(mark, wires.now).channels.tolist()
    return seen, light, wires.set(le=1 - wires.latching).latch().panel.latched, panel.violations


LONG = ("train", 64, (32, 32), 50, 1)


@settings(max_examples=300)
@given(
    st.sampled_from(BOARDS),
    st.fixed_dictionaries(
        {"first_result": st.sampled_from(["before", "after"]), "mode_clocks_shift": st.booleans()}
    ),
    st.lists(st.one_of(TRAINS, PIN_CHANGES, OTHERS), min_size=3, max_size=12),
)
@example(
    BOARDS[0],
    {},
    [("sequence", ENTER), ("pin", 2000, "oe", 0), LONG, ("pin", 2000, "oe", -1), (*LONG[:3], 9, 2)],
)
@example(
    BOARDS[0],
    {"mode_clocks_shift": False},
    [("sequence", ENTER), LONG, ("sequence", "LL"), ("pin", 2000, "oe", -1), (*LONG[:3], 9, 2)],
)
@example(BOARDS[5], {}, [("pin", 50, "direction", 0), ("train", 0, (30, 30), 20, 1)])
def test_a_train_equals_its_edges(board, readings, steps):
    assert observe(board, readings, steps, True) == observe(board, readings, steps, False)


def test_six_lanes_with_a_gap_go_in_bulk_and_leave_the_gap_alone(monkeypatch):
    pins = {"sdi": [12, 13, 14, 15, 18, 19], "sdo": [], "rows": [16, 17]}
    wires = sign(pins, chip="ICN2037", width=96, height=4, scan=4).set(rows=2)
    board, driven = wires.panel._board, []
    drive = board.drive
    monkeypatch.setattr(board, "drive", lambda *edge: (driven.append(edge[1]), drive(*edge)))
    bits = int.from_bytes(bytes([0x10] * 5 + [0x90] + [0x10] * 10))
    wires.panel.clock_train(wires.now + 99, 40, 40, 2, 12, 8, 8, 16, bits, moving=~(3 << 16))
    assert [levels >> 16 & 3 for levels in (*driven, board.levels)] == [2] * 3
    assert wires.set().latch().panel.latched == [5 * 16 + 10]


def test_a_train_on_other_pins_changes_nothing():
    wires = chain().load([1] * 16)
    wires.panel.clock_train(wires.now, 1, 1, 20, 21, 1, 1, 16, 0)
    assert (wires.latch().panel.latched, wires.rules()) == (list(range(16)), [])
