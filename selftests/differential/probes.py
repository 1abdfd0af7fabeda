# SPDX-License-Identifier: GPL-2.0
"""Describes the packets that are sent, and builds their frames."""
import dataclasses
import struct
from dataclasses import dataclass
from typing import Any, Iterator

from addresses import PEER_MAC, ROUTER_MAC, packed

HOP_BY_HOP, ICMP, IPIP, TCP, UDP, IPV6, ROUTING = 0, 1, 4, 6, 17, 41, 43
FRAGMENT, GRE, ESP, ICMPV6, DEST_OPTIONS, OTHER = 44, 47, 50, 58, 60, 253
ETHERTYPE = {4: 0x0800, 6: 0x86dd}
VXLAN_PORT, SPI_IN, SPI_TUNNEL, SPI_TRANSPORT = 4789, 0x100, 0x200, 0x300
VIRTIO_HEADER = struct.Struct("=BBHHHH")

# Some fields of a Packet.
Trait = dict[str, Any]

# IPv4 options, and the IPv6 extension header that is most like them.
OPTIONS = {
    "": ("", None, ""),
    "padding": ("01010100", HOP_BY_HOP, "010400000000"),
    "alert": ("94040000", HOP_BY_HOP, "050200010100"),
    "other alert": ("94040001", HOP_BY_HOP, "050200020100"),
    "unknown": ("9e040000", HOP_BY_HOP, "9e0400000000"),
    "malformed": ("07090400", HOP_BY_HOP, "050100010100"),
    "bad pointer": ("0707020000000000", DEST_OPTIONS, "9e0400000000"),
    "record route": ("070b04" + 9 * "00", DEST_OPTIONS, "010400000000"),
    "timestamp": ("440c0501" + 8 * "00", HOP_BY_HOP, "1e0400000000"),
    # These lead on to <far>, if the packet is addressed to the router.
    "loose route": ("830704cb00714100", ROUTING, "fd0000000000"),
    "strict route": ("890704cb00714100", ROUTING, "fd0100000000"),
}
DESTINATION_MAC = {"router": ROUTER_MAC, "other": "02:00:00:00:00:99",
                   "broadcast": "ff:ff:ff:ff:ff:ff", "multicast": "01:00:5e:00:00:01"}


@dataclass(frozen=True)
class Packet:
    family: int
    number: int
    src: str = "host"
    dst: str = "target"
    proto: str = "udp"  # or tcp, echo, error, solicitation or other
    sport: int = 0  # by default its own, so that each packet is a connection
    dport: int = 9
    ttl: int = 64
    tos: int = 0
    df: bool = False
    size: int = 0
    options: str = ""
    fragment: int = 0  # octets in each
    segment: int = 0  # octets in each, of an aggregate
    partial: bool = False  # the checksum is left to a device
    mac: str = "router"
    esp: bool = False  # it arrives in an IPsec tunnel
    key: int = 7  # of the tunnel that it arrives in

    def __str__(self) -> str:
        return " ".join(f"{field.name}={getattr(self, field.name)}"
                        for field in dataclasses.fields(self)
                        if getattr(self, field.name) != field.default)


def fold(data: bytes) -> int:
    """The one's complement sum."""
    return int.from_bytes(data + bytes(len(data) % 2), "big") % 0xffff or 0xffff


def patch(data: bytes, offset: int, value: int) -> bytes:
    return data[:offset] + struct.pack("!H", value) + data[offset + 2:]


def transport(p: Packet, room: int) -> tuple[int, bytes]:
    ports = struct.pack("!HH", p.sport or 20000 + p.number, p.dport)
    icmp = ICMP if p.family == 4 else ICMPV6
    proto, field, header = {
        "udp": (UDP, 6, ports + bytes(4)),
        "tcp": (TCP, 16, ports + struct.pack("!IIBBHI", 1, 0, 0x50, 2, 1000, 0)),
        "echo": (icmp, 2, struct.pack("!BxxxHH", 8 if p.family == 4 else 128, p.number, 1)),
        "solicitation": (icmp, 2, struct.pack("!B7x", 135) + packed(p.dst, 6)),
        "error": (icmp, 2, struct.pack("!BB6x", *((3, 3) if p.family == 4 else (1, 4)))),
        "other": (OTHER, 0, b""),
    }[p.proto]
    if p.proto == "error":
        header += next(datagrams(Packet(p.family, p.number, src=p.dst, dst=p.src, sport=p.dport,
                                        dport=20000 + p.number)))
    data = header if p.proto == "solicitation" else header.ljust(max(room, len(header) + 8), b"Z")
    if proto == UDP:
        data = patch(data, 4, len(data))
    pseudo = packed(p.src, p.family) + packed(p.dst, p.family)
    pseudo += struct.pack("!HH", proto, len(data))
    if p.partial:
        return proto, patch(data, field, fold(pseudo))
    checksum = 0xffff - fold(data if proto == ICMP else pseudo + data) or 0xffff
    return proto, patch(data, field, checksum) if field else data


def ipv4(p: Packet, proto: int, body: bytes, offset: int = 0, more: bool = False) -> bytes:
    options = bytes.fromhex(OPTIONS[p.options][0])
    header = struct.pack("!BBHHHBBxx", 0x45 + len(options) // 4, p.tos,
                         20 + len(options) + len(body), p.number + 1,
                         p.df << 14 | more << 13 | offset // 8, p.ttl, proto)
    header += packed(p.src, 4) + packed(p.dst, 4) + options
    return patch(header, 10, 0xffff - fold(header)) + body


def ipv6(p: Packet, proto: int, body: bytes, offset: int = 0, more: bool = False) -> bytes:
    _, extension, content = OPTIONS[p.options]
    if offset or more:
        proto, body = FRAGMENT, struct.pack("!BxHI", proto, offset | more, p.number) + body
    if extension is not None:
        proto, body = extension, bytes([proto, 0]) + bytes.fromhex(content) + body
    header = struct.pack("!IHBB", 6 << 28 | p.tos << 20 | p.number, len(body), proto, p.ttl)
    return header + packed(p.src, 6) + packed(p.dst, 6) + body


def ip(p: Packet, proto: int, body: bytes, offset: int = 0, more: bool = False) -> bytes:
    return (ipv4 if p.family == 4 else ipv6)(p, proto, body, offset, more)


def datagrams(p: Packet) -> Iterator[bytes]:
    proto, body = transport(p, p.size - len(ip(p, 0, b"")))
    step = p.fragment or len(body)
    for offset in range(0, len(body), step):
        yield ip(p, proto, body[offset:offset + step], offset, offset + step < len(body))


def ethernet(mac: str, ethertype: int, body: bytes) -> bytes:
    addresses = bytes.fromhex((DESTINATION_MAC[mac] + PEER_MAC).replace(":", ""))
    return addresses + struct.pack("!H", ethertype) + body


def outer(p: Packet, family: int, proto: int, body: bytes) -> bytes:
    header = Packet(family, p.number, src="far_end", dst="near_end")
    return ethernet("router", ETHERTYPE[family], ip(header, proto, body))


def esp(p: Packet, datagram: bytes) -> bytes:
    """With the null cipher."""
    padding = bytes(range(1, 1 + -(len(datagram) + 2) % 4))
    trailer = padding + bytes([len(padding), IPIP if p.family == 4 else IPV6])
    return struct.pack("!II", SPI_IN, 1) + datagram + trailer


def wrap(p: Packet, framing: str, datagram: bytes) -> bytes:
    if p.esp:
        datagram = ip(Packet(p.family, p.number, dst="gateway"), ESP, esp(p, datagram))
    ethertype = ETHERTYPE[p.family]
    frame = ethernet(p.mac, ethertype, datagram)
    if framing == "vlan":
        return frame[:12] + struct.pack("!HH", 0x8100, 5) + frame[12:]
    if framing == "gre":
        return outer(p, 4, GRE, struct.pack("!HHI", 0x2000, ethertype, p.key) + datagram)
    if framing == "ip6tnl":
        return outer(p, 6, IPIP if p.family == 4 else IPV6, datagram)
    if framing == "esp":
        return outer(p, p.family, ESP, esp(p, datagram))
    if framing == "vxlan":
        header = struct.pack("!HHHxxII", 1024, VXLAN_PORT, 16 + len(frame), 1 << 27, p.key << 8)
        return outer(p, 4, UDP, header + frame)
    return frame


def frames(p: Packet, framing: str) -> Iterator[bytes]:
    """As a tap device takes them."""
    for datagram in datagrams(p):
        frame = wrap(p, framing, datagram)
        start = len(frame) - len(datagram) + len(ip(p, 0, b""))
        kind = 0 if not p.segment else 1 if p.family == 4 else 4
        offload = VIRTIO_HEADER.pack(1, kind, 0, p.segment, start, 16 if p.proto == "tcp" else 6)
        yield (offload if p.partial else bytes(VIRTIO_HEADER.size)) + frame
