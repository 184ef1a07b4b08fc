"""What MicroPython's stock build makes of each microcontroller. A board's own facts are in its
profile."""

from dataclasses import dataclass

_YEAR_2000 = 946684800
_YEAR_2021 = 1609459200


@dataclass(frozen=True)
class Personality:
    gpios: tuple[int, ...] = tuple(range(30))
    epoch: int = 0  # in Unix time, like `rtc_start`
    rtc_start: int = _YEAR_2021


def _esp32(*gpios: int) -> Personality:
    return Personality(gpios, _YEAR_2000, _YEAR_2000)


PERSONALITIES = {
    "RP2040": Personality(),
    "RP2350": Personality(),
    "ESP32": _esp32(*range(24), 25, 26, 27, *range(32, 40)),
    "ESP32S3": _esp32(*range(22), *range(33, 49)),
    "ESP32C3": _esp32(*range(14), 20, 21),
}
