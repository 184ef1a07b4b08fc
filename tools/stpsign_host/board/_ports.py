"""Finding and opening a board's serial port."""

import errno
import os
from typing import Any


class BoardError(OSError):
    """Something that a board, or the way to it, did wrong. The text is one line, with the fix."""


def find_port() -> str:
    from serial.tools import list_ports

    ports = sorted(str(port.device) for port in list_ports.comports() if port.vid is not None)
    if not ports:
        raise BoardError(
            "no board found: plug in one that runs MicroPython, with a data cable, or give --port"
        )
    if len(ports) > 1:
        # Interrupting the wrong one could stop a printer or a modem.
        raise BoardError(f"there are several USB serial ports: give --port {' or '.join(ports)}")
    return ports[0]


def open_transport(port: str) -> Any:
    from mpremote.transport import TransportError
    from mpremote.transport_serial import SerialTransport

    try:
        return SerialTransport(port)
    except (TransportError, ValueError):
        raise BoardError(_why_not(port)) from None


def _why_not(port: str) -> str:
    """mpremote drops the reason, so try once more without it."""
    import serial

    try:
        serial.serial_for_url(port, exclusive=True).close()
    except ValueError:
        return f"{port} is not a port: give a serial device or socket://HOST:PORT"
    except OSError as error:
        if error.errno == errno.EACCES and os.name != "nt":
            return f"no permission to open {port}: join its group (often dialout), and log in again"
        is_busy = error.errno in (errno.EAGAIN, errno.EBUSY) or "PermissionError" in str(error)
        if not is_busy:
            return f"no board at {port}: check the cable and the name (`mpremote devs` lists them)"
    return f"{port} is busy: close the program that has it, such as Thonny or mpremote"
