"""Signs on a network, as the PC sees them."""

from stpsign_host.remote._common import printable

__all__ = ["printable"]
