"""A picture as glowing LEDs on a dark board."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from stpsign_host.render._colours import AMBER, RED, Picture, screen_levels
from stpsign_host.render._faces import Face, animated_face, digit_face, matrix_face

_BOARD = (10, 10, 12)
_UNLIT = 0.09
_LIT = 0.8
_GLOW = 0.5
_OWN_GLOW = 0.15  # what the glow adds to a dot in the stroke of a letter
# Enough for a smooth glow, and few enough for a small file.
_SHADES = 64


def image(picture: Picture, digits: bool = False) -> Image.Image:
    """In mode RGB for a colour sign, and with a palette for the others."""
    height, width = picture.shape[:2]
    face = digit_face(height) if digits else matrix_face(width, height)
    cover, lit = _lenses(face, screen_levels(picture))
    glow = _to_image(lit, 255).filter(ImageFilter.GaussianBlur(face.glow_radius))
    shade = _UNLIT * cover + _LIT * lit + np.asarray(glow, np.float32) * (_GLOW / 255)
    return _coloured(shade, RED if digits else AMBER)


def animation_frame(picture: Picture, digits: bool = False) -> Image.Image:
    """Like `image`, but no glow lies between dots: it would take most of a GIF's bytes."""
    if digits:
        return image(picture, digits)
    height, width = picture.shape[:2]
    levels = np.round(screen_levels(picture) * (_SHADES - 1)) / (_SHADES - 1)
    swatches, places = _swatches(width, height)
    cover, lit = _lenses(swatches, levels)
    drawn = _coloured(_UNLIT * cover + (_LIT + _OWN_GLOW) * lit, AMBER).convert("RGBX")
    pixels = np.asarray(drawn).view("<u4").take(places)
    return Image.frombytes("RGBX", places.shape[::-1], pixels.tobytes())


@lru_cache(maxsize=4)
def _swatches(width: int, height: int) -> tuple[Face, NDArray[np.intp]]:
    """A face with each LED once in each of a dot's few shades, and each pixel's place there."""
    face, leds = animated_face(width, height), width * height
    covers = np.unique(face.cover)
    led, cover = np.meshgrid(np.arange(leds), covers)
    return Face(led, cover, 0), np.searchsorted(covers, face.cover) * leds + face.led


def _lenses(face: Face, levels: Picture) -> tuple[Picture, Picture]:
    """For each pixel of the image: how much of it an LED covers, and that LED's light in it."""
    cover = face.cover[..., None] if levels.ndim == 3 else face.cover
    return cover, levels.reshape(-1, *levels.shape[2:])[face.led] * cover


def _coloured(shade: Picture, tint: tuple[int, int, int]) -> Image.Image:
    if shade.ndim == 3:
        return _to_image(np.maximum(shade, np.array(_BOARD, np.float32) / 255), 255)
    drawn = _to_image(shade, _SHADES - 1)
    drawn.putpalette(_palette(tint))
    return drawn


def _to_image(shade: Picture, top: int) -> Image.Image:
    return Image.fromarray((np.minimum(shade, 1) * top + 0.5).astype(np.uint8))


def _palette(tint: tuple[int, int, int]) -> bytes:
    """From the board, through an unlit lens and the LED's colour, to its paler core."""
    stops = (0, _UNLIT, _LIT, 1)
    colours = np.array([_BOARD, np.add(_BOARD, 16) + np.divide(tint, 20), tint, np.add(tint, 60)])
    shades = np.linspace(0, 1, _SHADES)
    ramps = [np.interp(shades, stops, channel) for channel in colours.T]
    return np.clip(ramps, 0, 255).T.astype(np.uint8).tobytes()
