"""Bought modules, and how a sign file's keys lie over their records."""

from collections.abc import Mapping
from typing import Any

Config = Mapping[str, Any]


def _hub75(width: int, height: int, scan: int, **layout: int) -> Config:
    """R1 G1 B1 feed the upper half, and R2 G2 B2 the lower."""
    size = {"width": width, "height": height, "scan": scan}
    return {**size, "lanes": 6, "colours": "rgb", "layout": layout}


def _hub08(height: int, **colours: str) -> Config:
    """R1 and G1 feed the upper 16 rows, and R2 and G2 the lower."""
    lanes = height // 16 * (2 if colours else 1)
    size = {"width": 64, "height": height, "scan": 16}
    return {**size, "lanes": lanes, **colours, "data_active": "low", "clock_hz": 4_000_000}


_HUB75_SIZES = (32, 16), (32, 32), (64, 32), (64, 64)
_RECORDS: dict[str, Config] = {
    **{f"hub75-{w}x{h}": _hub75(w, h, h // 2) for w, h in _HUB75_SIZES},
    "hub75-128x64": _hub75(128, 64, 32),
    **{f"hub75-{w}x{h}-s{h // 4}": _hub75(w, h, h // 4, zigzag=8) for w, h in _HUB75_SIZES},
    "p10": {
        "width": 32,
        "height": 16,
        "scan": 4,
        "lanes": 1,
        "data_active": "low",
        "oe_active": "high",
        "layout": {"zigzag": 8},
        "clock_hz": 4_000_000,
    },
    **{f"hub08-64x{h}": _hub08(h) for h in (16, 32)},
    **{f"hub08-64x{h}-rg": _hub08(h, colours="rg") for h in (16, 32)},
}


def with_module(config: Config) -> Config:
    """The sign file, with its module's keys wherever it has none of its own."""
    if "module" not in config:
        return config
    record = config["module"]
    if not isinstance(record, Mapping):
        if record not in _RECORDS:
            raise ValueError(f"there is no simulated {record}: use {', '.join(_RECORDS)}")
        record = _RECORDS[record]
    size = [record["width"], record["height"]]
    merged = _over({"chip": "unknown", "colour_by": "lane", "layout": {"panel": size}}, record)
    merged = _over(merged, config)
    width, height = _as_mounted(merged["layout"]["panel"], merged)
    return merged | {"width": config.get("width", width), "height": config.get("height", height)}


def as_built(config: Config, actual: Config) -> Config:
    """The sign file that would describe the hardware truly.

    Unless `actual` names a module, its size is one module's, and the sign has as many as before.
    """
    built = _over(config, actual)
    built["pins"] = {**config.get("pins", {}), **actual.get("pins", {})}
    if "module" in config and "module" not in actual and {"width", "height"} & set(actual):
        believed = with_module(config)
        old = believed["layout"]["panel"]
        new = [actual.get("width", old[0]), actual.get("height", old[1])]
        built["layout"]["panel"] = new
        sides = zip(_as_mounted(old, believed), _as_mounted(new, believed), strict=True)
        for key, (was, now) in zip(("width", "height"), sides, strict=True):
            built[key] = believed[key] // was * now
    return built


def _as_mounted(size: list[int], config: Config) -> list[int]:
    return size[::-1] if config["layout"].get("rotate", 0) % 180 else size


def _over(below: Config, above: Config) -> dict[str, Any]:
    return {**below, **above, "layout": {**below.get("layout", {}), **above.get("layout", {})}}
