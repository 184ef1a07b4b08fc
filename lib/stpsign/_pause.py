"""`with sign.paused():`, inside which the board may sleep or change its frequency."""

from ._imports import TemporaryImports
from ._ports.output import owners

if False:  # for types only
    from ._ports.output import Output
    from ._records import Spec


class Pause:
    """`spec` is None for a Chain."""

    def __init__(self, output: "Output", spec: "Spec | None") -> None:
        self._output, self._spec, self._port = output, spec, output.gpios

    def __enter__(self) -> None:
        self._is_nested = self._output.paused
        self._cpu_hz = self._port.cpu_hz()
        try:
            self._output.pause(True)
        except BaseException:
            self._output.pause(self._is_nested)
            raise

    def __exit__(self, *_exception: object) -> None:
        if self._is_nested or self._output not in owners:
            return
        # Only PIO counts the CPU's cycles.
        if self._port.mcu.startswith("RP2") and self._port.cpu_hz() != self._cpu_hz:
            try:
                self._plan_again(self._port.cpu_hz())
            except BaseException:
                self._output.close()  # its old timing could break the chips' limits
                raise
        self._output.pause(False)

    def _plan_again(self, cpu_hz: int) -> None:
        with TemporaryImports("stpsign._plan"):
            from ._plan.chain import plan_clock
            from ._plan.schedule import plan_schedule

            retime = self._output.retime  # type: ignore[attr-defined]
            if self._spec and self._spec.engine != "latched":
                retime(plan_schedule(self._spec, cpu_hz, getattr(self._output, "sub_frames", 1)))
            else:
                retime(plan_clock(self._output.wiring, self._port.mcu, cpu_hz))
