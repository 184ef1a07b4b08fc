"""The sign on a network: HTTP and MQTT carry its commands, and DDP its pixels."""

import asyncio
import gc

from stpsign._app_api import TemporaryImports, load_json

if False:  # for types only
    from collections.abc import Callable, Coroutine

    from stpsign._app_api import Json

    from .._state import State

    Job = Callable[[], Coroutine[object, object, None]]

_HERE = "signapp.net."
# For the show's scenes, which are loaded later, and for a request.
_SPARE_BYTES = 28000

# The application's `network`. It outlasts Ctrl-C, so the PC can ask why a sign has no address.
# It is not logged: a flash write would stall the scroll.
state: "Json" = {}


def prepare(sign_state: "State") -> "Job":
    """Do all that blocks, which is loading code and starting the radio. Returns the rest."""
    state.clear()
    sign_state.network = state
    try:
        # After any fault the show gets the RAM back.
        with TemporaryImports(_HERE, "microdot") as imports:
            jobs = _jobs(sign_state)
            imports.keep()
    except MemoryError:
        state["wifi"] = "there is not enough RAM: use a frozen build, or a board with more"
        raise MemoryError(state["wifi"])
    except Exception as error:
        state["wifi"] = str(error)
        raise

    async def run() -> None:
        from ._link import close_all

        close_all()  # Ctrl-C leaves sockets open, and their ports taken
        tasks = [asyncio.create_task(job()) for job in jobs]
        try:
            await asyncio.gather(*tasks)
        except Exception:
            for task in tasks:
                task.cancel()
            raise

    return run


def _jobs(sign_state: "State") -> "list[Job]":
    with TemporaryImports(_HERE + "config"):
        from .config import NAME, PAGE, Network

        path = sign_state.folder + "/" + NAME
        network = Network(load_json(path), path)
    state.update(name=network.name, address=None, signal=None)

    _load("_link _wifi")
    from ._wifi import Wifi

    wifi = Wifi(network, state)

    # A first message or value would otherwise load its code in the middle of a scroll.
    _load("signapp._messages stpsign._kinds._survey")
    sign_state.messages.bodies()
    sign_state.values.expire()
    sign_state.clock.now()
    _load("signapp._commands _microdot _routes _http")
    from ._http import Server

    server = Server(sign_state, sign_state.folder + "/" + PAGE, network.token)
    jobs: "list[Job]" = [wifi.run, server.run]
    if host := network.ntp:
        _load("_dns _sntp")
        from ._sntp import keep_time

        jobs.append(lambda: keep_time(host, wifi, sign_state, state))
    if network.mqtt:
        _load("_dns _mqtt _retained _fleet")
        from ._fleet import FleetClient

        jobs.append(FleetClient(network.name, network.mqtt, wifi, sign_state).run)
    if network.ddp:
        _load("_ddp")
        from ._ddp import Receiver

        jobs.append(Receiver(sign_state).run)
    return jobs


def _load(names: str) -> None:
    """One at a time, with a collection between: their garbage would fragment the heap."""
    for name in names.split():
        __import__(_HERE + name if name[0] == "_" else name)
        gc.collect()
        if gc.mem_free() < _SPARE_BYTES:
            raise MemoryError
