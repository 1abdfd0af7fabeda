# SPDX-License-Identifier: GPL-2.0
"""Builds Enterprise Extender packets, and plays both ends of RTP connections."""
import ipaddress
import struct
from dataclasses import dataclass

EPOCH_US = 1_700_000_000 * 10**6  # 2023-11-14T22:13:20Z
LOW, MEDIUM, HIGH, NETWORK = range(4)
SETUP, START, END, ASK, QUALIFIER, LAST, SEGMENTS = 0x4000, 0x2000, 0x1000, 0x800, 8, 0x80, 4
OWN = 1 << 63  # in a TCID that its sender assigned
ETHERNET, RAW, COOKED = 1, 101, 113


@dataclass
class Node:
    name: str
    address: str


def ebcdic(text: str) -> bytes:
    return text.encode("cp037")


def checksum(data: bytes) -> bytes:
    data += bytes(len(data) % 2)
    total = sum(struct.unpack(f"!{len(data) // 2}H", data))
    return struct.pack("!H", 0xffff - total % 0xffff)


def pad(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def vector(key: int, value: bytes) -> bytes:
    return bytes([len(value) + 2, key]) + value


def segment(kind: int, body: bytes) -> bytes:
    return pad(bytes([(len(body) + 5) // 4, kind]) + body)


def status(received: int, gap: bool = False) -> bytes:
    return segment(0x0e, struct.pack("!BBHHI8x", gap << 7, 0, 1, 1, received % 2**32))


def rate(kind: int) -> bytes:
    """0 is the setup, 1 a reply, 2 a request and 3 both."""
    return segment(0x22, bytes([kind << 6, 0]) + bytes(8 if kind else 16))


def client_bits(bits: int) -> bytes:
    return segment(0x0f, struct.pack("!H", bits))


def fault(sense: int) -> bytes:
    return segment(0x12, struct.pack("!2xI", sense))


def switching(back: bytes, hops: list[tuple[str, int]]) -> bytes:
    """With 60 s for a path switch, and 180 s for the liveness timer."""
    timers = vector(0x83, struct.pack("!2xIII", 1461, 60_000, 180) + pad(vector(0x67, back)))
    tgs = [vector(0x46, vector(0x80, bytes([tg, len(name)]) + ebcdic(name) + bytes(1)))
           for name, tg in hops]
    return segment(0x14, bytes(2) + timers + vector(0x85, bytes([0, len(tgs)]) + b"".join(tgs)))


def nlp(priority: int, labels: bytes, tcid: int, flags: int = 0, sequence: int = 0,
        options: bytes = b"", data: bytes = b"") -> bytes:
    return (bytes([0xc8, 0xc8, 0x03, 0xc0 | priority << 1, 0]) + labels + b"\xff\x00" +
            struct.pack("!QHHII", tcid, flags, 5 + len(options) // 4, len(data),
                        sequence % 2**32) + options + data)


def xid(name: str, tg: int) -> bytes:
    vectors = bytes([0x0e, len(name) + 1, 0xf4]) + ebcdic(name)
    return b"\x04\x04\xbf" + struct.pack(
        "!BBI2xH6xBBB", 0x32, 19 + len(vectors), 0x05d00001, 0x0044, tg, 1, 1) + vectors


class Capture:
    """Frames with their times, a millisecond apart unless told to wait."""

    def __init__(self) -> None:
        self.frames: list[tuple[int, bytes, int]] = []
        self.now = EPOCH_US
        self.link = ETHERNET
        self.shims = b""  # tags and labels, with the type that goes before them
        self.fragment = 0  # the most of a datagram that one packet holds

    def wait(self, ms: int) -> None:
        self.now += ms * 1000

    def add(self, frame: bytes, captured: int | None = None) -> None:
        self.frames.append((self.now, frame[:captured], len(frame)))

    def link_header(self, source: bytes) -> bytes:
        kind = self.shims or (b"\x08\x00" if len(source) == 4 else b"\x86\xdd")
        mac = b"\x02\x00" + source[:3] + b"\x01"
        return {ETHERNET: b"\x02" + bytes(5) + mac + kind, RAW: b"",
                COOKED: struct.pack("!3H6s2x", 0, 1, 6, mac) + kind}[self.link]

    def frames_of(self, src: Node, dst: Node, port: int, payload: bytes) -> list[bytes]:
        source = ipaddress.ip_address(src.address).packed
        ends = source + ipaddress.ip_address(dst.address).packed
        udp = struct.pack("!3H", port, port, 8 + len(payload))
        udp += checksum(ends + b"\x00\x11" + udp[4:] + udp + payload) + payload
        tos = {12002: 4, 12003: 2, 12004: 1}.get(port, 6) << 5
        ident, size, frames = len(self.frames) % 2**16, self.fragment or len(udp), []
        for at in range(0, len(udp), size):
            part, more = udp[at:at + size], at + size < len(udp)
            if len(source) == 4:
                ip = struct.pack("!BBHHHBB", 0x45, tos, 20 + len(part), ident,
                                 more << 13 | at // 8, 64, 17)
                ip += checksum(ip + ends)
            else:
                if at or more:
                    part = struct.pack("!BxHI", 17, at | more, ident) + part
                ip = struct.pack("!IHBB", 6 << 28 | tos << 20, len(part),
                                 44 if at or more else 17, 64)
            frames.append(self.link_header(source) + ip + ends + part)
        return frames

    def send(self, src: Node, dst: Node, port: int, payload: bytes) -> None:
        for frame in self.frames_of(src, dst, port, payload):
            self.add(frame)
        self.wait(1)

    def activate(self, a: Node, b: Node, tg: int) -> None:
        """XIDs, the two packets that end their exchange, and a TEST."""
        for src, dst, payload in ((a, b, xid(a.name, 0)), (b, a, xid(b.name, tg)),
                                  (a, b, bytes.fromhex("c8c803 a610 0001ff00 03")),
                                  (b, a, bytes.fromhex("c8c803 a610 0001ff00 04")),
                                  (a, b, b"\x04\x04\xf3\x00\x01")):
            self.send(src, dst, 12000, payload)

    def pcap(self) -> bytes:
        return struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, self.link) + b"".join(
            struct.pack("<4I", *divmod(time, 10**6), len(frame), whole) + frame
            for time, frame, whole in self.frames)


class End:
    """One end of a connection. `link` is the two nodes between which the monitor is."""

    other: "End"

    def __init__(self, capture: Capture, node: Node, nce: str, tcid: int, sequence: int = 0):
        self.capture, self.node, self.tcid, self.next = capture, node, tcid, sequence
        self.nce = self.labels = bytes.fromhex(nce)
        self.link = (node, node)
        self.priority = LOW
        self.skip = 1  # the numbers that the end of a message uses up

    def join(self, other: "End", priority: int) -> None:
        for a, b in ((self, other), (other, self)):
            a.other, a.priority, a.labels, a.link = b, priority, b.nce, (a.node, b.node)

    def identity(self) -> bytes:
        network, name = self.node.name.split(".")
        return b"".join(pad(vector(*item)) for item in (
            (0x03, ebcdic(network)), (0x00, ebcdic(name)), (0x26, self.nce),
            (0x39, b"\x00\x00\x01" + self.nce[-1:])))

    def build(self, flags: int = 0, segments: bytes = b"", data: bytes = b"",
              tcid: int | None = None) -> bytes:
        qualifier = b""
        if flags & QUALIFIER:
            # tshark wants a length that leaves out the first two octets.
            qualifier = bytes([len(self.identity()) + 2, 0x05, 0x80, 0]) + self.identity()
        return nlp(self.priority, self.labels, tcid or self.other.tcid,
                   flags | (SEGMENTS if segments else 0), self.next, qualifier + segments, data)

    def emit(self, packet: bytes) -> None:
        self.capture.send(*self.link, 12004 - self.priority, packet)

    def send(self, flags: int = 0, segments: bytes = b"") -> None:
        self.emit(self.build(flags, segments))

    def own_tcid(self) -> bytes:
        return segment(0x10, struct.pack("!2xQ", self.tcid | OWN))

    def call(self, topic: str, more: bytes = b"", tcid: int | None = None) -> None:
        setup = segment(0x0d, b"\x01\x01\x98" + bytes(3) +
                        pad(vector(0x28, b"\x00" + ebcdic(topic))) + self.other.identity())
        self.emit(self.build(
            SETUP | QUALIFIER,
            setup + switching(self.nce, [(self.node.name, 21)]) + rate(0) + more,
            tcid=tcid or self.tcid | OWN))

    def answer(self, flags: int = 0) -> None:
        self.send(flags, self.own_tcid() + status(self.other.next))

    def connect(self, other: "End", priority: int, topic: str) -> None:
        self.join(other, priority)
        self.call(topic)
        other.answer()

    def message(self, size: int, flags: int = 0, segments: bytes = b"") -> bytes:
        """Numbers a session's message of at least 15 octets, and does not send it yet."""
        piu = b"\x5c\x00\x00\x01" + bytes(8) + b"\x03\x90\x00" + b"\x40" * (size - 15)
        packet = self.build(START | END | flags, segments, piu)
        self.next += size + self.skip
        return packet

    def data(self, size: int, flags: int = 0, segments: bytes = b"") -> None:
        self.emit(self.message(size, flags, segments))

    def report(self, segments: bytes = b"") -> None:
        self.send(0, status(self.other.next) + segments)

    def lose(self, size: int, seen: bool) -> None:
        """A message is lost, after the monitor has seen it or before, and sent again."""
        expected, packet = self.next, self.message(size)
        if seen:
            self.emit(packet)
        self.data(size)
        for _ in range(2):
            self.other.send(0, status(expected, gap=True))
        self.emit(packet)
        self.other.report()

    def try_path(self, via: Node, labels: str) -> None:
        """Asks for a path through another node, next to this one."""
        self.link, self.labels = (self.node, via), bytes.fromhex(labels) + self.other.nce
        self.other.link = (via, self.node)
        self.send(ASK | QUALIFIER, switching(self.nce, [(via.name, 1), (self.node.name, 22)]))

    def close(self) -> None:
        self.send(0, client_bits(0x0001))
        self.other.send(LAST, client_bits(0x8000))
        self.send(LAST, status(self.other.next))
