"""The fields of each record. A stub, so they cost a board nothing."""

from array import array
from typing import Literal, TypeAlias

from typing_extensions import dataclass_transform

from ._chip import Chip
from ._pins import Pins

FULL: int
Engine: TypeAlias = Literal["latched", "pio", "timer"]

@dataclass_transform(kw_only_default=True, frozen_default=True)
class _Record: ...

class ChipOptions(_Record):
    """The fields of a Wiring that a chip's options decide."""

    order: bytes
    straps: dict[str, int]
    balance: list[float]
    hot_level: int

class Wiring(_Record):
    """The chips and their pins.

    A frame is bytes in the order they are sent, high bit first. Each clock takes `width` bits.
    """

    chip: Chip
    count: int  # chips a lane
    pins: Pins
    transport: str  # as asked for
    lanes: int
    width: int
    lane_bits: bytes  # for each SDI pin, its bit of those, counted from the last
    channels: int
    clocks: int
    size: int  # bytes a frame
    vdd: float
    limit_ns: int  # the shortest period of CLK that the chips take
    period_ns: int  # the same, or longer if the user asks
    drive_ma: int  # of the signal pads; 0 for the port's choice
    order: bytes  # each output's place in its shift register, counted from SDI
    straps: dict[str, int]  # the resting level of each extra output pin
    balance: list[float]  # each OE pin's time, as a share of the longest
    hot_level: int  # the most brightness while TF is low

    def bit(self, channel: int) -> int: ...

class Clock(_Record):
    """How one microcontroller sends the bits."""

    transports: tuple[str, ...]  # to try, best first
    hz: float  # of CLK on the first of them; 0 on GPIO, where the CPU sets the pace
    # On PIO: a whole divider, and the cycles that CLK spends low and high.
    divider: int
    low: int
    high: int

class Rows(_Record):
    """A step is the levels of the row pins: bit n is the nth pin listed."""

    scan: int
    gpios: tuple[int, ...]
    dead_time_ns: int
    rest: int  # the step that selects no row, if the wiring has one
    clear: tuple[int, ...]  # played once a row, these empty a row shift register
    steps: list[tuple[int, ...]]  # for each row, those that move to it from the row before

class Canvas(_Record):
    """The picture. The packer's source has a bit a pixel with padded lines, or a byte a channel."""

    width: int
    height: int
    digits: int
    colours: int
    depth: int
    gamma: str | float
    is_mono: bool
    stride: int  # source indexes a line
    source_bytes: int

class ScanPattern(_Record):
    """The order of one module's LEDs on the wire."""

    lines: list[tuple[int, int, int, int, int, int, int]]  # as `_plan.modules.Line`
    positions: int  # in each band
    rows_repeat: bool  # each scan row is the first one moved down

class Spec(_Record):
    """A sign as its file describes it, on one microcontroller."""

    board: str  # as named, or empty
    mcu: str
    engine: Engine  # "latched" is for a sign that `is_static`
    wiring: Wiring
    rows: Rows
    canvas: Canvas
    is_static: bool
    is_module: bool
    refresh_hz: float  # as asked for, or 0
    visual_hz: float  # the same
    currents_ma: list[float]  # of a lit LED of each colour of the canvas; 0 for one not fitted
    mean_ma: list[float]  # the same over a pass, if it were lit for all of its row's time
    budget_ma: float
    packs_rgb565: bool  # straight from the canvas, with no source of a byte a channel
    buffer_bytes: int  # the heap that the canvas and the packer take

class Ticks(_Record):
    """The OE times of a refresh, in ticks of whatever counts them.

    Plane k is lit for `top >> (depth - 1 - k)`, so each plane outlasts all those below it
    together, and grey is monotonic at any `top`.
    """

    divider: int  # source clocks a tick
    top: int
    shortest: int
    dead: int  # dark, after a row changes
    off: int  # on PIO: dark, before a row changes
    gap: int  # on PIO: added to each dark time, so that it lasts t_wEN
    row_step: int  # on PIO: between the steps of a row shift register

class PioStream(_Record):
    """What the PIO engine sends with each slot's bits, whatever the clock."""

    data_words: int
    # A stage ends the pulse of the colours that have one white balance, weakest first.
    shares: list[float]
    oe_steps: list[int]  # the OE pins' levels in each stage, then in the dark
    row_words: array[int]  # two a row, for its first word: to move to it, and to stay on it
    row_span: int  # GPIOs from the lowest row pin to the highest
    rows_cross_clk: bool  # CLK is among those, so the shifter waits while they change
    # In ticks: a row's time; how long the top plane waits for a shift; the most a row may take.
    row_ticks: int
    idle_ticks: int
    longest_row: int

class Fold(_Record):
    """The end of a cycle, which is a whole one for the planes that dim light has left."""

    times: int  # that it goes into the cycle
    first_run: int
    ticks: int  # a row's time in its mean sub-frame
    most_stretch: int  # of its sub-frames, in 256ths

class Slices(_Record):
    """A cycle of sub-frames on PIO. `Ticks.top` is then one slice, and a `PioStream`'s row is
    its time in the mean sub-frame.
    """

    count: int  # sub-frames
    visual_hz: float
    shifts: bytes  # a slice of each plane is lit for `top >> shift`
    runs: bytes  # the planes in the order that they are sent; the top one follows the second
    list_bytes: int  # at the front of a frame, for DMA
    ticks_a_us: int
    folds: list[Fold]  # by the lowest plane that is lit

class Schedule(_Record):
    """A pass of the refresh on one microcontroller. A static 1-bit sign has no pass.

    A frame has `slot_bytes` for each row and plane, with the plane's bits from `data_offset`.
    The slots lie row by row, or with `slices` plane by plane; a pass is then the whole cycle.
    """

    clock: Clock
    ticks: Ticks | None
    stream: PioStream | None
    slices: Slices | None
    slot_bytes: int
    data_offset: int
    frame_bytes: int
    ram_bytes: int  # all of the sign's buffers
    refresh_hz: float
    light: float  # a white pixel's lit time, as a share of 1/scan
    most_light: float  # its upper bound
    slot_us: int  # the longest
    pass_us: int
    tail_us: int  # from the engine taking a frame to the LEDs being done with the one before

class Packing(_Record):
    """What a kernel works from. `_packer` describes them."""

    table: array[int]
    is_wide: bool  # its entries have 32 bits, not 16
    recipes: list[array[int]]  # one for each eight planes

class Tables(_Record):
    channels: Packing
    pixels: Packing | None  # if the Spec `packs_rgb565`
    padded_bytes: int  # the source, and after it zeros for the outputs that light nothing
    weights: array[int]  # the load of each value of each colour; empty without a budget
    allowed_load: int

class SignPlan(_Record):
    """All that a Sign is built from."""

    spec: Spec
    schedule: Schedule
    tables: Tables
    too_large: MemoryError  # to raise if its buffers turn out not to fit
