"""Sees a rig's LEDs as a phone's camera does."""

from stpsign_host.render import Picture
from stpsign_host.rig import Rig

_READOUT_NS = 16e6  # from the sign's top line to its last, if it fills a frame at 60 a second
_STATIC_NS = 500_000  # two periods of the dimming PWM
_KEPT_PASSES = 4
_SLOWEST_DIMMED_HZ = 100


class RollingShutter:
    """Each picture is of one frame, held still, and starts at the same point of the refresh."""

    def __init__(self, rig: Rig, shutter_s: float) -> None:
        self._rig, self._shutter_ns = rig, 1e9 * shutter_s
        slowest_hz = min(_SLOWEST_DIMMED_HZ, rig.config.get("refresh_hz", _SLOWEST_DIMMED_HZ))
        self._film = rig.panel.film(rig.now_ns, _KEPT_PASSES * 1e9 / slowest_hz)

    def picture(self) -> Picture:
        now = self._rig.now_ns
        span = self._rig.panel.last_pass_ns(now) or (now - _STATIC_NS, now)
        return self._film.photograph(span, self._shutter_ns, _READOUT_NS)
