"""Keeps PIO and DMA up with the pins' time, going from one instruction to the next."""

from collections import deque
from collections.abc import Callable
from functools import partial
from struct import Struct
from typing import Any

from stpsign_host.shim._clock import Clock
from stpsign_host.shim._gpio import Gpio
from stpsign_host.shim._rp2.fabric import Fabric
from stpsign_host.shim._rp2.loops import BitLoop, Countdown, find_loops
from stpsign_host.shim._rp2.pio_block import CYCLE, TXF, PioBlock

_Runner = tuple[Any, PioBlock, list[Countdown | BitLoop | None]]
_ENDLESS_TRANSFERS = 1_000_000
_WORD = Struct(">I")


class Stepper:
    """In each cycle the machines that are due step in order, and then DMA does all it can."""

    def __init__(
        self, clock: Clock, gpio: Gpio, fabric: Fabric, blocks: list[PioBlock], cycle_ns: float
    ) -> None:
        self._clock, self._gpio, self._fabric, self._blocks = clock, gpio, fabric, blocks
        self._cycle, self._cycle_ns, self._running_origin_ns = 0, cycle_ns, clock.running_ns
        self._runners: list[_Runner] | None = []
        self._live: list[PioBlock] = []
        self.clock_by_clock = False
        # Words that StateMachine.put() is writing as fast as the machine takes them.
        self.feeds: dict[Any, deque[int]] = {}

    @property
    def _origin_ns(self) -> float:
        """The pins' time at cycle 0, had the clock always run as it does now."""
        return self._running_origin_ns + self._clock.stopped_ns

    def set_cycle_ns(self, cycle_ns: float) -> None:
        self.synchronise()
        self._running_origin_ns = self._clock.running_ns - self._cycle * cycle_ns
        self._cycle_ns = cycle_ns

    def synchronise(self) -> None:
        """Call before the CPU touches a block."""
        self._set_cycle(self._cycle_at(self._clock.now), self._blocks)

    def await_clock_edge(self) -> None:
        """Synchronise on a clock edge: a FIFO write between two would cut a delay short."""
        self._clock.advance((self._origin_ns - self._clock.now) % self._cycle_ns)
        self.synchronise()

    def reconfigured(self) -> None:
        """Call after the CPU has changed a block."""
        self._runners = None
        self._clock.catch_up = self._catch_up
        self.settle()

    def settle(self) -> None:
        """Call after the CPU has touched a FIFO or DMA."""
        self._transfer()
        self._publish(self._blocks, self._clock.now)

    def _cycle_at(self, time_ns: float) -> int:
        return int((time_ns - self._origin_ns) // self._cycle_ns)

    def _set_cycle(self, cycle: int, blocks: list[PioBlock]) -> None:
        self._cycle = cycle
        for block in blocks:
            block.model.cycle_fp = cycle * CYCLE

    def _transfer(self) -> None:
        for machine, words in self.feeds.items():
            while words and not machine.tx_fifo.full:
                machine.write_fifo(words.popleft())
        transfers = self._fabric.transfers
        for _ in range(_ENDLESS_TRANSFERS):
            if not transfers:
                return
            transfers.popleft().run()
        raise NotImplementedError("DMA takes no time in the shim, so it cannot loop unpaced")

    def _can_feed(self) -> bool:
        return any(words and not machine.tx_fifo.full for machine, words in self.feeds.items())

    def _refill(self, machine: Any, stream: Callable[[int], bytes]) -> None:
        dma, fifo = self._fabric.dma, machine.tx_fifo
        if not self.feeds:
            for (word,) in _WORD.iter_unpack(stream(fifo.depth - fifo.item_count)):
                fifo.push(word)
        if fifo.full:
            dma.clear_dreq(machine.dreq_tx)
        else:
            dma.set_dreq(machine.dreq_tx)
            self._transfer()

    def _publish(self, blocks: list[PioBlock], time_ns: float) -> None:
        for block in blocks:
            model, driver = block.model, block.driver
            if model.pin_values != driver.values or model.pin_directions != driver.enables:
                driver.values, driver.enables = model.pin_values, model.pin_directions
                self._gpio.update(driver, time_ns)

    def _catch_up(self, time_ns: float) -> None:
        if self._runners is None:
            self._runners = [
                (machine, block, find_loops(machine, block.model.instructions))
                for block in self._blocks
                for machine in block.machines
                if machine.enabled
            ]
            self._live = list({block: None for _, block, _ in self._runners})
        if not self._runners:
            self._clock.catch_up = None
            return
        for machine, _, _ in self._runners:
            machine.check_wait()  # a pin that it waits for may have changed
        last = self._cycle_at(time_ns)
        if self.clock_by_clock:
            self._run_every_cycle(last)
        else:
            self._run_every_event(self._runners, last)
        self._set_cycle(last, self._live)
        self._gpio.flush(time_ns)

    def _run_every_cycle(self, last: int) -> None:
        """The reference: the model's own stepping."""
        for cycle in range(self._cycle + 1, last + 1):
            for block in self._live:
                block.model.advance(1)
            self._transfer()
            self._publish(self._live, self._origin_ns + cycle * self._cycle_ns)

    def _run_every_event(self, runners: list[_Runner], last: int) -> None:
        live, transfers, feeds = self._live, self._fabric.transfers, self.feeds
        origin_ns, cycle_ns, update = self._origin_ns, self._cycle_ns, self._gpio.update
        outputs = [(block.model, block.driver) for block in live]
        cycle, time_ns = self._cycle, origin_ns + self._cycle * self._cycle_ns
        while True:
            due, runner = last + 1, None
            for each in runners:
                machine = each[0]
                if not machine.waiting and (at := (machine.next_due_fp + CYCLE - 1) // CYCLE) < due:
                    due, runner = at, each
            if due > cycle:
                if transfers or (feeds and self._can_feed()):
                    self._transfer()
                    continue
                # `_publish` and `_set_cycle`, written out: this loop is most of a simulation.
                for model, driver in outputs:
                    if model.pin_values != driver.values or model.pin_directions != driver.enables:
                        driver.values, driver.enables = model.pin_values, model.pin_directions
                        update(driver, time_ns)
                    if runner:
                        model.cycle_fp = due * CYCLE
                cycle, time_ns = due, origin_ns + due * cycle_ns
                if runner:
                    self._cycle = cycle
            if not runner:
                return
            machine, block, loops = runner
            address = machine.pc
            loop = loops[address]
            if not loop:
                machine.step()
            elif isinstance(loop, Countdown):
                machine.step()
                if machine.pc == address:
                    loop.skip(machine, last)
            elif transfers or not self._play(loop, machine, block, last - cycle, time_ns):
                machine.step()

    def _play(
        self, loop: BitLoop, machine: Any, block: PioBlock, cycles: int, time_ns: float
    ) -> bool:
        self._publish(self._live, time_ns)
        unconnected = loop.data_mask & ~block.driver.pads
        if not self._gpio.can_play(block.driver, loop.mask & ~unconnected, time_ns):
            return False
        fifo = block.address + TXF + 4 * machine.index
        stream = partial(self._fabric.dma.take_words, machine.dreq_tx, fifo)
        train = loop.run(machine, cycles, time_ns, self._cycle_ns, self._refill, stream)
        if train:
            self._gpio.play(block.driver, train)
            block.model.pin_values = block.model.pin_values & ~loop.mask | (
                block.driver.values & loop.mask
            )
        return bool(train)
