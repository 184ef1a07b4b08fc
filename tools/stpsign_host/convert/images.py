"""Pictures and drawings, as image files for one sign."""

import logging
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

from stpsign._plan.host import asset_format, choice
from stpsign_host.convert import _raster, _svg, sources
from stpsign_host.convert._asset_writer import image_file
from stpsign_host.convert._depth import SignTarget, shades
from stpsign_host.convert._ink import Inked, Rgb
from stpsign_host.convert.kinds import ITEM_RULES
from stpsign_host.convert.sources import RefusedError
from stpsign_host.convert.target import Target

_log = logging.getLogger("stpsign")

_BITS = {"mono": 1, "grey": 8, "colour": 24}
_FEW_SHADES = 8  # with more, the board's own rounding looks better than a dither
_FLAT_COLOURS = 8
_NOTICED_SHARE = 0.02
_LONGEST_FRAME_MS = 0xFFFF
# Browsers play a frame of 10 ms or less for 100 ms, and GIFs are made to look right there.
_UNSET_FRAME_MS, _USUAL_FRAME_MS = 10, 100


def convert_image(
    path: str | Path,
    target: Target,
    fit: str = "contain",
    dither: str = "auto",
    background: Rgb = (0, 0, 0),
    ink: str = "auto",
) -> bytes:
    """An image file of the sign's size. `background` fills margins and transparent areas."""
    path = Path(path)
    for key, value in ("fit", fit), ("dither", dither), ("ink", ink):
        choice(key, value, ITEM_RULES[key][1])
    if target.kind == "digits":
        raise ValueError("a 7-segment sign cannot show images: remove the item")
    size = target.width, target.height
    if max(size) > asset_format.MAX_IMAGE_SIDE or size[0] * size[1] > asset_format.MAX_IMAGE_PIXELS:
        raise ValueError(f"images are limited to signs of {asset_format.MAX_IMAGE_PIXELS} pixels")
    data = sources.read(path)
    with sources.decoding(path, "a picture"):
        kind = "SVG" if _svg.is_svg(data) else _raster.format_of(data)

    with sources.decoding(path, f"a usual kind of {kind}"):
        frames_read: Iterable[tuple[Image.Image, float]] = _raster.frames(data, kind)
        oversampling = 0
        if kind == "SVG":
            drawing, oversampling = _svg.draw(path.name, data, size, fit)
            frames_read = [(drawing, 0)]
        reel = _Reel(target, fit, background, ink, oversampling)
        for frame, milliseconds in frames_read:
            reel.add(frame, round(milliseconds))
        frames = _merged([picture.tobytes() for picture in reel.pictures(dither)], reel.times)
        _raster.check_frame_count(len(frames))
    if hint := reel.hint():
        _log.warning("%s %s", path.name, hint)
    return image_file(_BITS[target.kind], *size, frames)


class _Reel:
    """Frames at the sign's size. All of them are lit in one way, so that none flickers."""

    def __init__(
        self, target: Target, fit: str, background: Rgb, ink: str, oversampling: int
    ) -> None:
        self._target, self._fit, self._background = target, fit, background
        self._ink, self._oversampling = ink, oversampling
        self._size, self._steps = (target.width, target.height), shades(target)
        self.times: list[int] = []
        self._plain: list[Image.Image] = []
        # The same by their strongest channel, for as long as that suits them all.
        self._strongest: list[Image.Image] | None = None if target.kind == "colour" else []
        # Frames that are all black, as they are unlit: beside others, they are the end of a fade.
        self._faded: dict[int, Image.Image] = {}
        self._has_shades = self._has_holes = self._has_paint = self._is_solid_art = False
        self._loses_a_part = self._loses_blue = False
        self._is_logo_on_white = ink == "auto" and target.kind != "colour"

    def add(self, frame: Image.Image, milliseconds: int) -> None:
        target, background = self._target, self._background
        self.times.append(milliseconds if milliseconds > _UNSET_FRAME_MS else _USUAL_FRAME_MS)
        if self._fit == "none":
            frame = _in_view(frame, self._size)
        least, most = frame.getchannel("A").getextrema()
        self._has_holes |= least != 255
        self._has_paint |= most != 0
        inked = Inked(frame, self._ink, background, target)
        if self._ink == "auto" and inked.is_all_black:
            unlit = Inked(frame, "light", background, target).as_it_is()
            self._faded[len(self._plain)] = self._fitted(unlit, background)
        plain = inked.as_it_is()
        self._plain.append(self._fitted(plain, background))
        if self._strongest is not None and inked.is_flat and not inked.melts_into_paper:
            level = max(background)
            self._strongest.append(self._fitted(inked.by_strongest_channel(), (level,) * 3))
            self._is_solid_art |= inked.is_solid_art
        else:
            self._strongest = None
        if target.kind == "mono":
            self._has_shades = self._has_shades or _has_shades(plain)
        elif len(self._steps) <= _FEW_SHADES:
            self._has_shades = self._has_shades or not _has_flat_colours(plain)
        self._is_logo_on_white = self._is_logo_on_white and inked.is_logo_on_white
        if target.kind == "colour" and len(self.times) == 1 and self._has_holes:
            self._loses_a_part = inked.loses_a_part

    def _fitted(self, picture: Image.Image, background: Rgb) -> Image.Image:
        if self._oversampling:
            picture = _fitted(picture.reduce(self._oversampling), self._size, "none", background)
        else:
            picture = _fitted(picture, self._size, self._fit, background)
        if isinstance(self._target, SignTarget) and self._target.lacks_blue:
            pixels = np.array(picture)
            warmth = pixels[..., :2].max(axis=2).astype(int)
            self._loses_blue |= bool((pixels[..., 2] > 2 * warmth + 64).mean() > _NOTICED_SHARE)
            pixels[..., 2] = 0  # so that it does not count as the brightest tone
            picture = Image.fromarray(pixels)
        return picture if self._target.kind == "colour" else picture.convert("L")

    def pictures(self, dither: str) -> list[Image.Image]:
        pictures, steps = self._strongest or self._plain, self._steps
        if len(self._faded) < len(pictures):
            pictures = [self._faded.get(n, picture) for n, picture in enumerate(pictures)]
        peak = max(int(np.asarray(picture).max()) for picture in pictures)
        if self._loses_blue and not peak:
            raise RefusedError("is all blue, which a red-and-green sign lacks: recolour it")
        if self._has_holes and not peak:
            if not self._has_paint:
                raise RefusedError("has nothing in view but transparency: export it again")
            fix = 'set "ink": "shape", or "background": "white"'
            raise RefusedError(f"is black on a black background: {fix}")
        if len(steps) <= _FEW_SHADES or 0 < peak < steps[1]:
            if dither == "auto":
                is_solid = not self._has_shades or (self._strongest and self._is_solid_art)
                # Diffused patterns crawl from frame to frame; ordered ones stay put.
                dither = "none" if is_solid else "ordered" if pictures[1:] else "diffuse"
            pictures = [_reduced(picture, steps, peak, dither) for picture in pictures]
        if self._target.kind == "mono":
            pictures = [picture.convert("1", dither=Image.Dither.NONE) for picture in pictures]
        return pictures

    def hint(self) -> str | None:
        if self._loses_blue:
            return "has a blue part, which a red-and-green sign hardly shows: recolour it"
        if self._is_logo_on_white:
            return 'is on white, which is lit: set "ink": "dark" to light the rest, or "light"'
        if self._loses_a_part:
            return 'has a black part, which is not lit: set "ink": "shape" to light it, or "light"'
        return None


def _in_view(picture: Image.Image, size: tuple[int, int]) -> Image.Image:
    """The part of a picture that is on the sign, when it is centred."""
    width, height = map(min, picture.size, size)
    left, top = (picture.width - width + 1) // 2, (picture.height - height + 1) // 2
    return picture.crop((left, top, left + width, top + height))


def _fitted(picture: Image.Image, size: tuple[int, int], fit: str, background: Rgb) -> Image.Image:
    smooth = Image.Resampling.HAMMING  # Lanczos rings, which lights LEDs beside every edge
    if fit == "cover":
        return ImageOps.fit(picture, size, smooth)
    if fit == "stretch":
        return picture.resize(size, smooth)
    if fit == "contain":
        ratio = min(size[0] / picture.width, size[1] / picture.height)
        if ratio >= 1:
            # Anything smaller than a sign is pixel art, which only whole factors keep sharp.
            ratio, smooth = int(ratio), Image.Resampling.NEAREST
        width, height = (max(1, round(side * ratio)) for side in picture.size)
        picture = picture.resize((width, height), smooth)
    canvas = Image.new("RGB", size, background)
    canvas.paste(picture, ((size[0] - picture.width) // 2, (size[1] - picture.height) // 2))
    return canvas


def _has_shades(picture: Image.Image) -> bool:
    """False for line art: two tones, but for its smoothed edges."""
    counts = np.array(picture.convert("L").histogram())
    peak = int(np.flatnonzero(counts)[-1])
    return bool(counts[peak // 8 + 1 : peak - peak // 8].sum() > 0.15 * counts.sum())


def _has_flat_colours(picture: Image.Image) -> bool:
    """True for a logo: a few colours, but for its smoothed edges."""
    counts = sorted(count for count, _ in picture.getcolors(2**16) or ())
    return sum(counts[-_FLAT_COLOURS:]) >= 0.85 * picture.width * picture.height


def _bayer_thresholds(width: int, height: int) -> NDArray[np.int64]:
    ranks = np.zeros((1, 1), np.int64)
    for _ in range(3):
        ranks = np.block([[4 * ranks, 4 * ranks + 2], [4 * ranks + 3, 4 * ranks + 1]])
    y, x = np.mgrid[:height, :width]
    thresholds: NDArray[np.int64] = ranks[y % 8, x % 8] * 4 + 2
    return thresholds


def _reduced(picture: Image.Image, steps: list[int], peak: int, dither: str) -> Image.Image:
    """Each band with only the values in `steps`: the one below a pixel's own, or the one above."""
    # The brightest tone is always lit, or a red logo would be too dark to appear.
    values = np.arange(256) * max(peak, steps[1]) // max(peak, 1)
    places = np.rint(np.interp(values, steps, np.arange(len(steps))) * 255).astype(int)
    threshold = _bayer_thresholds(*picture.size) if dither == "ordered" else 127
    bands = []
    for band in picture.split():
        below, excess = np.divmod(places[np.asarray(band)], 255)
        if dither == "diffuse":
            rises = np.asarray(Image.fromarray(excess.astype(np.uint8)).convert("1")) > 0
        else:
            rises = excess > threshold
        bands.append(Image.fromarray(np.array(steps, np.uint8).take(below + rises, mode="clip")))
    return Image.merge(picture.mode, bands)


def _merged(pictures: list[bytes], times: list[int]) -> list[tuple[bytes, int]]:
    """Equal neighbours become one frame, and a frame too long for the format becomes several."""
    if all(picture == pictures[0] for picture in pictures):
        return [(pictures[0], 0)]
    frames: list[tuple[bytes, int]] = []
    for picture, milliseconds in zip(pictures, times, strict=True):
        if frames and frames[-1][0] == picture:
            milliseconds += frames.pop()[1]
        whole, rest = divmod(milliseconds, _LONGEST_FRAME_MS)
        frames += [(picture, _LONGEST_FRAME_MS)] * whole + [(picture, rest)] * (rest > 0)
    return frames
