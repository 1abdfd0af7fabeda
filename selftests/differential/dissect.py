# SPDX-License-Identifier: GPL-2.0
"""Puts what pktscript saw into words, leaving out only what the kernel picks at random."""
import ipaddress
import struct
import zlib

from probes import (DEST_OPTIONS, ESP, FRAGMENT, GRE, HOP_BY_HOP, ICMP, ICMPV6, IPIP, IPV6,
                    ROUTING, SPI_IN, SPI_TUNNEL, TCP, UDP, VIRTIO_HEADER, VXLAN_PORT, fold)

# All that a packet caused.
Fate = tuple[str, ...]

ERRORS = {(ICMP, 3): "unreachable", (ICMP, 5): "redirect", (ICMP, 11): "time-exceeded",
          (ICMP, 12): "parameter-problem", (ICMPV6, 1): "unreachable", (ICMPV6, 2): "too-big",
          (ICMPV6, 3): "time-exceeded", (ICMPV6, 4): "parameter-problem"}
TIMESTAMP = 0x44


class Chatter(Exception):
    """The router said this of its own accord."""


def is_labelled(fate: Fate) -> bool:
    return any(" mpls " in event for event in fate)


def number(data: bytes) -> int:
    return int.from_bytes(data, "big")


def digest(data: bytes) -> str:
    return f"{len(data)}:{zlib.crc32(data):08x}"


def payload(proto: int, data: bytes) -> str:
    if len(data) < 8:
        return f"proto={proto} {data.hex()}"
    if (proto, data[0]) in ERRORS:
        return f"{ERRORS[proto, data[0]]} code={data[1]} info={number(data[4:8])} [{ip(data[8:])}]"
    if (proto, data[0]) == (ICMPV6, 137):
        return "redirect"
    if (proto, data[0]) == (ICMPV6, 143):
        raise Chatter
    if proto in (ICMP, ICMPV6):
        return f"icmp type={data[0]} {digest(data)}"
    if proto in (IPIP, IPV6):
        return ip(data)
    if proto == GRE:
        return f"gre {ip(data[8 if data[0] & 0x20 else 4:])}"
    if proto == ESP:
        spi = number(data[:4])
        return f"esp {spi:#x} {ip(data[8:]) if spi in (SPI_IN, SPI_TUNNEL) else digest(data[8:])}"
    if proto == UDP and number(data[2:4]) == VXLAN_PORT:
        return f"vxlan {ethernet(data[16:])}"
    if proto in (TCP, UDP):
        ports = f"{number(data[:2])}>{number(data[2:4])}"
        return f"{'tcp' if proto == TCP else 'udp'} {ports} {digest(data)}"
    return f"proto={proto} {digest(data)}"


def ipv4(data: bytes) -> str:
    start = (data[0] & 15) * 4
    tos, length, ident, fragment, ttl, proto = struct.unpack_from("!xBHHHBB", data)
    words = [f"{ipaddress.ip_address(data[12:16])}>{ipaddress.ip_address(data[16:20])}",
             f"ttl={ttl} tos={tos:#x} len={length}"]
    options, body = data[20:start], data[start:length]
    if proto == TCP or proto == UDP and number(body[2:4]) != VXLAN_PORT:
        words.append(f"id={ident}")
    if fragment & 0x4000:
        words.append("df")
    if fragment & 0x3fff:
        words.append(f"fragment={(fragment & 0x1fff) * 8}{'+' * bool(fragment & 0x2000)}")
    if options:
        words.append(f"options={(options[:8] if options[0] == TIMESTAMP else options).hex()}")
    if fold(data[:start]) != 0xffff:
        words.append("bad-checksum")
    return " ".join([*words, digest(body) if fragment & 0x1fff else payload(proto, body)])


def ipv6(data: bytes) -> str:
    first, length, proto, ttl = struct.unpack_from("!IHBB", data)
    words = [f"{ipaddress.ip_address(data[8:24])}>{ipaddress.ip_address(data[24:40])}",
             f"ttl={ttl} flow={first & 0xfffffff:#x} len={length + 40}"]
    body, offset = data[40:40 + length], 0
    while proto in (HOP_BY_HOP, ROUTING, FRAGMENT, DEST_OPTIONS) and len(body) >= 8 and not offset:
        size = 8 + 8 * body[1]
        if proto == FRAGMENT:
            offset = number(body[2:4]) & ~7
            words.append(f"fragment={offset}{'+' * (body[3] & 1)}")
        else:
            words.append(f"header{proto}={body[2:size].hex()}")
        proto, body = body[0], body[size:]
    return " ".join([*words, digest(body) if offset else payload(proto, body)])


def ip(data: bytes) -> str:
    if len(data) >= 20 and data[0] >> 4 == 4:
        return ipv4(data)
    if len(data) >= 40 and data[0] >> 4 == 6:
        return ipv6(data)
    return data.hex()


def ethernet(data: bytes) -> str:
    text, ethertype, body = f"to={data[:6].hex()}", number(data[12:14]), data[14:]
    if ethertype == 0x8100:
        text, ethertype, body = f"{text} vlan={number(body[:2])}", number(body[2:4]), body[4:]
    if ethertype == 0x8847:
        entry = number(body[:4])
        return f"{text} mpls {entry >> 12} bits={entry >> 8 & 15} ttl={entry & 255} {ip(body[4:])}"
    return f"{text} type={ethertype:04x} {ip(body)}"


def attributes(message: bytes) -> dict[int, bytes]:
    """Of a netfilter message."""
    found, offset = {}, 20
    while offset < len(message):
        length, kind = struct.unpack_from("=HH", message, offset)
        found[kind & 0x3fff] = message[offset + 4:offset + length]
        offset += (length + 3) & ~3
    return found


def trace(message: bytes) -> str:
    found = attributes(message)
    words = [found[2].rstrip(b"\0").decode()]
    words += [f"{name}={number(found[kind])}"
              for kind, name in ((3, "rule"), (10, "iif"), (12, "oif"), (14, "mark"))
              if kind in found]
    header = found.get(8, b"")
    if header:  # the TTL and the addresses
        words.append((header[8:9] + header[12:20] if header[0] >> 4 == 4 else header[7:40]).hex())
    return " ".join(words)


def queued(message: bytes) -> str:
    found = attributes(message)
    return " ".join([f"hook={found[1][6]}"] + [
        f"{name}={number(found[kind])}" for kind, name in ((5, "iif"), (6, "oif"), (3, "mark"))
        if kind in found])


def event(name: str, data: bytes) -> str:
    """Raises Chatter."""
    if name.endswith("0"):
        return f"{name} {ethernet(data[VIRTIO_HEADER.size:])}"
    if name in ("trace", "queue"):
        return f"{name} {(trace if name == 'trace' else queued)(data)}"
    if name in ("tcp4", "udp4", "alert4"):
        return f"socket {name} {ip(data)}"
    return f"socket {name} {digest(data)}"
