"""An error says where its value is, so that the PC need not read its words."""

import pytest

from rigs import small
from stpsign import Sign
from stpsign._plan.host import plan_schedule, plan_sign

CHIP = {"name": "x", "outputs": 8, "pulse_ns": 20, "period_ns": 50, "enable_ns": 99}


@pytest.mark.parametrize(
    ("changes", "key", "kind"),
    [
        ({"width": "wide"}, ("width",), "number"),
        ({"widht": 8}, ("widht",), "unknown"),
        ({"format": 2}, ("format",), ""),
        ({"pins": {"oe": 99}}, ("pins", "oe"), "number"),
        ({"pins": {"rows": [6, 22]}, "scan": 4}, ("pins", "rows"), ""),
        ({"board": "esp32c3", "scan": 8, "row_select": "direct"}, ("pins", "rows"), "missing"),
        ({"layout": {"rotate": 45}}, ("layout", "rotate"), ""),
        ({"layout": {"panel": [0, 4]}}, ("layout", "panel"), "number"),
        ({"layout": {"map": [[[0, 0]], [[0, 0]]]}}, ("layout", "map"), ""),
        ({"chip": CHIP | {"vdd": [3]}}, ("chip", "vdd"), ""),
        ({"budget_ma": 100}, ("budget_ma",), ""),
        ({"reverse": True}, ("reverse",), ""),
        ({"refresh_hz": 99999, "depth": 8}, ("refresh_hz",), ""),
    ],
)
def test_an_error_carries_its_key(changes, key, kind):
    with pytest.raises(ValueError) as caught:
        plan_schedule(plan_sign(small(**changes))[0], 125_000_000)
    assert (caught.value.key, caught.value.kind) == (key, kind)


def test_the_key_survives_the_files_name(tmp_path):
    (tmp_path / "sign.json").write_text('{"chip": "STP16DP05", "depth": 0}')
    with pytest.raises(ValueError, match=r"^sign\.json: depth is 0") as caught:
        Sign.from_file()
    assert caught.value.key == ("depth",)
