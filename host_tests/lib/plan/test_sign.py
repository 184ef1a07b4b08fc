"""The board's own reading of sign files."""

import contextlib
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planned import plain_packer
from rigs import example, lit_pixels, small
from stpsign import Sign
from stpsign._plan.host import SIGN_RULES, check_syntax, plan_sign
from stpsign_host import unix_port

# Format 1 as released: every later version must light the same LED from it.
FORMAT_1 = """{
  "format": 1, "board": "pico", "chip": "STP24DP05", "chips": 3, "width": 4, "height": 8,
  "layout": {"rotate": 90, "mirror": "x", "serpentine": true, "panel": [4, 4],
    "panel_order": "rows", "reverse_chips": true, "reverse_outputs": true, "unused_outputs": [7]},
  "scan": 2, "row_select": "direct", "row_active": "low", "dead_time_ns": 2000,
  "depth": 4, "refresh_hz": 500, "gamma": 2.2, "transport": "pio", "clock_hz": 10000000,
  "vdd": 3.3, "rext": [1000, 1000, 1000], "budget_ma": 900,
  "data_flow": "GRB", "gradual_delay": true, "white_balance": [1, 0.9, 0.8],
  "overheat_brightness": 0.1, "vled": 3.8, "led_vf": [2, 3, 3], "ambient_c": 40,
  "level_shifter": false,
  "pins": {"sdi": 3, "clk": 2, "le": 4, "oe": [5, 6, 7], "sdo": 0, "rows": [8, 9], "tf": 14}
}"""


@pytest.fixture
def from_bytes(sign_rig, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rig = sign_rig(json.loads(FORMAT_1))

    def build(data):
        (tmp_path / "sign.json").write_bytes(data.encode() if isinstance(data, str) else data)
        return Sign.from_file()

    build.rig = rig
    return build


@pytest.mark.parametrize("text", [FORMAT_1, "\ufeff" + FORMAT_1.replace("\n", "\r\n")])
def test_format_1_opens_with_or_without_a_bom_and_crlf(from_bytes, text):
    sign = from_bytes(text)
    sign.pixel(1, 6, sign.rgb(0, 255, 0))
    sign.show()
    assert lit_pixels(from_bytes.rig) == [(1, 6)]
    assert [*map(list, from_bytes.rig.run(4).channels.nonzero())] == [[0], [56]]


@pytest.mark.parametrize(
    "data, message",
    [
        (FORMAT_1.replace('"format": 1', '"format": 2'), "format 2.*upgrade stpsign"),
        (FORMAT_1.replace('"width"', '"widht"'), "unknown key 'widht': did you mean 'width'"),
        (FORMAT_1.replace('"mirror"', '"mirorr"'), "layout has an unknown key 'mirorr'"),
        (FORMAT_1.replace('"clk"', '"CLK"'), "did you mean 'clk'"),
        (FORMAT_1.replace('"height"', '"width"'), 'line 2, column 78: the key "width" is repeated'),
        (FORMAT_1.replace('"pico",', '"pico"'), "line 2, column 32: .*put a comma or } here"),
        (FORMAT_1.replace("14}", "14,}"), "line 11, .*remove the comma"),
        (FORMAT_1.replace('"scan": 2,', "// two\n"), "JSON has no comments"),
        (FORMAT_1[:-1], "the file ends early"),
        (FORMAT_1.replace('"depth": 4', '"depth": "4"'), "depth is '4': use a whole number"),
        (FORMAT_1.encode("utf-16"), "is UTF-16: save it as UTF-8"),
        (b'{"chip": "\xe9"}', "is not UTF-8"),
        ("[" * 17, "nest more than 16 deep"),
        (" " * 262145, "keep it under 262144"),
        ("[]", "the sign is \\[\\]: use keys and values"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_a_bad_file_is_named_and_no_pin_is_touched(from_bytes, data, message):
    with pytest.raises(ValueError, match=rf"^sign\.json.*{message}"):
        from_bytes(data)
    assert from_bytes.rig.board.operations == 0


def test_a_missing_file(from_bytes):
    with pytest.raises(OSError, match=r"other\.json not found"):
        Sign.from_file("other.json")


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"width": 4097}, "width is 4097"),
        ({"width": 4096, "height": 4096}, "chips on a lane, which takes 4096: use more lanes"),
        ({"scan": 33}, "scan is 33"),
        ({"depth": 15}, "depth is 15"),
        ({"gamma": "srgb"}, "gamma is 'srgb'"),
        ({"chips": 0}, "chips is 0"),
        ({"digits": 4}, "remove width"),
        ({"scan": 4, "pins": {"rows": [8]}}, "2 address pins for scan 4"),
        ({"pins": {"rows": [6, 22]}}, "among 16 consecutive GPIOs"),
        ({"transport": "spi"}, "use 'pio' for grey or multiplexing"),
        ({"layout": {"panel": [3, 4]}}, "a size that divides 8 by 4"),
        ({"layout": {"map": [[[0, 0]], [[8, 0]]]}}, "x in map is 8"),
        ({"layout": {"map": [[[0, 0]], [[0, 0]]]}}, r"map has \[0, 0\] twice"),
        ({"layout": {"map": [[[0, 0]]]}}, "one list for each scan row"),
        ({"layout": {"map": [], "rotate": 90}}, "remove rotate"),
    ],
    ids=str,
)
def test_a_wrong_setting_is_named(sign_rig, changes, message):
    rig = sign_rig(small())
    with pytest.raises(ValueError, match=message):
        Sign.from_config(small(**changes))
    assert rig.board.operations == 0


scalars = st.none() | st.booleans() | st.integers(-2, 40) | st.integers() | st.floats()
values = st.recursive(
    scalars | st.sampled_from(["", "x", "pico", "shift", "STP24DP05", "abc"]),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=8,
)


@st.composite
def damaged_configs(draw):
    originals = [json.loads(FORMAT_1), example("scoreboard"), example("plasma", height=2, scan=2)]
    originals.append(small(layout={"map": [[[0, 0], None], [[7, 3]]]}))
    config = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 2))):
        sections = [
            config,
            *(value for value in config.values() if isinstance(value, dict) and value),
        ]
        section = draw(st.sampled_from(sections))
        keys = sorted(section) if draw(st.integers(0, 3)) else list(SIGN_RULES)
        section[draw(st.sampled_from(keys))] = draw(
            st.integers(1, 9) if draw(st.booleans()) else values
        )
    return config


@settings(max_examples=400)
@given(damaged_configs())
def test_a_damaged_config_is_refused_or_packs_in_bounds(config):
    # The shim's pointers raise on any access out of bounds.
    try:
        _, packer, frame_bytes = plain_packer(config)
    except ValueError:
        return
    frame = bytearray(b"\xff" * frame_bytes)
    packer.pack(frame)
    assert not any(frame)


@pytest.mark.micropython
def test_damaged_configs_get_the_same_verdict_on_micropython(tmp_path):
    configs = []

    @settings(max_examples=300)
    @given(damaged_configs())
    def collect(config):
        with contextlib.suppress(ValueError):
            configs.append(json.dumps(config, allow_nan=False))

    def verdict(text):
        try:
            return str(plan_sign(json.loads(text))[0].wiring.size)
        except ValueError:
            return "refused"

    collect()
    (tmp_path / "configs").write_text("\n".join(configs))
    script = """
import json
from planned import plain_packer
for line in open("configs"):
    try:
        spec, packer, frame_bytes = plain_packer(json.loads(line))
    except ValueError:
        print("refused")
        continue
    guarded = bytearray(b"\\xff" * (frame_bytes + 16))
    packer.pack(memoryview(guarded)[8:-8])
    assert guarded[:8] + guarded[-8:] == b"\\xff" * 16 and not any(guarded[8:-8])
    print(spec.wiring.size)
"""
    printed = unix_port.run(script, path=[Path(__file__).parents[2]], cwd=tmp_path).split()
    assert printed == [*map(verdict, configs)]
    assert 30 < printed.count("refused") < len(printed) - 30


@settings(max_examples=400)
@given(st.integers(0, len(FORMAT_1)), st.integers(0, 2), st.text('{}[]",:\\0e.-t \n', max_size=2))
def test_the_syntax_check_agrees_with_a_strict_parser(at, cut, inserted):
    def refuse_repeats(pairs):
        if len(dict(pairs)) < len(pairs):
            raise ValueError

    def accepts(parse):
        with contextlib.suppress(ValueError):
            parse(FORMAT_1[:at] + inserted + FORMAT_1[at + cut :])
            return True
        return False

    ours = accepts(lambda text: check_syntax("file", text.encode()))
    assert ours == accepts(lambda text: json.loads(text, object_pairs_hook=refuse_repeats))
