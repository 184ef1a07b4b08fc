"""A sign folder as the files that the firmware plays."""

import json
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stpsign._plan.host import KeyedValueError, shapes_of, show_file
from stpsign_host import shim
from stpsign_host.check import Design
from stpsign_host.convert import arranged_message, composed, warning_log
from stpsign_host.convert.day_names import FIELDS, arranged_names
from stpsign_host.convert.program import find_program, program_files
from stpsign_host.convert.time_zones import rule_for
from stpsign_host.folder import (
    Document,
    SignFolder,
    find_optional,
    find_sign,
    load_folder,
    local_rule,
    target_of,
    tidy_settings,
)
from stpsign_host.folder.network import NETWORK_FILE, NetworkFile
from stpsign_host.folder.network_files import page

if TYPE_CHECKING:
    from signapp._settings import Settings

_SETTINGS_FILE = "settings.json"
# The note for boot.py is trusted while the start of sign.json is unchanged, so these go first.
_FIRST_KEYS = ("format", "board", "chip", "module", "oe_active", "pins")


def board_files(
    folder: SignFolder, text: str | None = None, network: NetworkFile | None = None
) -> dict[str, bytes]:
    """The folder in the board's form, by file name. `text` becomes its message.

    Without `network`, the sign plays with its radio off.
    """
    shim.install()
    from signapp import _dark
    from signapp.net.config import PAGE

    design = Design(folder.config)
    first = {key: folder.config[key] for key in _FIRST_KEYS if key in folder.config}
    files = {"sign.json": json_file(first | folder.config), **folder.assets}
    files[_dark.NAME] = _dark.note(design.chip, design.wiring.pins, files["sign.json"])
    if folder.show is not None:
        files["show.json"] = json_file(folder.show)
    settings, program = _settings_and_program(folder)
    if network:
        files |= {NETWORK_FILE: json_file(network.content), PAGE: page()}
        # A time server gives UTC, and after a power cut nothing else tells the sign where it is.
        if network.network.ntp and not (settings or {}).get("timezone"):
            settings = (settings or {"format": 1}) | {"timezone": local_rule()}
    if settings is not None:
        files |= {_SETTINGS_FILE: json_file(settings), **program}
    if text is not None:
        target = target_of(design.canvas, design.layout.colours)
        text, direction = arranged_message(folder.show, folder.assets, target, composed(text))
        files["message.json"] = message_file(text, bool(design.canvas.digits), direction)
    return files


def load_with_names(path: str | Path, text: str | None = None, characters: str = "") -> SignFolder:
    """As `load_folder`, with fonts that also keep the day and month names of settings.json."""
    # The same faults are met again, and reported, in their turn.
    with suppress(ValueError, OSError, TypeError, AttributeError), warning_log.collected():
        if file := find_optional(find_sign(Path(path)).parent, _SETTINGS_FILE):
            config = tidy_settings("the file", Document(file).value)
            characters += "".join(f"\n{name}" for key in FIELDS for name in config.get(key) or ())
    return load_folder(path, text, characters)


def read_settings(folder: SignFolder) -> dict[str, Any] | None:
    """The folder's settings.json in the board's form, if it has one. Its program is checked too."""
    return _settings_and_program(folder)[0]


def _settings_and_program(folder: SignFolder) -> tuple[dict[str, Any] | None, dict[str, bytes]]:
    shim.install()
    from signapp._settings import checked

    path = find_optional(folder.path, _SETTINGS_FILE)
    if path is None:
        return None, {}
    document, program = Document(path), None
    with document.blamed():
        config = tidy_settings("the file", document.value)
        if isinstance(config, dict):
            if config.get("timezone") is not None:
                config["timezone"] = rule_for(config["timezone"])
            if isinstance(config.get("program"), str):
                program = find_program(folder.path, config["program"])
                config["program"] = program.name
        design = Design(folder.config)
        _check_pins(checked(config, design.wiring.pins, document.name), folder)
    for key in FIELDS:
        if names := config.get(key):
            target = target_of(design.canvas, design.layout.colours)
            config[key] = arranged_names(key, names, folder.show, folder.assets, target)
    files = program_files(program, folder.profile.mpy_arch) if program else {}
    return {"format": 1, **config}, files


def _check_pins(settings: "Settings", folder: SignFolder) -> None:
    profile, sensor = folder.profile, settings.sensor
    if sensor and sensor.pin not in profile.adc_pins:
        fix = f"use an ADC pin of the {profile.title}: {', '.join(map(str, profile.adc_pins))}"
        raise KeyedValueError(f"sensor pin is {sensor.pin}", fix, ("sensor", "pin"))
    outputs = [gpio for gpio in profile.pins if gpio not in profile.input_only_pins]
    for key, gpio in zip(("sda", "scl"), settings.ds3231 or (), strict=False):
        if gpio not in outputs:
            fix = f"use an output of the {profile.title}: {', '.join(map(str, outputs))}"
            raise KeyedValueError(f"ds3231 {key} is {gpio}", fix, ("ds3231", key))


def message_file(text: str, on_digits: bool, direction: str | None = None) -> bytes:
    """message.json, once the board's own rules accept the text."""
    text = composed(text)
    item = {"text": text} if direction is None else {"text": text, "direction": direction}
    show_file.check_item("the message", item, {})
    if on_digits:
        shapes_of("".join(text.split()))
    return json_file({"format": 1, **item})


def json_file(content: dict[str, Any]) -> bytes:
    """A line for each key: easy to edit on the board, and small even with a large map."""
    lines = [
        f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False, separators=(',', ':'))}"
        for key, value in content.items()
    ]
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()
