"""JSON as people type it: with comments, trailing commas and a word processor's quotes."""

import re
from collections.abc import Iterator
from itertools import islice

_DOUBLE = '"\u201c\u201d\u201e\u201f\uff02'
_SINGLE = "'\u2018\u2019\u201a"
# Pasting from a page or a chat brings in spaces that JSON does not know.
_BLANK = r"[ \t\xa0\u2000-\u200b\u202f\u3000]"
_TOKEN = re.compile(
    rf"(?P<blank>(?:{_BLANK}|\n)+|//.*|/\*(?s:.*?)\*/)|(?P<quote>[{_DOUBLE}{_SINGLE[1:]}])"
    r"|(?P<word>(?i:true|false|null)\b)|/\*(?s:.*)|[\w.+-]+|."
)
_REST_OF_LINE = re.compile(".*")
_STRAIGHT = re.compile(r'"(?:[^"\\\n]|\\.)*+("?)')
# All that can follow a key or a value on its line.
_AFTER_STRING = re.compile(
    rf"{_BLANK}+#|{_BLANK}*+(?:$|[:\]}}]|/[/*]"
    rf"|,{_BLANK}*+(?:$|[-\d\[\]{{}}/#{_DOUBLE}{_SINGLE}]|true|false|null))",
    re.MULTILINE | re.IGNORECASE,
)
_MOST_INNER_QUOTES = 100


def strict(text: str) -> tuple[str, str]:
    """The text as JSON, twice: to find places in, and to parse.

    In the first, every character is where it was. Mistakes are left in both.
    """
    tokens: list[str] = []
    escaped: dict[int, str] = {}
    last, before_last = 0, "["
    for token in _tokens(text):
        if not token.isspace():
            previous = tokens[last] if tokens else "["
            if token in ("]", "}") and previous == "," and before_last not in ("[", "{", ",", ":"):
                tokens[last] = " "
            last, before_last = len(tokens), previous
        if token[0] == '"' and '"' in token[1:-1]:
            escaped[len(tokens)] = _with_inner_quotes_as('\\"', token)
            token = _with_inner_quotes_as("'", token)
        tokens.append(token)
    return "".join(tokens), "".join(escaped.get(n, token) for n, token in enumerate(tokens))


def _with_inner_quotes_as(mark: str, string: str) -> str:
    inner = re.sub(r'\\.|"', lambda found: mark if found[0] == '"' else found[0], string[1:-1])
    return f'"{inner}{string[-1]}'


def _tokens(text: str) -> Iterator[str]:
    """Each as long as it was. A comment is blank, and a string is in straight quotes."""
    at, previous = 0, ""
    while match := _TOKEN.match(text, at):
        token = match[0]
        if match["quote"]:
            token = _string(text, at)
        elif match["word"]:
            token = token.lower()
        elif match["blank"]:
            token = re.sub(".", " ", token)
        elif token == "#" and previous != ":":  # there, it is a colour that lacks its quotes
            token = " " * len(_rest_of_line(text, at))
        yield token
        at += len(token)
        previous = previous if token.isspace() else token


def _rest_of_line(text: str, start: int) -> str:
    match = _REST_OF_LINE.match(text, start)
    return match[0] if match else ""


def _string(text: str, start: int) -> str:
    """Editors curl one quote of a pair as readily as both, and either way round."""
    straight = _STRAIGHT.match(text, start)
    if straight and straight[1] and _AFTER_STRING.match(text, straight.end()):
        return straight[0]
    marks = _DOUBLE if text[start] in _DOUBLE else _SINGLE
    ends = list(islice(_quotes(text, start + 1, marks), _MOST_INNER_QUOTES))
    if straight:
        ends = [end for end in ends if end < straight.end()]
    end = _closing_quote(text, start, ends, must_pair=bool(straight))
    if end is None and (straight or not ends):
        return straight[0] if straight else '"' + _rest_of_line(text, start + 1).replace('"', "'")
    return f'"{text[start + 1 : end or ends[0]]}"'


def _quotes(text: str, start: int, marks: str) -> Iterator[int]:
    for match in re.compile(rf"\\.|[{marks}\n]").finditer(text, start):
        if match[0] == "\n":
            return
        if match[0] in marks:
            yield match.start()


def _closing_quote(text: str, start: int, quotes: list[int], must_pair: bool) -> int | None:
    """The first that JSON's punctuation follows, and that ends no quotation within the text."""
    depth, first = 0, None
    for at in quotes:
        if _AFTER_STRING.match(text, at + 1):
            if not depth:
                return at
            first = first or at
        elif not depth and not text[at + 1 : at + 2].isalpha() and text[at - 1] != " ":
            must_pair = True  # this may be the end, with a comma left out after it
        opens = (at == start + 1 or text[at - 1] in " \xa0(") and text[at + 1 : at + 2].strip()
        depth = depth + 1 if opens else max(0, depth - 1)
    return None if must_pair else first
