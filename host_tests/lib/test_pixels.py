"""The kernels for pictures: viper against plain arithmetic, and Thumb against viper."""

import random
from array import array

import numpy as np
import pytest

from judges.kernel_inputs import CASES
from stpsign._pixels import viper
from thumb_core import ThumbCore

_GUARD = b"\xa5" * 8


@pytest.fixture(scope="module")
def thumb():
    return ThumbCore("_pixels")


@pytest.mark.parametrize("name", ["from_palette", "to_rgb565", "to_grey", "mix_grey", "mix_rgb565"])
def test_thumb_draws_what_viper_does(thumb, name):
    for seed in range(12):
        target, *rest = CASES[name](random.Random(seed))
        by_thumb = thumb.call(name, target + _GUARD, *rest)[0]
        getattr(viper, name)(target, *rest)
        assert by_thumb == target + _GUARD


def test_both_unpack_or_refuse_the_same_data_and_stay_inside_the_frame(thumb):
    """The shim's pointers raise an error outside their buffers."""
    verdicts = set()
    for seed in range(200):
        chance = random.Random(seed)
        frame, packed, size, shape = CASES["unpack"](chance)
        if seed % 2:
            packed = bytes(chance.choices([0, 0, 1, 2, 127, 128, 129, 255], k=size % 9))
            frame, shape[0] = bytearray(6), 6
        arguments = packed, len(packed), bytes(shape)
        by_thumb = thumb.call("unpack", frame + _GUARD, *arguments)[0]
        assert viper.unpack(frame, *arguments) == thumb.result
        assert by_thumb.endswith(frame + _GUARD if thumb.result else _GUARD)
        verdicts.add((shape[1], thumb.result))
    assert len(verdicts) == 6


@pytest.mark.parametrize("share", [0, 8, 100, 255, 256])
def test_each_colour_fades_by_itself(share):
    old, new = np.random.default_rng(share).integers(0, 65536, (2, 200))
    old[:2], new[:2] = (0, 0xFFFF), (0xFFFF, 0)
    canvas = array("H", new)
    viper.mix_rgb565(canvas, array("H", old), len(canvas), share)
    for shift, top in (11, 31), (5, 63), (0, 31):
        before, after, mixed = (np.array(each) >> shift & top for each in (old, new, canvas))
        assert (mixed == before + (after - before) * (share // 8) // 32).all()
