"""What a board with a network.json needs besides."""

import gzip

from stpsign_host.resources import FIRMWARE


def page() -> bytes:
    """The phone page as the sign serves it. The same source always gives the same bytes."""
    return gzip.compress((FIRMWARE / "signapp/net/page.html").read_bytes(), mtime=0)
