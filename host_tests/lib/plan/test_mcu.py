"""Builds of MicroPython other than the stock ones."""

import subprocess
import sys

import pytest

from rigs import lit_pixels, pins_of, small
from stpsign import STP16DP05, Chain, Pins, Sign
from stpsign._plan.mcu import mcu_of

ARMV6M, ARMV7EMSP = 4870, 7942  # sys.implementation._mpy on a Pico and on a Pico 2


@pytest.mark.parametrize(
    ("machine", "mpy", "mcu"),
    [
        ("Interstate 75 (Pico W) with RP2040", 0, "RP2040"),
        ("Interstate 75 (Pico W)", 0, "RP2040"),
        ("Interstate 75 (Pico 2 W)", 0, "RP2350"),
        ("Interstate 75 W (RP2350)", 0, "RP2350"),
        ("Pololu Zumo 2040 Robot", ARMV6M, "RP2040"),
        ("Pimoroni Pico Plus 2", ARMV7EMSP, "RP2350"),
        ("Raspberry Pi Pico2 with RP2350-RISCV", 0, "RP2350"),
        ("Generic ESP32S3 module with Octal-SPIRAM with ESP32S3", 0, "ESP32S3"),
        ("TinyS3 with ESP32-S3-FN8", 0, "ESP32S3"),
        ("TinyWATCH S3 with ESP32-S3-PICO-1-N8R2", 0, "ESP32S3"),
        ("Arduino Nano ESP32 with ESP32S3", 0, "ESP32S3"),
        ("LOLIN_C3_MINI with ESP32-C3FH4", 0, "ESP32C3"),
        ("TinyPICO with ESP32-PICO-D4", 0, "ESP32"),
        ("A board with ESP32-WROOM-32E", 0, "ESP32"),
        ("LOLIN_S2_PICO with ESP32-S2FN4R2", 0, "ESP32S2FN4R2"),
        ("ESP32C6 module with ESP32C6", 0, "ESP32C6"),
        ("PYBv1.1 with STM32F405RG", ARMV7EMSP, "STM32F405RG"),
    ],
)
def test_the_microcontroller_is_found_by_chip_package_or_core(machine, mpy, mcu):
    assert mcu_of(machine, mpy) == mcu


@pytest.mark.parametrize("name", ["Interstate 75 (Pico W)", "Interstate 75 (Pico W) with RP2040"])
def test_a_sign_runs_on_another_makers_pico_w_and_keeps_off_its_radio(sign_rig, name):
    rig = sign_rig(small("pico_w"))
    sys.implementation._machine = name
    with pytest.raises(ValueError, match="the wireless chip"):
        Chain(STP16DP05, 1, Pins(**pins_of("pico") | {"oe": 25}))
    sign = Sign.from_config(rig.config)
    sign.pixel(3, 1, 255)
    sign.show()
    assert lit_pixels(rig) == [(3, 1)]


def test_the_engine_and_its_frames_follow_the_running_board_not_the_named_one(sign_rig):
    pins = {"sdi": [2, 6], "clk": 10, "le": 11, "oe": 12, "rows": [8]}
    rig = sign_rig(small(width=16, pins=pins))
    sign = Sign.from_config(rig.config | {"board": "esp32"})
    sign.pixel(3, 3, 255)
    sign.show()
    assert lit_pixels(rig) == [(3, 3)]


def test_an_old_micropython_is_refused_at_import():
    script = "import sys; sys.implementation.version = (1, 26, 1, ''); import stpsign"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "needs MicroPython 1.27 or later" in result.stderr
