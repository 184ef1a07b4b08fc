"""Kernels that visit every pixel of a picture. `viper` says what each does."""

import sys

# These bits name the native code that the port loads; 4 to 8 are the Thumb kinds.
if 4 <= getattr(sys.implementation, "_mpy", 0) >> 10 & 15 <= 8:
    from . import thumb as kernels
else:
    from . import viper as kernels  # type: ignore[no-redef]

__all__ = ["kernels"]
