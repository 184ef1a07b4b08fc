"""Whether a folder's files fit in the board's flash, beside the code."""

from stpsign_host.check._rules import Findings
from stpsign_host.flash_image import SECTOR_BYTES, smaller_assets, used_bytes
from stpsign_host.profiles import Profile

_BLOCK_LINK_BYTES = 8  # littlefs's, on average
_BOOKKEEPING_BLOCKS = 6  # the sign's folder, the list of deployed files, and the log


def flash(profile: Profile, files: dict[str, bytes], code: dict[str, bytes]) -> Findings:
    blocks = sum(-(-len(data) // (SECTOR_BYTES - _BLOCK_LINK_BYTES)) for data in files.values())
    used = used_bytes(code) + (blocks + _BOOKKEEPING_BLOCKS) * SECTOR_BYTES
    if (excess := used // 1024 - profile.flash_kib) > 0:
        yield (
            "warning" if profile.flash_varies else "error",
            f"the files are about {excess} KiB too large for the {profile.title}'s flash"
            f"{', if it has 4 MB' if profile.flash_varies else ''}: {smaller_assets(files)}",
        )
