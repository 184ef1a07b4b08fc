"""Live values: named texts and numbers that a show fills in as it plays."""

from time import ticks_diff, ticks_ms

from ._errors import KeyedValueError, number, refuse
from ._formats import MAX_NAME, is_name

if False:  # for types only
    from collections.abc import Iterator, Mapping

    Value = str | int | float

MAX_VALUES = 64
MAX_BYTES = 200
MAX_LIFETIME = 7 * 86400

# Ages are taken modulo the tick counter's period, 12 days, where ticks_diff() alone reaches six.
_TICKS_MASK = 0x3FFFFFFF


class Values:
    """Like a dict. A lifetime is in seconds, and a value that outlives it is gone."""

    def __init__(self) -> None:
        self._values: "dict[str, Value]" = {}
        self._version = 0
        # Lifetimes, and the shortest of them, are in milliseconds from the stamp.
        self._lifetimes: "dict[str, int]" = {}
        self._shortest, self._stamp = 0, ticks_ms()

    @property
    def version(self) -> int:
        """Differs after any change or expiry. Allocates nothing in between."""
        if self._shortest:
            self.expire()
        return self._version

    def expire(self) -> None:
        """Every other call does this too. One must come every five days, as in a playing show."""
        if self._shortest and ticks_diff(ticks_ms(), self._stamp) & _TICKS_MASK >= self._shortest:
            self._age()

    def set(self, name: str, value: "Value | None", lifetime: "float | None" = None) -> None:
        self.update({name: value}, lifetime)

    def update(self, values: "Mapping[str, Value | None]", lifetime: "float | None" = None) -> None:
        """None removes a value. If any is refused, nothing changes."""
        if lifetime is not None:
            number("lifetime", lifetime, 0.1, MAX_LIFETIME)
        self._age()
        count = len(self._values)
        for name, value in values.items():
            _check(name, value)
            count += (value is not None) - (name in self._values)
        if count > MAX_VALUES:
            fix = "the limit is %d, so remove some" % MAX_VALUES
            raise KeyedValueError("that makes %d values" % count, fix)
        for name, value in values.items():
            self._store(name, value)
            if value is not None and lifetime is not None:
                self._lifetimes[name] = int(lifetime * 1000)
        self._age()

    def get(self, name: str, default: "Value | None" = None) -> "Value | None":
        self.expire()
        return self._values.get(name, default)

    def text(self, name: str, spec: str = "") -> "str | None":
        """A value as `{name:spec}` shows it; None if it is missing."""
        from ._formats.template import fill_in

        value = self.get(name)
        return None if value is None else fill_in(value, spec)

    def items(self) -> "list[tuple[str, Value]]":
        self.expire()
        return list(self._values.items())

    def __getitem__(self, name: str) -> "Value":
        self.expire()
        return self._values[name]

    def __setitem__(self, name: str, value: "Value | None") -> None:
        self.set(name, value)

    def __delitem__(self, name: str) -> None:
        if name not in self:
            raise KeyError(name)
        self.set(name, None)

    def __contains__(self, name: str) -> bool:
        return self.get(name) is not None

    def __iter__(self) -> "Iterator[str]":
        return iter([name for name, _ in self.items()])

    def __len__(self) -> int:
        self.expire()
        return len(self._values)

    def __repr__(self) -> str:
        return "<Values %r>" % dict(self.items())

    def _store(self, name: str, value: "Value | None") -> None:
        self._lifetimes.pop(name, None)
        old = self._values.pop(name, None)
        if value is not None:
            self._values[name] = value
        if value != old or type(value) is not type(old):
            self._version = (self._version + 1) & 0xFFFFFFF

    def _age(self) -> None:
        """Move the stamp to now."""
        now = ticks_ms()
        elapsed, self._stamp = ticks_diff(now, self._stamp) & _TICKS_MASK, now
        for name in list(self._lifetimes):
            self._lifetimes[name] -= elapsed
            if self._lifetimes[name] <= 0:
                self._store(name, None)
        self._shortest = min(self._lifetimes.values()) if self._lifetimes else 0


def _check(name: object, value: object) -> None:
    if not isinstance(name, str) or not is_name(name):
        fix = "use up to %d letters from a to z, digits and _" % MAX_NAME
        raise KeyedValueError("a value's name is %.40r" % (name,), fix, str(name)[:MAX_NAME])
    if value is None:
        return
    # Infinity and NaN are the floats that differ from themselves by something other than 0.
    if type(value) not in (str, int, float) or (isinstance(value, float) and value - value != 0):
        refuse(name, value, "text or a number")
    size = len(str(value).encode())
    if size > MAX_BYTES:
        raise KeyedValueError("%s has %d bytes" % (name, size), "the limit is %d" % MAX_BYTES, name)
