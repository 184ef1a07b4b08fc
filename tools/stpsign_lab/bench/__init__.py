"""Measures every figure in docs/performance.md: `python -m stpsign_lab.bench [GROUP...]`."""
