"""How v0_2_0/ was made: `PYTHONPATH=host_tests python -m release.record_0_2 FOLDER`."""

import asyncio
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import PIL.Image

from stpsign_host import shim
from stpsign_host.rig import Rig

STATION = {"board": "pico_w", "chip": "STP16DP05", "width": 48, "height": 8}
SHOW = {
    "defaults": {"seconds": 1},
    "items": [
        {"template": "{bus:02d} {temp:.1f} {no}", "missing": "?"},
        {"text": ["A", {"text": "B", "colour": "red"}, {"text": "C", "blink": False}]},
        {"countdown": "2027-04-01 12:00", "pattern": "%-dd %Hh", "after": "Over"},
        {"countdown": "17:30", "pattern": "%H:%M", "when": {"dates": ["12-24..03-31"]}},
        {"text": "Bar", "when": {"days": "fri", "from": "18:00", "to": "02:00"}},
        {
            "zones": [
                {"box": [0, 0, 18, 8], "items": [{"clock": "%a"}, {"clock": "%b"}]},
                {"box": [20, 0, 28, 8], "items": [{"clock": True}]},
            ]
        },
    ],
}
SETTINGS = {
    "timezone": "Europe/Berlin",
    "days": ["Mo", "Di", "Mi", "Do", "Fr", "Sa", "So"],
    "months": [f"M{month}" for month in range(1, 13)],
    "program": "timetable.py",
}
NETWORK = {
    "name": "door",
    "token": "token-for-the-tests",
    "wifi": {"ssid": "Café", "password": "wifi-password", "country": "DE"},
    "mqtt": {
        "host": "127.0.0.1",
        "port": 1884,
        "user": "signs",
        "password": "broker-password",
        "groups": ["north", "all"],
        "discovery": True,
    },
    "ntp": "127.0.0.1",
    "ddp": True,
}
PROGRAM = {
    "timetable.py": (
        b"from buses import NEXT\nfrom weather import TEMP\n\n\nasync def main(app):\n"
        b'    app.values["bus"] = NEXT\n    app.values.set("temp", TEMP, 60)\n'
    ),
    "buses.py": b"NEXT = 4\n",
    "lib/weather.py": b"TEMP = 1.26\n",
}


def record(tree, out):
    """Runs with the release, which is in `tree`, first on the path."""
    shim.install()
    import machine

    import stpsign
    from fake_board import write_folder
    from release import stored, stored_0_2

    assert Path(stpsign.__file__).is_relative_to(tree)
    examples = out / "examples"
    for name in stored_0_2.EXAMPLES:
        shutil.copytree(tree / "boards" / name, examples / name)
    write_folder(examples / "station", STATION, show=SHOW, settings=SETTINGS, network=NETWORK)
    stored.write_files(examples / "station", PROGRAM)

    def save(name, pictures):
        (out / "pictures").mkdir(exist_ok=True)
        PIL.Image.fromarray(np.vstack(pictures)).save(out / "pictures" / f"{name}.png")

    for name in (*stored_0_2.EXAMPLES, "station"):
        files = stored.sign_folder(deployed(examples / name))
        del files["deployed.json"]
        files.pop("page.html.gz", None)
        stored.write_files(out / "deployed" / name, files)
    for name in stored_0_2.EXAMPLES:
        with Rig(examples / name) as rig:
            save(name, stored.each_items_picture(rig, out / "deployed" / name))

    os.chdir(tree)
    shutil.copytree(out / "deployed" / "station", "sign")
    os.remove("sign/network.json")
    with Rig(STATION):
        from signapp._app import App

        machine.RTC().datetime(stored_0_2.MOMENTS[0])
        app = App(stpsign.Sign.from_file("sign/sign.json"), "sign")
        commands = app.commands()
        asyncio.create_task(app.run())  # noqa: RUF006
        for id, body in stored_0_2.KEPT.items():
            commands.put_message(id, body)
        asyncio.run(asyncio.sleep(1))
        app.close()
    kept = Path("sign/kept.json").read_bytes()
    stored.write_files(out, {"kept.json": kept, ".gitattributes": b"* -text\n"})
    for number, moment in enumerate(stored_0_2.MOMENTS):
        Path("sign/kept.json").write_bytes(kept)
        with Rig(STATION) as rig:
            save(f"station-{number}", stored_0_2.firmwares_pictures(rig, moment))


def deployed(folder):
    """The flash of a blank board after `stpsign deploy`."""
    from release.released_command import V0_2_0, Release

    board = json.loads((folder / "sign.json").read_bytes())["board"]
    with tempfile.TemporaryDirectory() as tree:
        (history,) = Release(tree, V0_2_0).run(["deploy", folder], board=board)
    return {path: data for path, data in history[-1].items() if data is not None}


if __name__ == "__main__":
    if len(sys.argv) == 3:
        record(*map(Path, sys.argv[1:]))
    else:
        from release.released_command import V0_2_0, Release

        with tempfile.TemporaryDirectory() as scratch:
            path = Release(scratch, V0_2_0).path
            shutil.rmtree(Path(scratch, "host_tests", "release"))  # so that today's is found
            path.append(str(Path(__file__).parents[1]))
            command = [sys.executable, __file__, scratch, Path(sys.argv[1]).resolve()]
            subprocess.run(
                command, env=os.environ | {"PYTHONPATH": os.pathsep.join(path)}, check=True
            )
