"""SVG drawings, through resvg, which is given nothing that points outside the file."""

import base64
import io
import logging
import math
import re
import subprocess
import sys
import zlib
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree
from xml.parsers import expat

from PIL import Image

from stpsign_host.convert import _raster
from stpsign_host.convert.sources import RefusedError

_log = logging.getLogger("stpsign")

MAX_BYTES = 16 * 2**20
MAX_ELEMENTS = 100_000
MAX_DEPTH = 200
MAX_SECONDS = 20

_MAX_DRAWINGS_IN_DRAWINGS = 3
# A drawing's parts are told apart before they are reduced to LEDs.
_OVERSAMPLING = 4
_UNSIZED_SIDE = 2048
_GZIP = b"\x1f\x8b"
_START = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?svg[\s>/\[]", re.DOTALL
)
_DECLARED_ENCODING = re.compile(rb"(?i)<\?xml[^>]*encoding=.((?!utf)[\w-]+)[^>]*>")
_LENGTH = re.compile(r"\s*(\+?[0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)?)\s*([a-z]*)\s*")
_PIXELS_IN = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "em": 16, "ex": 8, "in": 96}
_PIXELS_IN |= {"mm": 96 / 25.4, "cm": 96 / 2.54}
_DATA_URL = re.compile(r"\s*data:([^,]*),(.*)", re.DOTALL | re.IGNORECASE)
_EMBEDDABLE = ("PNG", "JPEG", "GIF", "WEBP")

Size = tuple[int, int]


def is_svg(data: bytes) -> bool:
    try:
        start = _unzipped(data, 2**16)[: 2**16]
    except zlib.error:
        return False
    # Without its zeros and its mark, UTF-16 reads as ASCII does.
    return bool(_START.match(start.replace(b"\0", b"").decode("ascii", "ignore")))


def _unzipped(data: bytes, most: int) -> bytes:
    is_zipped = data.startswith(_GZIP)
    return zlib.decompressobj(wbits=31).decompress(data, most) if is_zipped else data


def draw(name: str, data: bytes, sign: Size, fit: str) -> tuple[Image.Image, int]:
    """An RGBA picture, and how many of its pixels make one LED; 0 if it must still be fitted."""
    root = _self_contained(name, data)
    has_text = any(_local(element.tag) == "text" for element in root.iter())
    if has_text:
        _log.warning("%s has text, which is drawn in this PC's fonts: convert it to paths", name)
    size, oversampling = (_UNSIZED_SIDE, _UNSIZED_SIDE), 0
    if own := _own_size(root):
        oversampling = 1 if fit == "none" else _OVERSAMPLING
        if fit == "none":
            _raster.check_size(*(max(1, side) for side in own))
        ratio = min(sign[0] / own[0], sign[1] / own[1]) if fit == "contain" else 1
        leds = sign if fit in ("cover", "stretch") else [max(1, round(n * ratio)) for n in own]
        size = leds[0] * oversampling, leds[1] * oversampling
        if not _view_box(root):
            root.set("viewBox", f"0 0 {own[0]} {own[1]}")
        root.set("preserveAspectRatio", "xMidYMid slice" if fit == "cover" else "none")
        root.attrib.update(width=str(size[0]), height=str(size[1]))
    return _rendered(ElementTree.tostring(root), size, has_text), oversampling


def _rendered(svg: bytes, size: Size, has_text: bool) -> Image.Image:
    """In a second Python, since a small drawing can ask for any amount of time and memory."""
    script = Path(__file__).with_name("_resvg.py")
    command = [sys.executable, "-P", str(script), *map(str, (*size, int(has_text)))]
    too_much = RefusedError("is too intricate to draw: simplify it, or export it as PNG")
    try:
        done = subprocess.run(command, input=svg, capture_output=True, timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise too_much from None
    if done.returncode == 1:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RefusedError(f"cannot be drawn ({reason[:100]}): export it again")
    if done.returncode:
        raise too_much
    return Image.open(io.BytesIO(done.stdout), formats=["PNG"]).convert("RGBA")


def _view_box(root: ElementTree.Element) -> tuple[float, float] | None:
    numbers = root.get("viewBox", "").replace(",", " ").split()
    return _size(*numbers[2:]) if len(numbers) == 4 else None


def _own_size(root: ElementTree.Element) -> tuple[float, float] | None:
    size, box = _size(root.get("width", ""), root.get("height", "")), _view_box(root)
    if size and box and root.get("preserveAspectRatio") != "none":
        ratio = min(size[0] / box[0], size[1] / box[1])
        return box[0] * ratio, box[1] * ratio
    return size or box


def _size(*lengths: str) -> tuple[float, float] | None:
    matches = map(_LENGTH.fullmatch, lengths)
    width, height = (float(m[1]) * _PIXELS_IN.get(m[2], 0) if m else 0 for m in matches)
    return (width, height) if 0 < width * height < math.inf else None


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _self_contained(name: str, data: bytes, level: int = 0) -> ElementTree.Element:
    root = _parsed(data)
    own_parts = {"#" + element.get("id", "") for element in root.iter()}
    for element in root.iter():
        tag = _local(element.tag)
        for key in [key for key in element.attrib if _local(key) == "href"]:
            link = element.attrib.pop(key).strip()
            # resvg would take an image's "#a" for a file's name.
            if link in own_parts and tag != "image":
                element.set(key, link)
            elif match := _DATA_URL.fullmatch(link):
                element.set(key, _embedded(name, match[1], match[2], level))
            elif tag != "a" and link and not link.startswith("#"):
                _log.warning("%s links to %.80r, which is left out: embed it", name, link)
    return root


def _embedded(name: str, media_type: str, text: str, level: int) -> str:
    """Written afresh, since resvg takes a data URL that it cannot read for a file's name."""
    data = unquote_to_bytes(text)
    if media_type.lower().endswith("base64"):
        data = base64.b64decode(data + b"==")
    if is_svg(data):
        if level == _MAX_DRAWINGS_IN_DRAWINGS:
            raise RefusedError("nests its drawings too deeply: export it as PNG")
        kind, data = "svg+xml", ElementTree.tostring(_self_contained(name, data, level + 1))
    else:
        try:
            kind = _raster.format_of(data)
            picture, _ = next(_raster.frames(data, kind))
        except RefusedError as error:
            raise RefusedError(f"holds a picture that {error}") from None
        if kind not in _EMBEDDABLE:
            picture.save(png := io.BytesIO(), kind := "PNG")
            data = png.getvalue()
    return f"data:image/{kind.lower()};base64,{base64.b64encode(data).decode()}"


def _parsed(data: bytes) -> ElementTree.Element:
    data = _unzipped(data, MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise RefusedError(
            f"has over {MAX_BYTES >> 20} MB of SVG: simplify it, or export it as PNG"
        )
    data = data.lstrip()
    if declared := _DECLARED_ENCODING.match(data):  # expat knows only a few
        with suppress(LookupError, UnicodeError):
            data = data[declared.end() :].decode(declared[1].decode()).encode()
    try:
        _Limits(data).check()
    except expat.ExpatError as error:
        raise RefusedError(f"is damaged ({error}): export it again") from None
    return ElementTree.fromstring(data)


class _Limits:
    """A first reading, which builds nothing."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._references = data.count(b"&")
        self._elements = self._depth = 0

    def check(self) -> None:
        parser = expat.ParserCreate(namespace_separator="}")
        parser.EntityDeclHandler = self._entity
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.Parse(self._data, True)

    def _entity(self, name: str, _is_parameter: bool, value: str | None, *_: object) -> None:
        # Illustrator names its namespaces and styles with plain ones.
        if value is None or "&" in value or len(value) * self._references > MAX_BYTES:
            problem = f"has the entity {name:.40}, which is not short, plain text"
            raise RefusedError(f"{problem}: export it as plain SVG")

    def _start(self, *_: object) -> None:
        self._elements += 1
        self._depth += 1
        if self._elements > MAX_ELEMENTS or self._depth > MAX_DEPTH:
            limits = f"over {MAX_ELEMENTS} elements, or nests them over {MAX_DEPTH} deep"
            raise RefusedError(f"has {limits}: simplify it, or export it as PNG")

    def _end(self, _name: str) -> None:
        self._depth -= 1
