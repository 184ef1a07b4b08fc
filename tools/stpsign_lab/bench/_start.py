"""What a user waits for: the first light after power-on, and answers at the REPL."""

from collections.abc import Iterator

from stpsign_host import flash_image
from stpsign_host.board.contents import code_files, sign_files, with_record
from stpsign_host.folder import load_folder
from stpsign_host.resources import BOARDS
from stpsign_host.sim import Panel
from stpsign_lab.bench._method import Figure
from stpsign_lab.pico import Pico, library_files

_PICO_W_KIB = 848
# The self-test's flashes come before the show, and are far shorter than this.
_VISIBLE_SHARE = 0.02


def power_on() -> Iterator[Figure]:
    folder = load_folder(BOARDS / "ticker")
    files = sign_files(folder)
    files = with_record(code_files(folder.profile, files) | files)
    no_assets = {path: data for path, data in files.items() if not path.endswith((".stf", ".sti"))}
    left_kib = _PICO_W_KIB - flash_image.used_bytes(no_assets) // 1024
    yield Figure("flash left for assets on a Pico W", left_kib, "KiB", at_least=500)

    panel = Panel(folder.config)
    pico = Pico(panel, files)
    while pico.now_ns < 5e9:
        mark = panel.mark(pico.now_ns)
        pico.run(10)
        if panel.exposure(mark, pico.now_ns).pixels.max() > _VISIBLE_SHARE:
            break
    yield Figure("ticker: from power-on to its show", pico.now_ns / 1e9, "s", at_most=1.2)


def repl() -> Iterator[Figure]:
    for name, typed, ending in (
        ("dir(stpsign)", "dir(stpsign)\r", "]"),
        ("Tab after stpsign.", "stpsign.\t", ">>> "),
        ("from stpsign import *", "from stpsign import *\r", ">>> "),
    ):
        pico = Pico(files=library_files())
        pico.exec("import stpsign")
        pico.write(b"\x02")
        pico.run_until(">>> ")
        start_ns = pico.now_ns
        pico.write(typed.encode())
        pico.run_until(ending)
        yield Figure(name, (pico.now_ns - start_ns) / 1e9, "s", at_most=1.5)
