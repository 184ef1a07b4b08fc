"""The dimming task. The time of day sets a ceiling, and a light sensor dims below it."""

import asyncio

import machine

from stpsign._app_api import refuse

from . import _clock

if False:  # for types only
    from typing import Any

    from stpsign import Dimmer, Sign
    from stpsign._app_api import Clock

    from ._log import Log
    from ._settings import Settings

_POLL_MS = 500
_FADE_MS = 2000
_SAMPLES = 8
# A passing shadow moves the average by this share of its depth at each poll.
_SMOOTHING = 0.25
# A smaller change of daylight, out of 1, is taken as noise.
_DEAD_BAND = 0.02


class Dimming:
    """Sets the first brightness at once, so that a sign never starts bright at night."""

    def __init__(
        self, sign: "Sign", settings: "Settings", log: "Log", zoned_clock: "Clock | None"
    ) -> None:
        self._sign, self._settings, self._zoned_clock = sign, settings, zoned_clock
        self._adc = None
        self._average = self._daylight = 1.0
        if settings.sensor:
            try:
                self._adc = machine.ADC(machine.Pin(settings.sensor.pin))
                self._average = self._daylight = self._read_daylight()
            except (ValueError, OSError) as error:
                self._adc = None
                log.record(
                    "sensor pin %d cannot be read (%s): use an ADC pin"
                    % (settings.sensor.pin, error)
                )
        if settings.schedule and not _clock.now(zoned_clock):
            log.record("the clock is not set, so the schedule waits: run `stpsign deploy`")
        self._dimmer: "Dimmer | None" = None
        self.choice: "float | str" = "auto"
        self._before_off: "float | str" = "auto"
        self.changes = 0
        self.level = sign.brightness = self._wanted()

    def choose(self, choice: "Any") -> None:
        """A level, "off", "on" again, or "auto" for what settings.json says. It applies at once."""
        if choice == "on":
            choice = self._before_off
        is_level = type(choice) in (int, float) and 0 <= choice <= 1
        if not (is_level or choice in ("off", "auto")):
            refuse("brightness", choice, 'a number from 0 to 1, "off" or "auto"')
        if choice not in (0, "off"):
            self._before_off = choice
        if choice != self.choice:
            self.choice = choice
            self.changes += 1
            if self._dimmer:
                self._dimmer.cancel()
            self.level = self._sign.brightness = self._wanted()

    async def run(self) -> None:
        if not (self._adc or self._settings.schedule):
            return
        from stpsign import Dimmer

        self._dimmer = Dimmer(self._sign)
        while True:
            await asyncio.sleep_ms(_POLL_MS)
            if self._adc:
                self._follow_daylight()
            wanted = self._wanted()
            if wanted != self.level:
                self.level = wanted
                self.changes += 1
                self._dimmer.fade(wanted, _FADE_MS)

    def _read_daylight(self) -> float:
        """From 0 at the sensor's dark reading to 1 at its bright one."""
        sensor, adc = self._settings.sensor, self._adc
        assert sensor and adc
        reading = sum([adc.read_u16() for _ in range(_SAMPLES)]) / _SAMPLES / 65535
        return min(1, max(0, (reading - sensor.dark) / (sensor.bright - sensor.dark)))

    def _follow_daylight(self) -> None:
        self._average += (self._read_daylight() - self._average) * _SMOOTHING
        if not _DEAD_BAND / 2 < self._average < 1 - _DEAD_BAND / 2:
            self._daylight = round(self._average)  # the dead band must not hide either end
        elif abs(self._average - self._daylight) > _DEAD_BAND:
            self._daylight = self._average

    def _ceiling(self) -> float:
        schedule, time = self._settings.schedule, _clock.now(self._zoned_clock)
        if not (schedule and time):
            return self._settings.brightness
        level = schedule[-1][1]  # yesterday's last
        for start, later in schedule:
            if start <= 60 * time[3] + time[4]:
                level = later
        return level

    def _wanted(self) -> float:
        if self.choice != "auto":
            return 0 if isinstance(self.choice, str) else self.choice
        ceiling, sensor = self._ceiling(), self._settings.sensor
        if not sensor or self._daylight == 1 or ceiling <= sensor.minimum:
            return ceiling
        from stpsign._app_api import from_lightness, to_lightness

        low, high = to_lightness(sensor.minimum), to_lightness(ceiling)
        return min(ceiling, from_lightness(low + (high - low) * self._daylight))
