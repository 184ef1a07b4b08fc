"""The emulated Pico, a real broker and the benchmarks. They are not in the wheel."""
