"""Any picture that Pillow reads, told by its content, as upright RGBA frames."""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from PIL import Image, ImageFile, ImageOps
from PIL.TiffImagePlugin import BITSPERSAMPLE, PHOTOMETRIC_INTERPRETATION, SAMPLEFORMAT

from stpsign._plan.host import asset_format
from stpsign_host.convert import _png
from stpsign_host.convert.sources import RefusedError

MAX_SOURCE_PIXELS = 64_000_000
MAX_ANIMATION_PIXELS = 1_000_000_000

# The further pictures in a phone's JPEG, a TIFF or an icon are no animation.
_ANIMATED = ("GIF", "PNG", "WEBP", "AVIF", "FLI")
# Pillow gives EPS to Ghostscript, and IPTC may hold EPS. The rest it knows, but cannot draw.
_NEVER_OPENED = ("EPS", "IPTC", "BUFR", "GRIB", "HDF5", "MPEG", "WMF")
_OTHER_TYPES = {
    rb"%PDF": "a PDF or Illustrator file",
    rb"%!|\xc5\xd0\xd3\xc6": "a PostScript file",
    rb"....ftyp(?:hei|hev|m.f1.{4,16}hei)": "a HEIC photograph",
    rb"....ftyp(?!avi|m.f1)|\x1aE\xdf\xa3|RIFF....AVI |\0\0\x01[\xb3\xba]": "a video",
    rb"\xff\n|\0\0\0\x0cJXL ": "a JPEG XL picture",
    rb"gimp xcf": "a GIMP project",
    rb"\xd7\xcd\xc6\x9a|.{40} EMF": "a Windows metafile",
    rb"PK\x03\x04": "a document or a zip archive",
    rb"(?i)\s*<(?:!doctype )?html": "a web page",
}
_SIZED = ("PPM", "TIFF")  # Pillow widens their 16 bits to 32
_BMP_COMPRESSION, _BMP_ALPHA_MASK = 16, 52  # offsets in its header


def format_of(data: bytes) -> str:
    """Pillow's name for it, even if the file is damaged."""
    if not data:
        raise RefusedError("is empty: copy or export it again")
    for pattern, name in _OTHER_TYPES.items():
        if re.match(pattern, data, re.DOTALL):
            raise RefusedError(f"is {name}, which cannot be shown: save it as PNG, GIF or SVG")
    Image.init()
    formats = [name for name in Image.ID if name not in _NEVER_OPENED]
    with suppress(Exception), _open(data, *formats) as source:
        return next(name for name in (source.format, "JPEG") if name in formats)  # or MPO
    for name in formats:
        accepts = Image.OPEN[name][1]
        with suppress(Exception):
            if accepts and accepts(data[:16]):
                return name
    raise RefusedError("is not a picture of a known type: save it as PNG, JPEG, GIF or SVG")


def _open(data: bytes, *formats: str) -> ImageFile.ImageFile:
    with warnings.catch_warnings(action="ignore"):
        return Image.open(io.BytesIO(data), formats=formats)


def check_size(width: float, height: float) -> None:
    if width * height > MAX_SOURCE_PIXELS:
        raise _too_large()


def _too_large() -> RefusedError:
    return RefusedError(f"has over {MAX_SOURCE_PIXELS // 10**6} megapixels: scale it down")


def check_frame_count(count: int) -> None:
    if count > asset_format.MAX_FRAMES:
        raise RefusedError(f"has {count} frames: the limit is {asset_format.MAX_FRAMES}")


def frames(data: bytes, kind: str) -> Iterator[tuple[Image.Image, float]]:
    """Each with its milliseconds."""
    try:
        source = _open(data, kind)
    except Image.DecompressionBombError:
        raise _too_large() from None
    with source:
        check_size(*source.size)
        count = getattr(source, "n_frames", 1) if kind in _ANIMATED else 1
        check_frame_count(count)
        if source.width * source.height * count > MAX_ANIMATION_PIXELS:
            raise RefusedError(
                f"has {count} frames of {source.width}x{source.height}, over "
                f"{MAX_ANIMATION_PIXELS // 10**6} megapixels in all: scale it down"
            )
        if kind == "PNG" and count > 1:
            yield from _png.animation(data, lambda png: _still(_open(png, kind), png))
            return
        for index in range(count):
            if index:
                source.seek(index)
                check_size(*source.size)  # a GIF's later frame can enlarge it
            yield _still(source, data), source.info.get("duration", 0)


def _still(source: ImageFile.ImageFile, data: bytes) -> Image.Image:
    alpha = None
    if source.format == "PNG":
        alpha = _png.keyed_alpha(source, data)
    elif source.format in ("BMP", "DIB"):
        alpha = _bmp_alpha(source, data)
    source.load()  # which turns a TIFF upright
    picture = _in_rgba(source)
    if alpha:
        picture.putalpha(alpha)
    if source.format != "TIFF":
        ImageOps.exif_transpose(picture, in_place=True)
    return picture


def _in_rgba(source: Image.Image) -> Image.Image:
    picture = source
    if source.mode[0] in "IF":
        picture = _eight_bit(source)
    elif source.mode == "CMYK" and "icc_profile" in source.info:
        picture = _as_printed(source)
    elif source.mode == "La":
        picture = source.convert("LA")
    picture = picture.convert("RGBA")
    picture.info = {key: value for key, value in source.info.items() if key != "transparency"}
    return picture


def _eight_bit(source: Image.Image) -> Image.Image:
    """Pillow's own conversion would clip deep grey, not scale it."""
    tags = getattr(source, "tag_v2", {})
    bits, is_signed = tags.get(BITSPERSAMPLE, (16,))[0], tags.get(SAMPLEFORMAT, (1,))[0] == 2
    values = np.asarray(source)
    if source.mode == "I" and bits == 32 and not is_signed:
        values = values.view(np.uint32)
    values = np.nan_to_num(values.astype(np.float32), posinf=0).clip(0)
    if source.mode != "F" and bits <= 16 and (source.mode != "I" or source.format in _SIZED):
        levels = values / 2 ** (bits - is_signed - 8)
    else:
        # Nothing says what white is: take the least usual range that holds the picture.
        peak = float(values.max())
        ranges = (255, 2**16 - 1, 2**31, max(peak, 2**32))
        white = 1 if source.mode == "F" and peak < 2 else next(n for n in ranges if peak <= n)
        levels = values * (255 / white) + 0.5
    grey = Image.fromarray(levels.clip(0, 255).astype(np.uint8))
    return ImageOps.invert(grey) if tags.get(PHOTOMETRIC_INTERPRETATION) == 0 else grey


def _as_printed(source: Image.Image) -> Image.Image:
    from PIL import ImageCms

    with suppress(ImageCms.PyCMSError):  # with a bad profile, the plain formula is near enough
        inks, screen = io.BytesIO(source.info["icc_profile"]), ImageCms.createProfile("sRGB")
        intent, flags = ImageCms.Intent.RELATIVE_COLORIMETRIC, ImageCms.Flags.BLACKPOINTCOMPENSATION
        return ImageCms.profileToProfile(source, inks, screen, intent, "RGB", flags=flags) or source
    return source


def _bmp_alpha(source: ImageFile.ImageFile, data: bytes) -> Image.Image | None:
    """As in browsers, a pixel's spare bits are alpha unless they are 0 everywhere."""
    header = data[14:] if source.format == "BMP" else data
    codec, _, start, arguments = source.tile[0]
    if codec != "raw" or not isinstance(arguments, tuple):
        return None
    layout, stride, direction = arguments
    if layout == "BGRX" and not header[_BMP_COMPRESSION]:
        layout = "BGRA"
    elif layout == "BGR;15" and struct.unpack_from("<I", header)[0] > _BMP_ALPHA_MASK:
        layout = "BGRA;15" if header[_BMP_ALPHA_MASK + 1] & 0x80 else layout
    if "A" not in layout:
        return None
    pixels = Image.frombytes("RGBA", source.size, data[start:], "raw", layout, stride, direction)
    alpha = pixels.getchannel("A")
    return alpha if alpha.getbbox() else Image.new("L", source.size, 255)
