"""Output for a picture that stays latched: one transport, and PWM on OE."""

from .._records import FULL
from .output import Output, open_first

if False:  # for types only
    from collections.abc import Callable

    from .._records import Clock, Wiring
    from .interfaces import Gpios, Transport
    from .pwm import EnablePwm

    MakeTransport = Callable[[str, Output, Clock], Transport]


class StaticOutput(Output):
    def __init__(
        self, gpios: "Gpios", wiring: "Wiring", clock: "Clock", make_transport: "MakeTransport"
    ) -> None:
        super().__init__(gpios, wiring)
        self.frame = bytearray(wiring.size)  # what `show()` sends
        self._shown = bytearray(bytes([255 * wiring.chip.dark_bit]) * wiring.size)
        self._clock, self._make_transport = clock, make_transport
        self._transport: "Transport | None" = None
        self._pwm: "EnablePwm | None" = None
        self._limit = 0  # what the current budget allows this picture; dark until the first one

    def show(self) -> None:
        """Send the frame, at full light. A `LatchedOutput` can also keep to a limit."""
        # Past 11 words of state, each call would search the heap: keep this one small.
        if self.running:
            try:
                self._send(self.frame)
                self._shown[:] = self.frame
                if not self._limit:
                    self._set_limit(FULL)
            except:  # naming a class would take another word
                self.suspend()
                raise
        else:
            self._shown[:], self._limit = self.frame, FULL
            self.resume()

    def retime(self, clock: "Clock") -> None:
        """While suspended, follow a change of the CPU's frequency."""
        self._clock = clock

    def _start(self) -> None:
        self._transport = open_first(self._make_transport, self, self._clock)
        self._send = self._transport.send
        self._send(self._shown)

    def _stop(self) -> None:
        if self._pwm:
            self._pwm.close()
            self._pwm = None
        if self._transport:
            self._transport.close()

    def _set_limit(self, limit: int) -> None:
        self._limit = limit
        self._relight()
        if self._pwm:
            self._pwm.settle()

    def _relight(self) -> None:
        if not self.running:
            return
        level = min(self._level, self._limit)
        if not self._pwm:
            # A sign that is never dimmed leaves the PWM hardware to others.
            if level == 0 or (level == FULL and min(self.wiring.balance) == 1):
                for pin in self.lines.oe:
                    pin(bool(level) == self.wiring.chip.lit_level)
                return
            from .pwm import EnablePwm

            self._pwm = EnablePwm(self)
        self._pwm.set(level)

    def __repr__(self) -> str:
        return repr(self._transport)
