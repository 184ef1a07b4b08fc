"""Templates: text with fields such as {name} and {name:.1f}, and how a value fills one."""

from collections import namedtuple

from .._errors import KeyedValueError
from . import MAX_NAME, is_name

Field = namedtuple("Field", ("name", "spec"))
_Format = namedtuple("_Format", ("fill", "align", "width", "precision", "is_numeric"))

if False:  # for types only
    Piece = str | Field

MAX_FIELDS = 32
MISSING = "--"

_DIGITS = "0123456789"
_WHOLE_TYPES = "dxXob"
_TYPES = _WHOLE_TYPES + "feEgG%"


def split_template(template: str) -> "list[str]":
    """Literal text at the even places, and between it each field or doubled brace, as written."""
    parts: "list[str]" = []
    while True:
        literal = template.partition("{")[0].partition("}")[0]
        parts.append(literal)
        template = template[len(literal) :]
        if not template:
            return parts
        end = 2
        if template[:2] not in ("{{", "}}"):
            end = template.find("}") + 1
            if not end:
                raise _fault("a { with no }", "close the field, or write {{ for a brace")
            if end == 1:
                raise _fault("a } with no {", "write }} for a brace")
        parts.append(template[:end])
        template = template[end:]


def read_template(template: str) -> "list[Piece]":
    """Its fields, and the text between them as it is shown."""
    pieces: "list[Piece]" = []
    literal = ""
    for index, part in enumerate(split_template(template)):
        if not index % 2:
            literal += part
        elif part in ("{{", "}}"):
            literal += part[0]
        else:
            name, _, spec = part[1:-1].partition(":")
            if not is_name(name.strip()):
                fix = "name a value with up to %d letters from a to z, digits and _" % MAX_NAME
                raise _fault("the field {%s}" % part[1:-1][:40], fix)
            _read_spec(spec)
            pieces += [literal, Field(name.strip(), spec)]
            literal = ""
            if len(pieces) > 2 * MAX_FIELDS:
                raise _fault("too many fields", "the limit is %d" % MAX_FIELDS)
    return [piece for piece in pieces + [literal] if piece] or [""]


def fill_in(value: "str | float | None", spec: str, missing: str = MISSING) -> str:
    """A format for numbers also formats text that is a number. Other text is only padded."""
    text = missing if value is None else str(value)
    if not spec:
        return text
    form = _read_spec(spec)
    if value is not None and form.is_numeric:
        try:
            if isinstance(value, str):
                value = int(value) if value.lstrip("+-").isdigit() else float(value)
            if value - value == 0:  # "nan" and "Infinity" are words
                return ("{:" + spec + "}").format(
                    round(value) if spec[-1] in _WHOLE_TYPES else value
                )
        except (ValueError, OverflowError):
            pass
    elif value is not None and form.precision:
        text = text[: int(form.precision)]
    # By hand, as MicroPython's format() counts bytes.
    spare = max(0, form.width - len(text))
    align = form.align or (">" if form.is_numeric else "<")
    before = 0 if align == "<" else spare // 2 if align == "^" else spare
    return str(form.fill * before + text + form.fill * (spare - before))


def _read_spec(spec: str) -> _Format:
    """Python's [[fill]align][sign][0][width][,][.precision][type]."""
    fill, align, rest = " ", "", spec
    if spec[1:2] in ("<", ">", "^"):
        fill, align, rest = spec[0], spec[1], spec[2:]
    elif spec[:1] in ("<", ">", "^"):
        align, rest = spec[0], spec[1:]
    kind = rest[-1] if rest and rest[-1] in _TYPES + "s" else ""
    size, point, precision = rest[: len(rest) - len(kind)].partition(".")
    width = size[1:] if size[:1] in ("+", "-", " ") else size
    width = width[:-1] if width.endswith(",") else width
    is_numeric = kind not in ("", "s") or width != size or width.startswith("0")
    if (
        (width + precision).strip(_DIGITS)
        or max(len(width.lstrip("0")), len(precision)) > 2
        or (point and (not precision or (kind and kind in _WHOLE_TYPES)))
        or (kind == "s" and is_numeric)
        or not " " <= fill <= "z"
    ):
        raise _fault("the format %r" % spec[:40], 'use one such as ".1f", "02d" or ">5"')
    return _Format(fill, align, int(width or "0"), precision, is_numeric)


def _fault(what: str, fix: str) -> KeyedValueError:
    return KeyedValueError("template has " + what, fix, "template")
