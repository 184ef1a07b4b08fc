"""The library's errors, and the checks that raise them. Each check returns the value."""

if False:  # for types only
    from collections.abc import Sequence
    from typing import NoReturn, TypeVar

    T = TypeVar("T")
    Route = tuple[str | int, ...]
    Key = str | Route


class ChainError(OSError):
    """Data does not come back through the chain as it should. It says nothing about the LEDs."""


class KeyedValueError(ValueError):
    """A wrong value, and where it is: `key` is the way to it, such as ("pins", "oe").

    `kind` and `detail` let the PC give better advice than the board has room for:

        "number"   detail is what stood in place of a number in range
        "unknown"  the last part of the key does not belong there
        "missing"  detail is how many values the key needs
        "syntax"   detail is the (line, column) in a file
    """

    def __init__(
        self, problem: str, fix: str = "", key: "Key" = (), kind: str = "", detail: object = None
    ) -> None:
        super().__init__(problem + ": " + fix if fix else problem)
        self.problem, self.fix = problem, fix
        self.key: "Route" = (key,) if isinstance(key, str) else key
        self.kind, self.detail = kind, detail

    def within(self, place: str, *outer: "str | int") -> "KeyedValueError":
        """The same error as seen from further out: `place` starts its text, and `outer` its key."""
        problem = place + ": " + self.problem if place else self.problem
        return KeyedValueError(problem, self.fix, outer + self.key, self.kind, self.detail)


def refuse(key: "Key", value: object, wanted: str, name: str = "", kind: str = "") -> "NoReturn":
    """The message calls the value `name`, or else as its key does: "pin oe", "sensor dark"."""
    name = name or (key if isinstance(key, str) else " ".join(map(str, key)).replace("pins", "pin"))
    raise KeyedValueError(name + " is " + repr(value), "use " + wanted, key, kind, value)


def whole(key: "Key", value: object, low: int, high: int, name: str = "") -> int:
    if type(value) is not int or not low <= value <= high:
        refuse(key, value, "a whole number from %d to %d" % (low, high), name, "number")
    return value


def number(key: "Key", value: object, low: float, high: float, name: str = "") -> float:
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not low <= value <= high:
        refuse(key, value, "a number from %s to %s" % (low, high), name, "number")
    return value


def flag(key: "Key", value: object) -> bool:
    if not isinstance(value, bool):
        refuse(key, value, "true or false")
    return value


def choice(key: "Key", value: object, options: "Sequence[T]", name: str = "") -> "T":
    if value not in options:
        refuse(key, value, "one of " + ", ".join(map(repr, options)), name)
    return options[options.index(value)]
