import random
import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from sample_content import art, read_image, sealed
from stpsign._plan.host import asset_format
from stpsign_host.convert import Target, _raster, convert_image
from stpsign_host.convert._asset_writer import image_file

RED, GREEN, BLUE, BLACK = [255, 0, 0], [0, 255, 0], [0, 0, 255], [0, 0, 0]


@pytest.fixture
def saved(tmp_path):
    def save(pixels, name="a.png", **options):
        picture = pixels if isinstance(pixels, Image.Image) else Image.fromarray(np.uint8(pixels))
        picture.save(tmp_path / name, **options)
        return tmp_path / name

    return save


def still(path, *target, **options):
    ((pixels, _),) = read_image(convert_image(path, Target(*target), **options))
    return pixels


def gif(saved, rows, **options):
    """One row of pixels a frame, from a palette of transparent, red, green and blue."""
    frames = [Image.frombytes("P", (len(row), 1), bytes(row)) for row in rows]
    for frame in frames:
        frame.putpalette([9, 9, 9, *RED, *GREEN, *BLUE])
    return saved(
        frames[0], "a.gif", save_all=True, append_images=frames[1:], optimize=False, **options
    )


@settings(derandomize=True, database=None, deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 2), st.sampled_from([1, 2, 3, 128, 130, 131])), min_size=1),
    st.integers(0, 300),
    st.sampled_from([1, 3]),
)
def test_coding_is_lossless_and_stays_within_the_readers_buffer(runs, noise, unit):
    data = b"".join(bytes([value]) * count * unit for value, count in runs)
    data += random.Random(noise).randbytes(noise * unit)
    file = image_file(8 * unit, len(data) // unit, 1, [(data, 7)])
    ((pixels, milliseconds),) = read_image(file)
    assert (pixels.tobytes(), milliseconds) == (data, 7)
    assert len(file) - 26 <= len(data) + len(data) // 128 + 1


def _film(pictures):
    """The file of 32x16 colour pictures, which must come back as they were."""
    file = image_file(24, 32, 16, [(np.uint8(picture).tobytes(), 50) for picture in pictures])
    assert np.array_equal([pixels for pixels, _ in read_image(file)], pictures)
    return file


@pytest.mark.parametrize("colours, bits", [(256, 0), (257, 24)])
def test_a_palette_follows_the_frames_while_each_has_few_enough_colours(colours, bits):
    chance = np.random.default_rng(1)
    spectrum = np.array([(n % 256, n // 256, 9) for n in range(900)])
    numbers = [chance.permutation(512) % colours + first for first in (0, 100, 600, 0)]
    assert _film([spectrum[each].reshape(16, 32, 3) for each in numbers])[5] == bits


def test_what_stays_from_frame_to_frame_is_stored_once():
    pictures = np.repeat(np.random.default_rng(1).integers(0, 6, (1, 16, 32, 3)) * 50, 11, axis=0)
    for n, picture in enumerate(pictures):
        picture[4, n] = 255
    assert len(_film(pictures)) - len(_film(pictures[:1])) < 10 * 60


def test_a_repeat_too_far_back_to_name_is_stored_again():
    half = random.Random(1).randbytes(256 * 256)
    ((pixels, _),) = read_image(image_file(8, 256, 512, [(half * 2, 0)]))
    assert pixels.tobytes() == half * 2


@pytest.mark.parametrize("colours", [16, 64, 256])
def test_a_gif_in_which_every_pixel_changes_grows_by_less_than_half(saved, colours):
    y, x = np.mgrid[:32, :64]
    waves = [np.sin(x / 9 + n) + np.sin(y / 5 + n / 2) + np.sin((x + y) / 7) for n in range(8)]
    rgb = [np.sin(wave[..., None] * 2 + [0, 2, 4]) * 127 + 128 for wave in waves]
    first, *rest = [Image.fromarray(np.uint8(each)).quantize(colours) for each in rgb]
    path = saved(first, "a.gif", save_all=True, append_images=rest, duration=40)
    assert len(convert_image(path, Target(64, 32, "colour"))) < 1.5 * path.stat().st_size


def test_flat_pictures_are_small(saved):
    assert len(convert_image(saved([[RED]]), Target(128, 64, "colour"), "stretch")) < 300


@pytest.mark.parametrize(
    "fit, expected",
    [
        ("contain", [".##.....", ".##.....", ".######.", ".######."]),
        ("none", ["........", "..#.....", "..###...", "........"]),
        ("stretch", ["###.....", "###.....", "########", "########"]),
    ],
)
def test_fitting_a_small_picture(saved, fit, expected):
    path = saved([[255, 0, 0], [255, 255, 255]])
    assert art(still(path, 8, 4, "mono", fit=fit)) == expected


def test_contain_leaves_margins_and_cover_crops(saved):
    path = saved([[RED] * 40] * 12 + [[GREEN] * 40] * 16 + [[BLUE] * 40] * 12)
    contained = still(path, 40, 10, "colour", background=(1, 2, 3))
    assert contained[[0, 5, 9, 5], [20, 20, 20, 14]].tolist() == [RED, GREEN, BLUE, [1, 2, 3]]
    assert (still(path, 40, 10, "colour", fit="cover") == GREEN).all()


def test_transparency_shows_the_background(saved):
    path = saved([[[255, 0, 0, 255], [255, 0, 0, 128], [255, 0, 0, 0]]])
    pixels = still(path, 3, 1, "colour", background=(0, 0, 255))
    assert pixels.tolist() == [[RED, [128, 0, 127], BLUE]]


def test_a_black_logo_on_nothing_gets_advice(saved):
    with pytest.raises(ValueError, match=r'a\.png is black.*"background": "white"'):
        still(saved([[[0, 0, 0, 255], [0, 0, 0, 0]]]), 2, 1, "grey", ink="light")


def test_exif_rotation_is_applied(saved):
    exif = Image.Exif()
    exif[0x0112] = 6  # turn clockwise to view
    path = saved([[255] * 8 + [0] * 8] * 8, "a.jpg", exif=exif)
    assert art(still(path, 8, 16, "mono")) == ["#" * 8] * 8 + ["." * 8] * 8


def test_sixteen_bit_grey_is_scaled(saved):
    path = saved(Image.fromarray(np.uint16([[0, 0x4000, 0xFFFF]])))
    assert still(path, 3, 1, "grey").tolist() == [[0, 64, 255]]


@pytest.mark.parametrize("dither", ["auto", "diffuse", "ordered"])
def test_dithering_keeps_the_tones(saved, dither):
    pixels = still(saved([[64] * 32 + [192] * 32 + [255] * 8] * 32), 72, 32, "mono", dither=dither)
    assert [pixels[:, :32].mean(), pixels[:, 32:64].mean()] == pytest.approx([0.25, 0.75], abs=0.03)


def test_a_dark_logo_is_solid_on_a_one_bit_sign(saved):
    assert art(still(saved([[BLUE, BLUE, BLACK]] * 2), 3, 2, "mono")) == ["##."] * 2


def test_frame_times(saved):
    path = gif(saved, [[1], [2], [3], [1]], duration=[30, 0, 70000, 500])
    frames = read_image(convert_image(path, Target(1, 1, "colour")))
    assert [(pixels[0, 0].tolist(), time) for pixels, time in frames] == [
        (RED, 30),
        (GREEN, 100),
        (BLUE, 65535),
        (BLUE, 4465),
        (RED, 500),
    ]


@pytest.mark.parametrize(
    "disposal, last",
    [(1, [RED, GREEN, BLUE]), (2, [RED, BLACK, BLUE]), (3, [RED, RED, BLUE])],
    ids=["keep", "clear", "restore"],
)
def test_gif_disposal(tmp_path, disposal, last):
    def frame(x, colours, disposal):
        # A clear code before each pixel keeps the LZW codes three bits long.
        codes = [code for colour in colours for code in (4, colour)] + [5]
        data = sum(code << 3 * n for n, code in enumerate(codes)).to_bytes(3, "little")
        control = b"!\xf9\x04" + struct.pack("<BHBB", disposal << 2 | 1, 5, 0, 0)
        return control + b"," + struct.pack("<4H3B", x, 0, len(colours), 1, 0, 2, 3) + data + b"\0"

    header = b"GIF89a" + struct.pack("<HHBBB", 3, 1, 0x81, 0, 0) + bytes(BLACK + RED + GREEN + BLUE)
    body = frame(0, [1, 1, 0], 1) + frame(1, [2], disposal) + frame(2, [3], 1)
    (tmp_path / "a.gif").write_bytes(header + body + b";")
    frames = read_image(convert_image(tmp_path / "a.gif", Target(3, 1, "colour")))
    assert [f[0].tolist() for f, _ in frames] == [[RED, RED, BLACK], [RED, GREEN, BLACK], last]


@pytest.mark.parametrize("side", [9000, 60000])
def test_a_huge_picture_is_refused_before_it_is_decoded(saved, side):
    path = saved([[0]])
    data = path.read_bytes()
    chunk = sealed(b"IHDR" + struct.pack(">II", side, side) + data[24:29])
    path.write_bytes(data[:12] + chunk[:-4] + chunk[-4:][::-1] + data[33:])
    with pytest.raises(ValueError, match=r"a\.png has over 64 megapixels"):
        still(path, 8, 8, "grey")


def test_long_animations_are_refused(saved, monkeypatch):
    path = gif(saved, [[1, 1], [2, 2], [3, 3]])
    monkeypatch.setattr(_raster, "MAX_ANIMATION_PIXELS", 5)
    with pytest.raises(ValueError, match="has 3 frames of 2x1, over"):
        still(path, 2, 1, "grey")
    monkeypatch.setattr(asset_format, "MAX_FRAMES", 2)
    with pytest.raises(ValueError, match="has 3 frames: the limit is 2"):
        still(path, 2, 1, "grey")


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.gif"])
def test_a_cut_file_gets_one_line(saved, name):
    path = saved(np.random.default_rng(1).integers(0, 255, (20, 20, 3)), name)
    data = path.read_bytes()
    for length in range(16, len(data) - 60, 97):
        path.write_bytes(data[:length])
        with pytest.raises(
            ValueError, match=f"^{name} is damaged, or is not a usual kind of .* again$"
        ):
            still(path, 8, 8, "grey")
