# Freezes the library and the application into an RP2 build; manifest_esp32.py is for an ESP32.
# boot.py and main.py stay files, because frozen ones would hide a user's own.
# ruff: noqa: F821
from importlib.util import find_spec
from pathlib import Path

options.defaults(port="rp2")

try:
    include("$(BOARD_DIR)/manifest.py")
except Exception as error:
    if not isinstance(error.__cause__ or error.__context__, FileNotFoundError):
        raise
    include("$(PORT_DIR)/boards/manifest.py")

library = Path("../lib/stpsign")
other_port = ("_ports/esp32", "_plan/esp32")
if options.port == "esp32":
    other_port = ("_ports/rp2", "_plan/rp2", "_packer/thumb", "_pixels/thumb")
names = []
for path in sorted(library.rglob("*.py")):
    name = path.relative_to(library).as_posix()
    if not name.startswith(other_port) and path.stem not in ("host", "interfaces"):
        names.append(name)

package("stpsign", files=names, base_path="../lib")
package("signapp")
module("signboot.py")

# From its installed package. If this Python lacks it, the board uses the file that deploy copies.
if microdot := find_spec("microdot"):
    module("microdot.py", base_path=str(Path(microdot.origin).parent))
