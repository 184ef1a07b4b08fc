"""A closed network for an emulated Pico W: one other host, which opens no socket.

It answers ARP and DHCP, and has as much UDP and TCP as short exchanges need.
"""

import struct
from collections.abc import Callable

BOARD, HOST = bytes([192, 0, 2, 2]), bytes([192, 0, 2, 1])  # reserved for examples

_HOST_MAC = b"\2\0\0\0\0\1"
_ARP, _IPV4 = b"\x08\x06", b"\x08\x00"
_TCP, _UDP = 6, 17
_FIN, _SYN, _RST, _ACK = 1, 2, 4, 16
_SEGMENT = 800
_DHCP_SERVER, _DHCP_CLIENT = 67, 68


class Lan:
    """`udp` has a function from a query to its reply for each port, and `tcp` one that is called
    with a connection whenever it has received more. Any other port is silent."""

    def __init__(self) -> None:
        self.udp: dict[int, Callable[[bytes], bytes | None]] = {_DHCP_SERVER: _lease}
        self.tcp: dict[int, Callable[[Connection], object]] = {}
        self.to_board: Callable[[bytes], object] = lambda frame: None
        self.drop_board: Callable[[], object] = lambda: None
        self.is_up = True
        self.has_lease = False
        self._board_mac = b"\xff" * 6
        self._connections: dict[tuple[int, int], Connection] = {}

    def switch(self, is_up: bool) -> None:
        """Take the access point away, or bring it back."""
        self.is_up = is_up
        if not is_up:
            self.drop_board()

    def connect(self, port: int, data: bytes) -> "Connection":
        """Connect to the board, and send `data` once it accepts."""
        ports = 40000 + len(self._connections), port
        connection = self._connections[ports] = Connection(self, ports, data)
        connection.transmit(_SYN)
        return connection

    def resend(self) -> None:
        """Call now and then: lwIP drops a second segment until the program has accepted."""
        for connection in self._connections.values():
            connection.resend()

    def send_datagram(self, port: int, data: bytes, source: int = 40000) -> None:
        self.send_packet(_UDP, struct.pack("!4H", source, port, 8 + len(data), 0) + data)

    def send_packet(self, protocol: int, body: bytes) -> None:
        head = struct.pack("!BxH4xBB2x", 0x45, 20 + len(body), 64, protocol) + HOST + BOARD
        self._send_frame(_IPV4, head[:10] + _checksum(head) + head[12:] + body)

    def from_board(self, frame: bytes) -> None:
        self._board_mac, kind, packet = frame[6:12], frame[12:14], frame[14:]
        if not self.is_up:
            return
        if kind == _ARP and packet[7] == 1 and packet[24:28] == HOST:
            self._send_frame(_ARP, packet[:7] + b"\2" + _HOST_MAC + HOST + packet[8:18])
        elif kind == _IPV4 and packet[9] in (_TCP, _UDP):
            body = packet[4 * (packet[0] & 15) : int.from_bytes(packet[2:4])]
            source, port = struct.unpack_from("!HH", body)
            if packet[9] == _TCP:
                self._take_segment((port, source), body)
            elif port in self.udp and (reply := self.udp[port](body[8:])):
                self.send_datagram(source, reply, port)
                self.has_lease |= port == _DHCP_SERVER

    def _take_segment(self, ports: tuple[int, int], segment: bytes) -> None:
        if segment[13] == _SYN and ports[0] in self.tcp:
            self._connections[ports] = Connection(self, ports, b"", self.tcp[ports[0]])
        if connection := self._connections.get(ports):
            connection.take(segment)

    def _send_frame(self, kind: bytes, packet: bytes) -> None:
        if self.is_up:
            self.to_board(self._board_mac + _HOST_MAC + kind + packet)


class Connection:
    def __init__(
        self,
        lan: Lan,
        ports: tuple[int, int],
        first: bytes,
        on_data: "Callable[[Connection], object]" = lambda connection: None,
    ) -> None:
        self.received = bytearray()
        self.is_closed = False
        self._lan, self._ports, self._first, self._on_data = lan, ports, first, on_data
        self._sent = self._expected = 0
        self._unacknowledged: list[tuple[int, bytes]] = []

    def send(self, data: bytes) -> None:
        for at in range(0, len(data), _SEGMENT):
            self.transmit(_ACK, data[at : at + _SEGMENT])

    def reset(self) -> None:
        self.is_closed = True
        self.transmit(_RST)

    def transmit(self, flags: int, data: bytes = b"") -> None:
        options = struct.pack("!BBH", 2, 4, 1460) if flags & _SYN else b""
        fields = *self._ports, self._sent, self._expected, (20 + len(options)) << 2, flags, 0xFFFF
        segment = struct.pack("!HHLLBBH4x", *fields) + options + data
        check = _checksum(HOST + BOARD + struct.pack("!HH", _TCP, len(segment)) + segment)
        self._sent += len(data) + bool(flags & (_SYN | _FIN))
        segment = segment[:16] + check + segment[18:]
        if data:
            self._unacknowledged.append((self._sent, segment))
        self._lan.send_packet(_TCP, segment)

    def resend(self) -> None:
        for _, segment in [] if self.is_closed else self._unacknowledged:
            self._lan.send_packet(_TCP, segment)

    def take(self, segment: bytes) -> None:
        number, flags = int.from_bytes(segment[4:8]), segment[13]
        data = segment[segment[12] >> 4 << 2 :]
        acknowledged = int.from_bytes(segment[8:12])
        self._unacknowledged = [one for one in self._unacknowledged if one[0] > acknowledged]
        if flags & _RST:
            self.is_closed = True
        elif flags & _SYN:
            self._expected = number + 1
            self.transmit(_ACK if flags & _ACK else _SYN | _ACK)
            self.send(self._first)
        elif number == self._expected and (data or flags & _FIN):
            self._expected += len(data) + (flags & _FIN)
            self.received += data
            self.is_closed = bool(flags & _FIN)
            self.transmit(_ACK | flags & _FIN)
            self._on_data(self)


def _lease(query: bytes) -> bytes:
    """An offer for a discovery, and an acknowledgement for anything else."""
    kind = 2 if query[240:243] == b"\x35\1\1" else 5
    head = b"\2" + query[1:16] + BOARD + HOST + query[24:240]
    options = {53: bytes([kind]), 54: HOST, 51: b"\0\1\0\0", 1: b"\xff\xff\xff\0", 3: HOST, 6: HOST}
    return head + b"".join(bytes([k, len(v)]) + v for k, v in options.items()) + b"\xff"


def _checksum(data: bytes) -> bytes:
    return (-int.from_bytes(data + bytes(len(data) % 2)) % 0xFFFF).to_bytes(2)
