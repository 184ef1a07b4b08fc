"""The part of MicroPython's `uctypes` that DMA needs."""

from typing import Any

from stpsign_host.shim._unmodelled import module_lacks
from stpsign_host.shim.active import current_board

__getattr__ = module_lacks(
    "uctypes",
    """
    struct sizeof bytes_at NATIVE LITTLE_ENDIAN BIG_ENDIAN VOID PTR ARRAY FLOAT32 FLOAT64
    UINT8 INT8 UINT16 INT16 UINT32 INT32 UINT64 INT64 SHORT USHORT INT UINT LONG ULONG LONGLONG
    ULONGLONG BFUINT8 BFINT8 BFUINT16 BFINT16 BFUINT32 BFINT32 BF_POS BF_LEN
    """,
)


def addressof(buffer: Any) -> int:
    return current_board().memory.address_of(buffer)


def bytearray_at(address: int, size: int) -> Any:
    return current_board().memory.bytes_at(address, size)
