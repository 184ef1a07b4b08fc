"""Writes the font and image files that stpsign reads."""

import struct
from binascii import crc32
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from stpsign._plan.host import asset_format

Ink = NDArray[np.bool_]  # indexed [y, x]

_BY_PALETTE = 0  # in place of the bits a pixel
_COLOURS = 256
_LEAST_PALETTE_PIXELS = 512  # with fewer, the board would need more RAM for a palette than without
_SHORTEST_COPY, _LONGEST_COPY = 4, 131
_FARTHEST = 0xFFFF
_SEARCHED_BYTES = 4096  # for a longer copy than the nearest


def _sealed(data: bytes) -> bytes:
    return data + struct.pack(asset_format.CRC, crc32(data))


def font_file(height: int, glyphs: Mapping[int, Ink]) -> bytes:
    fields = asset_format.FONT_MAGIC, asset_format.FONT_VERSION, height, len(glyphs)
    header = struct.pack(asset_format.FONT_HEADER, *fields)
    offset = len(header) + len(glyphs) * struct.calcsize(asset_format.GLYPH_ENTRY)
    index = []
    offsets: dict[bytes, int] = {}  # characters that look alike share their columns
    for code, ink in sorted(glyphs.items()):
        columns = np.packbits(ink.T, axis=1, bitorder="little").tobytes()
        if columns not in offsets:
            offsets[columns] = offset
            offset += len(columns)
        entry = code & 0xFFFF, code >> 16, ink.shape[1], offsets[columns]
        index.append(struct.pack(asset_format.GLYPH_ENTRY, *entry))
    return _sealed(b"".join([header, *index, *offsets]))


def image_file(bits: int, width: int, height: int, frames: Sequence[tuple[bytes, int]]) -> bytes:
    """Each frame is its pixels and its time in milliseconds."""
    pictures = [pixels for pixels, _ in frames]
    if bits == 24 and width * height >= _LEAST_PALETTE_PIXELS and (indexed := _indexed(pictures)):
        bits, pictures = _BY_PALETTE, indexed
    fields = asset_format.IMAGE_MAGIC, asset_format.IMAGE_VERSION, bits, width, height, len(frames)
    parts, before = [_sealed(struct.pack(asset_format.IMAGE_HEADER, *fields))], None
    for picture, (_, milliseconds) in zip(pictures, frames, strict=True):
        packed = _coded(picture, before)
        parts.append(
            _sealed(struct.pack(asset_format.FRAME_HEADER, milliseconds, len(packed)) + packed)
        )
        # A frame of 24 bits is `Image.rgb888`, which a program may draw on before the next.
        before = None if bits == 24 else picture
    return b"".join(parts)


def _indexed(pictures: Sequence[bytes]) -> list[bytes] | None:
    """Each as a palette and its pixels' numbers; None if one has too many colours.

    A colour keeps its number for as long as there is room, so that little changes between frames.
    """
    palette = np.zeros(_COLOURS, ">u4")
    numbers: dict[int, int] = {}
    indexed = []
    for picture in pictures:
        values = np.frombuffer(picture, np.uint8).reshape(-1, 3) @ np.array([1 << 16, 1 << 8, 1])
        distinct, places = np.unique(values, return_inverse=True)
        if len(distinct) > _COLOURS:
            return None
        colours = distinct.tolist()
        unused = sorted(numbers.keys() - set(colours), key=numbers.__getitem__, reverse=True)
        for colour in colours:
            if colour not in numbers:
                number = len(numbers) if len(numbers) < _COLOURS else numbers.pop(unused.pop())
                numbers[colour], palette[number] = number, colour
        pixels = np.array([numbers[colour] for colour in colours], np.uint8)[places]
        indexed.append(palette.view(np.uint8).reshape(-1, 4)[:, 1:].tobytes() + pixels.tobytes())
    return indexed


def _coded(data: bytes, before: bytes | None) -> bytes:
    """Literals, and copies of earlier bytes or of the frame before."""
    packed = bytearray()

    def add_literals(start: int, end: int) -> None:
        for first in range(start, end, asset_format.LONGEST_LITERAL):
            literals = data[first : min(end, first + asset_format.LONGEST_LITERAL)]
            packed.append(len(literals) - 1)
            packed.extend(literals)

    words = _words(data)
    nearest = _distances(words)
    is_kept = words == _words(before) if before else np.zeros(len(words), bool)
    done = 0
    for at in np.flatnonzero(is_kept | (nearest > 0)).tolist():
        if at < done:
            continue
        wanted = data[at : at + _LONGEST_COPY]
        count, distance = _matched(wanted, before, at) if before else 0, 0
        source = at - int(nearest[at]) if nearest[at] else -1
        while source >= 0 and count < len(wanted):
            if (length := _matched(wanted, data, source)) > count:
                count, distance = length, at - source
            source = data.rfind(wanted[: count + 1], max(0, at - _SEARCHED_BYTES), at + count)
        add_literals(done, at)
        packed += struct.pack("<BH", 128 + count - _SHORTEST_COPY, distance)
        done = at + count
    add_literals(done, len(data))
    return bytes(packed)


def _words(data: bytes) -> NDArray[np.uint32]:
    """The four bytes that start at each place, as one number."""
    return np.ndarray((max(0, len(data) - _SHORTEST_COPY + 1),), "<u4", data, strides=(1,))


def _distances(words: NDArray[np.uint32]) -> NDArray[np.intp]:
    """How far back each word last occurred; 0 if not within reach."""
    order = np.argsort(words, kind="stable")
    gaps = np.diff(order)
    distances = np.zeros(len(words), np.intp)
    distances[order[1:]] = gaps * ((words[order[1:]] == words[order[:-1]]) & (gaps <= _FARTHEST))
    return distances


def _matched(wanted: bytes, data: bytes, start: int) -> int:
    """How many of the wanted bytes are found at `start`."""
    differences = int.from_bytes(wanted) ^ int.from_bytes(data[start : start + len(wanted)])
    return len(wanted) - (differences.bit_length() + 7) // 8
