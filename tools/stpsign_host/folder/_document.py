"""A parsed JSON file that remembers where its keys are, so that an error can point at one."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from stpsign._plan.host import KeyedValueError, check_syntax
from stpsign_host.convert.quantities import time_of_day
from stpsign_host.convert.spellings import Route, SpellingError, word
from stpsign_host.folder._advice import with_advice
from stpsign_host.folder._encoding import place, read_text
from stpsign_host.folder.loose_json import strict

_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"|[\[\]{},]')
# The board's advice for these is not right on the PC, which takes comments.
_MISTAKES = {
    "/*": "this comment does not end: add */",
    "/": "put text in double quotes, and start a comment with //",
    "#": 'put a colour in double quotes, such as "#ff0000"',
    **{mark: f'JSON does not take {mark} as a quote: use "' for mark in "'`\xab\xbb"},
}
_BLANKS = re.compile(r"\s*")


class Document:
    def __init__(self, path: Path) -> None:
        self.name = path.name
        self._text, to_parse = strict(read_text(path))
        if not self._text.strip():
            raise ValueError(f"{self.name} is empty: put its keys and values in {{ }}")
        if self._text.lstrip().startswith("```"):
            raise ValueError(f"{self.name} is wrapped in Markdown: remove the lines with ```")
        self._check_syntax()
        self._offsets: dict[Route, int] = {}
        self._index()
        self.value: Any = json.loads(to_parse, strict=False)
        self.has_schema = isinstance(self.value, dict) and "$schema" in self.value
        if self.has_schema:
            del self.value["$schema"]  # it is for the editor alone

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Start each ValueError with the file, and with the place if it names a key."""
        try:
            yield
        except ValueError as error:
            keyed = error if isinstance(error, KeyedValueError) else KeyedValueError(str(error))
            message = _one_line(self._without_name(with_advice(keyed)))
            raise ValueError(f"{self.place_of(keyed.key)}: {message}") from None

    def _without_name(self, message: str) -> str:
        """The checks were given the file's name to start with, and the place now has it."""
        if message.startswith(self.name + " "):
            return "the file" + message.removeprefix(self.name)
        return message.removeprefix(self.name + ", ").removeprefix(self.name + ": ")

    def place_of(self, key: Route) -> str:
        """Of the key, or of as much of it as the file has."""
        key = tuple(_same_key(part) if isinstance(part, str) else part for part in key)
        for length in range(len(key), 0, -1):
            if key[:length] in self._offsets:
                return self._place(self._offsets[key[:length]])
        return self.name

    def _place(self, offset: int) -> str:
        return place(self.name, self._text[:offset])

    def _check_syntax(self) -> None:
        try:
            check_syntax(self.name, self._text.encode())
        except KeyedValueError as error:
            assert isinstance(error.detail, tuple)
            message, (line, column) = str(error), error.detail
            found = self._text.split("\n")[line - 1][column - 1 :]
            if mistake := _MISTAKES.get(found[:2]) or _MISTAKES.get(found[:1]):
                message = f"{self.name}, line {line}, column {column}: {mistake}"
            raise ValueError(_one_line(message)) from None

    def _index(self) -> None:
        """Note where each key and each entry of a list starts. The syntax is known to be good."""
        route: list[str | int] = []
        expects_key = False
        for match in _TOKEN.finditer(self._text):
            token = match[0]
            if token in ("{", "["):
                route.append("" if token == "{" else 0)
            elif token in ("}", "]"):
                route.pop()
            elif token == "," and isinstance(route[-1], int):
                route[-1] += 1
            elif expects_key:
                route[-1] = _same_key(json.loads(token, strict=False))
                if self._offsets.setdefault(tuple(route), match.start()) != match.start():
                    problem = _one_line(f"the key {token} is repeated: keep one")
                    raise ValueError(f"{self._place(match.start())}: {problem}")
            if token in ("[", ",") and isinstance(route[-1], int):
                blanks = _BLANKS.match(self._text, match.end())
                self._offsets[tuple(route)] = blanks.end() if blanks else match.end()
            expects_key = token in ("{", ",") and isinstance(route[-1], str)


def _same_key(key: str) -> str:
    """One form for all the ways to type a key."""
    with suppress(SpellingError):
        key = time_of_day(key)
    return word(key)


def _one_line(message: str) -> str:
    """Short and printable, even if it quotes a long or odd value. The fix is at the end."""
    if len(message) > 600:
        message = f"{message[:150]} ... {message[-400:]}"
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in message)
