"""JSON's grammar, for files and requests alike, with the place and the likely fix of a mistake.

MicroPython's own parser passes over missing commas and repeated keys, and names no place.
"""

from .._errors import KeyedValueError

if False:  # for types only
    from typing import NoReturn

_MAX_NESTING = 16
_MAX_WORD = 40
_HEX_DIGITS = b"0123456789abcdef"
_MAX_VALUES_IN_REQUEST = 300
# What must come next, in the words of an error.
_VALUE = "a number, true, false, null or text in double quotes"
_KEY, _COLON, _COMMA = "a key in double quotes", "a colon", "a comma or "


def check_syntax(name: str, data: bytes, is_request: bool = False) -> None:
    """Raise a ValueError at the first mistake in UTF-8 `data`, a repeated key included.

    A request may have what scripts send and cannot be misread: 05, or a line break in a text. But
    it has few values, as the show waits while it is read.
    """
    # For each open bracket, the keys so far; None for a list.
    levels: "list[set[bytes] | None]" = []
    wanted, closer, previous, at, count = _VALUE, b"", b"", 0, 0

    def fail(problem: str, at: int) -> "NoReturn":
        before = data[:at]
        place = before.count(b"\n") + 1, len(before[before.rfind(b"\n") + 1 :].decode()) + 1
        message = "%s, line %d, column %d: %s" % (name, place[0], place[1], problem)
        raise KeyedValueError(message, kind="syntax", detail=place)

    while True:
        while at < len(data) and data[at] in (32, 10, 13, 9):
            at += 1
        start, mark = at, data[at : at + 1]
        at += 1
        if wanted is _COMMA and not levels:
            if not mark:
                return
            fail("text follows the last bracket: remove it, or check the brackets", start)
        if mark == b'"' and (wanted is _VALUE or wanted is _KEY):
            while True:
                end = data.find(b'"', at)
                slash = data.find(b"\\", at, end)
                if end < 0 or (not is_request and data.find(b"\n", at, end) >= 0):
                    fail('this text does not end on its line: add the closing "', start)
                if slash < 0:
                    break
                escape, code = data[slash + 1 : slash + 2], data[slash + 2 : slash + 6].lower()
                if escape not in b'"\\/bfnrt' and (escape != b"u" or code.strip(_HEX_DIGITS)):
                    fail("a lone backslash: write \\\\ for one", slash)
                at = slash + 2
            at, keys = end + 1, levels[-1] if wanted is _KEY else None
            if keys is not None:
                if data[start:at] in keys:
                    fail("the key %s is repeated: keep one" % data[start:at].decode(), start)
                keys.add(data[start:at])
            wanted = _COMMA if keys is None else _COLON
        elif mark == b":" and wanted is _COLON:
            wanted = _VALUE
        elif mark == b"," and wanted is _COMMA:
            wanted = _KEY if closer == b"}" else _VALUE
        elif levels and mark == closer and (wanted is _COMMA or previous in b"[{,"):
            if previous == b",":
                fail("a comma comes before %s: remove the comma" % closer.decode(), start)
            levels.pop()
            wanted, closer = _COMMA, b"]" if levels and levels[-1] is None else b"}"
        elif mark in (b"{", b"[") and wanted is _VALUE:
            if len(levels) == _MAX_NESTING:
                fail("brackets nest more than %d deep: flatten them" % _MAX_NESTING, start)
            levels.append(set() if mark == b"{" else None)
            wanted, closer = (_KEY, b"}") if mark == b"{" else (_VALUE, b"]")
        else:
            # Past the end, the empty slice is in any bytes.
            while at - start <= _MAX_WORD and data[at : at + 1] not in b' \t\r\n,:[]{}"':
                at += 1
            if wanted is not _VALUE or not _is_literal(data[start:at], is_request):
                if mark in (b"/", b"#"):
                    fail("JSON has no comments: remove this one", start)
                whole = "body" if is_request else "file"
                problem = "unexpected text" if mark else "the %s ends early" % whole
                fix = wanted + closer.decode() if wanted is _COMMA else wanted
                fail("%s: put %s here" % (problem, fix), start)
            wanted = _COMMA
        previous = mark
        count += wanted is _COMMA
        if is_request and count > _MAX_VALUES_IN_REQUEST:
            fail("it has too many parts: send less at once", start)


def _is_literal(word: bytes, is_request: bool) -> bool:
    if word in (b"true", b"false", b"null"):
        return True
    digits = word[1:] if word[:1] == b"-" else word
    if not digits[:1].isdigit() or b"_" in word or len(word) > _MAX_WORD:
        return False
    has_zero_in_front = digits[:1] == b"0" and digits[1:2].isdigit()
    if not is_request and (has_zero_in_front or b".e" in word.lower() or word[-1:] == b"."):
        return False
    try:
        float(word.decode())
    except ValueError:
        return False
    return True
