"""Works out a design's figures and applies the rules."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from stpsign._plan.host import GAP_PERIODS, Schedule
from stpsign_host.check import _power, _ratings, _rules, _signals, ram_findings
from stpsign_host.check._design import Design


@dataclass
class Report:
    """A figure is None, and a list of them empty, where the sign file says too little."""

    board: str
    chip: str
    chips: int
    heap_bytes: int
    led_ma: list[float]
    dropout_v: list[float]
    output_v: list[float]
    transport: str | None = None
    clock_hz: float | None = None
    refresh_hz: float | None = None
    light: float | None = None
    ram_bytes: int | None = None
    peak_ma: float | None = None
    mean_ma: float | None = None
    chip_w: float | None = None
    package: str | None = None
    junction_c: float | None = None
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    margin: float | None = None
    network_ram_bytes: int | None = None
    spare_ram_bytes: int | None = None  # at the busiest moment
    is_compact: bool = False  # it fits only with the code in that form
    ram_shortage: str = ""  # the finding that says why it may not fit in RAM, if there is one
    visual_hz: float | None = None
    plain_light: float | None = None  # without the key visual_hz, if the sign has it


def check_sign(config: dict[str, Any]) -> Report:
    """A config that is not a valid sign file is a ValueError; a bad design is in the report."""
    design = Design(config)
    report = check_design(design)
    if report.ram_bytes:
        note_ram(report, ram_findings.sign_alone(design, report.ram_bytes))
    return report


def check_design(design: Design) -> Report:
    """All but RAM, for which a sign in a folder is judged with its show."""
    spec = design.spec
    report = Report(
        board=design.profile.name,
        chip=design.chip.name,
        chips=spec.wiring.count * spec.wiring.lanes,
        heap_bytes=design.profile.heap_bytes,
        led_ma=design.currents_ma,
        dropout_v=_power.dropout_volts(design),
        output_v=design.output_volts,
    )
    for rule in (
        _rules.pins,
        _rules.rows,
        _rules.logic_levels,
        _ratings.ratings,
        _ratings.led_supply,
    ):
        note(report, rule(design))
    try:
        schedule = design.schedule()
    except ValueError as error:
        report.errors.append(str(error))
        return report
    _add_timing(report, design, schedule)
    if spec.currents_ma:
        _add_power(report, design, schedule)
    return report


def _add_timing(report: Report, design: Design, schedule: Schedule) -> None:
    report.transport, report.clock_hz = schedule.clock.transports[0], schedule.clock.hz or None
    report.refresh_hz, report.light = schedule.refresh_hz, schedule.light
    if design.spec.engine == "pio":
        slices = schedule.slices
        report.visual_hz = slices.visual_hz if slices else GAP_PERIODS * schedule.refresh_hz
        if design.spec.visual_hz:
            with suppress(ValueError):  # only slices may fit such long pulses in a timing word
                report.plain_light = design.plain_schedule().light
    report.ram_bytes = schedule.ram_bytes
    report.margin = _signals.margin(design, schedule)
    note(report, _signals.findings(design, schedule))
    note(report, _rules.flicker(schedule.refresh_hz))


def _add_power(report: Report, design: Design, schedule: Schedule) -> None:
    load = _power.led_load(design, schedule.light)
    report.peak_ma, report.mean_ma = load.peak_ma, load.mean_ma
    report.chip_w = _power.chip_watts(design, load)
    resistances = design.sheet.thermal_resistance
    if report.chip_w is not None and resistances:
        report.package = design.package or max(resistances, key=resistances.__getitem__)
        report.junction_c = design.ambient_c + report.chip_w * resistances[report.package]
        note(report, _ratings.heat(design, report.chip_w))


def note_ram(report: Report, findings: _rules.Findings) -> None:
    found = list(findings)
    note(report, iter(found))
    report.ram_shortage = found[0][1] if found else ""


def note(report: Report, findings: _rules.Findings) -> None:
    for severity, message in findings:
        (report.errors if severity == "error" else report.warnings).append(message)
