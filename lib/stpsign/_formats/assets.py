"""The layout of font and image files, for the board's readers and the host's writers.

docs/fonts.md and docs/pictures.md describe them.
"""

import struct

if False:  # for types only
    from .interfaces import File

FONT_SUFFIX = ".stf"
FONT_MAGIC = b"STPF"
FONT_VERSION = 1
FONT_HEADER = "<4sBBH"  # magic, version, height, glyphs
GLYPH_ENTRY = "<HBBI"  # code point's low 16 bits, its high bits, width, offset in the file
MAX_FONT_HEIGHT = 128
MAX_GLYPH_WIDTH = 255
MAX_GLYPHS = 65535

IMAGE_SUFFIX = ".sti"
IMAGE_MAGIC = b"STPI"
IMAGE_VERSION = 2
IMAGE_HEADER = "<4sBBHHH"  # magic, version, bits a pixel, width, height, frames
FRAME_HEADER = "<HI"  # milliseconds, packed bytes
MAX_IMAGE_SIDE = 4096
MAX_IMAGE_PIXELS = 262144
MAX_FRAMES = 10000
LONGEST_LITERAL = 128

CRC = "<I"


def damaged(path: str) -> ValueError:
    return ValueError("%s is damaged: deploy it again" % path)


def open_asset(path: str) -> "File":
    try:
        file: "File" = open(path, "rb")
    except OSError:
        raise ValueError("%s cannot be opened: check its name, or deploy it" % path)
    return file


def read_exactly(file: "File", path: str, size: int) -> bytes:
    data = file.read(size)
    if len(data) != size:
        raise damaged(path)
    return data


def read_header(file: "File", path: str, magic: bytes, layout: str) -> bytes:
    start = file.read(len(magic) + 1)
    kind, version = ("font", FONT_VERSION) if magic == FONT_MAGIC else ("image", IMAGE_VERSION)
    if start[:-1] != magic:
        raise ValueError(
            "%s is not a converted %s: use stpsign_host.convert.convert_%s on the PC, "
            "or put it in a show and `stpsign deploy`" % (path, kind, kind)
        )
    if start[-1] > version:
        raise ValueError(
            "%s has format %d, and this stpsign reads up to %d: upgrade stpsign"
            % (path, start[-1], version)
        )
    return start + read_exactly(file, path, struct.calcsize(layout) - len(start))


def check_crc(file: "File", path: str, crc: int) -> None:
    if read_exactly(file, path, 4) != struct.pack(CRC, crc):
        raise damaged(path)
