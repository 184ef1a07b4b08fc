"""A Chain of 256 channels."""

from collections.abc import Iterator

from stpsign_host.sim import Panel
from stpsign_lab.bench._method import Figure, boot, measure

_PINS = {"sdi": 3, "clk": 2, "le": 4, "oe": 5, "sdo": 0}


def figures() -> Iterator[Figure]:
    panel = Panel.for_chain("STP16DP05", 16, _PINS)
    pico = boot(panel)
    heap = pico.exec(f"""
        before = heap()
        from stpsign import Chain, Pins, STP16DP05
        chain = Chain(STP16DP05, 16, Pins(**{_PINS}))
        print(heap() - before)
    """)
    yield Figure("Chain: import and one chain", int(heap), "B of heap", at_most=26 * 1024)
    for transport, limit in (("pio", 60), ("spi", None), ("gpio", 300)):
        pico.exec(f"""
            chain = Chain(STP16DP05, 16, Pins(**{_PINS}), transport={transport!r})
            for channel in range(0, 256, 3):
                chain[channel] = 1
        """)
        microseconds, allocated = measure(pico, "chain.show")
        if panel.latched != list(range(0, 256, 3)):
            raise RuntimeError(f"the chips hold the wrong picture after {transport}")
        yield Figure(f"Chain.show(), 256 bits, {transport}", microseconds, "µs", at_most=limit)
        yield Figure("  allocated", allocated, "B", at_most=0)
    yield Figure("Chain: timing violations", len(panel.violations), "", at_most=0)
