"""One record for each board. The library, the PC's tools and the shim all read it.

    like              the board whose record this one changes
    title, build      its name for people, and in `sys.implementation._machine`
    mcu, mpy_arch     its microcontroller, and what mpy-cross calls that core
    cpu_hz            at start
    heap_bytes        free at start, without PSRAM
    psram_bytes       fitted to every such board
    flash_kib         its file system; with `flash_varies`, on the usual 4 MB
    has_radio         Wi-Fi
    pins              the GPIOs that a sign may use. Among them:
      input_only_pins, adc_pins, strapping_pins (read at reset), console_pins,
      psram_pins (taken on those modules that have PSRAM)
    default_pins      for a sign that gives none. Rows, then several SDI, are taken from `spare`
    hub75_pins        of its HUB75 connector, or of the usual adapter
    two_chain_pins    for two chains of HUB75 modules

A record is JSON text, since MicroPython would keep each name in a dict or a call for good.
"""

import json

from . import const

if False:  # for types only
    from .keys import Json

DEFAULT_BOARD = "pico"

_RECORDS = const(
    (
        (
            "pico",
            """{
"title": "Raspberry Pi Pico", "build": "Raspberry Pi Pico", "mcu": "RP2040", "mpy_arch": "armv6m",
"cpu_hz": 125000000, "heap_bytes": 245000, "flash_kib": 1408,
"pins": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22,
  26, 27, 28],
"adc_pins": [26, 27, 28],
"default_pins": {"sdi": 3, "clk": 2, "le": 4, "oe": 5, "sdo": 0,
  "spare": [8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22]},
"hub75_pins": {"sdi": [0, 1, 2, 3, 4, 5], "rows": [6, 7, 8, 9, 10], "clk": 11, "le": 12, "oe": 13},
"two_chain_pins": {"sdi": [0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13], "rows": [14, 15, 16, 17, 18],
  "clk": 19, "le": 20, "oe": 21}
}""",
        ),
        (
            "pico_w",
            """{
"like": "pico", "title": "Raspberry Pi Pico W", "build": "Raspberry Pi Pico W",
"heap_bytes": 205000, "flash_kib": 848, "has_radio": true
}""",
        ),
        (
            "pico2",
            """{
"like": "pico", "title": "Raspberry Pi Pico 2", "build": "Raspberry Pi Pico2", "mcu": "RP2350",
"mpy_arch": "armv7emsp", "cpu_hz": 150000000, "heap_bytes": 496000, "flash_kib": 3072
}""",
        ),
        (
            "pico2_w",
            """{
"like": "pico2", "title": "Raspberry Pi Pico 2 W", "build": "Raspberry Pi Pico 2 W",
"heap_bytes": 445000, "flash_kib": 2560, "has_radio": true
}""",
        ),
        (
            "esp32",
            """{
"title": "ESP32", "build": "Generic ESP32 module", "mcu": "ESP32", "mpy_arch": "xtensawin",
"cpu_hz": 160000000, "heap_bytes": 165000, "flash_kib": 2048, "flash_varies": true,
"has_radio": true,
"pins": [0, 2, 4, 5, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27,
  32, 33, 34, 35, 36, 39],
"input_only_pins": [34, 35, 36, 39], "adc_pins": [32, 33, 34, 35, 36, 39],
"strapping_pins": [0, 2, 5, 12, 15], "psram_pins": [16, 17],
"default_pins": {"sdi": 23, "clk": 18, "le": 4, "oe": 22, "sdo": 19,
  "spare": [25, 26, 27, 32, 33, 13, 14, 16, 17, 21, 23]}
}""",
        ),
        (
            "esp32s3",
            """{
"title": "ESP32-S3", "build": "Generic ESP32S3 module", "mcu": "ESP32S3", "mpy_arch": "xtensawin",
"cpu_hz": 160000000, "heap_bytes": 170000, "flash_kib": 2048, "flash_varies": true,
"has_radio": true,
"pins": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 21,
  33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 45, 46, 47, 48],
"adc_pins": [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
"strapping_pins": [0, 3, 45, 46], "psram_pins": [33, 34, 35, 36, 37],
"default_pins": {"sdi": 11, "clk": 12, "le": 10, "oe": 14, "sdo": 13,
  "spare": [4, 5, 6, 7, 15, 16, 17, 18, 8, 9, 21]}
}""",
        ),
        (
            "esp32c3",
            """{
"title": "ESP32-C3", "build": "ESP32C3 module", "mcu": "ESP32C3", "mpy_arch": "rv32imc",
"cpu_hz": 160000000, "heap_bytes": 165000, "flash_kib": 2048, "flash_varies": true,
"has_radio": true,
"pins": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 20, 21],
"adc_pins": [0, 1, 2, 3, 4], "strapping_pins": [2, 8, 9], "console_pins": [20, 21],
"default_pins": {"sdi": 7, "clk": 6, "le": 10, "oe": 4, "sdo": 5, "spare": [0, 1, 3, 2, 8]}
}""",
        ),
        # Its connector's pins are buffered to 5 V, so other signs default to its header. GPIO 3
        # is read at reset only after an eFuse is burnt, and the board itself suits GPIO 45.
        (
            "matrixportal_s3",
            """{
"like": "esp32s3", "title": "Adafruit MatrixPortal S3",
"psram_bytes": 2097152, "flash_kib": 6144, "flash_varies": false,
"pins": [2, 3, 5, 8, 9, 10, 11, 12, 14, 16, 17, 18, 21, 35, 36, 37, 38, 39, 40, 41, 42, 45, 47, 48],
"adc_pins": [3, 5, 8, 9, 10], "strapping_pins": [], "psram_pins": [],
"default_pins": {"sdi": 11, "clk": 12, "le": 10, "oe": 9, "spare": [8, 18, 3]},
"hub75_pins": {"sdi": [42, 41, 40, 38, 39, 37], "rows": [45, 36, 48, 35, 21],
  "clk": 2, "le": 47, "oe": 14}
}""",
        ),
    )
)
BOARDS = [name for name, _ in _RECORDS]


def board_record(name: str) -> "Json":
    """With all that it takes from the board that it is like."""
    changes: "Json" = json.loads(_RECORDS[BOARDS.index(name)][1])
    record = board_record(changes.pop("like")) if "like" in changes else {}
    record.update(changes)
    return record
