"""Rockets that climb and burst, and sparks that slow down, sink and fade."""

import micropython

from .pattern import COMMON

if False:  # for types only
    from viper import ptr8, uint


def tables(width: int, height: int) -> bytearray:
    return COMMON


@micropython.viper
def fireworks(x: int, shades: ptr8, tables: ptr8, width: int, height: int, time: int):  # type: ignore[no-untyped-def]
    size = height if height < width else width
    size = size if size > 12 else 12
    rockets = 1 + width // (12 + (size >> 1))
    trail = 3 if size > 24 else 1
    rays = 8 + (size >> 2) * 3
    for rocket in range(rockets):
        clock = (time >> 3) + rocket * 159  # a rocket takes 256 of these
        luck = tables[256 + (tables[256 + (rocket & 255)] + (clock >> 8) & 255)]
        middle = (rocket * 192 + luck) * width // (rockets * 192 + 64)
        top = (64 + (tables[256 + luck] >> 2)) * height >> 8
        hue = luck % 6 << 4
        age = (clock & 255) - 48
        if age < 0:
            y = top + (height - top) * age * age // 2304
            for behind in range(3):
                if y + behind < height:
                    shades[(y + behind) * width + middle] = hue | 12 - 3 * behind
            continue
        light = 15 if age < 96 else 15 - (age - 96 >> 3)
        for behind in range(trail, -1, -1):  # the head last, so that it lies on top
            when = age - behind * (6 + (age >> 3))
            shade = light - 3 * behind
            if when < 0 or shade < 1:
                continue
            reach = size * (96 + (luck >> 3 & 31)) * when // (when + 48)
            sunk = top * 32768 + size * when * when // 6 + 16384
            for ray in range(rays):
                angle = (ray << 8) // rays + luck
                far = reach if ray & 1 else reach * 5 >> 3
                x = middle + ((tables[angle & 255] - 128) * far * 3 + 32768 >> 16)
                y = sunk + ((tables[angle + 64 & 255] - 128) * far * 3 >> 1) >> 15
                if uint(x) < uint(width) and uint(y) < uint(height):
                    shades[y * width + x] = (hue if ray & 1 else hue + 16) | shade


draw = fireworks
