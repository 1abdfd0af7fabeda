#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Brings flows from any source to one form, so that a suite can diff them.

    flowtotals.py capture FILE N     writes a pcap of N seeded random flows
    flowtotals.py SOURCE FILE...     prints a sorted line for each direction:
                                     PROTO FROM PORT TO PORT PACKETS OCTETS

SOURCE is tshark, walk or packages (as snmpbatch prints them), or csv, json or
flows (as ler-reader writes them; the first two with deltas).
"""
import csv
import ipaddress
import json
import random
import struct
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

Flow = dict[str, Any]

KEY = ["sourceTransType", "sourcePeerAddress", "sourceTransAddress",
       "destPeerAddress", "destTransAddress"]
COUNTS = ["toPDUs", "toOctets", "fromPDUs", "fromOctets"]
# The suites' package selector, and the tag that each value must have.
NUMBERS = [11, 9, 12, 19, 22, 28, 27, 30, 29]
TAGS = [0x02, 0x04, 0x04, 0x04, 0x04, 0x46, 0x46, 0x46, 0x46]


def frame(rng: random.Random, proto: int, ends: list[tuple[bytes, int]]) -> bytes:
    (src, sport), (dst, dport) = rng.sample(ends, 2)
    size = rng.randrange(20, 1000)
    header = (struct.pack("!HHH", sport, dport, size) if proto == 17 else
              struct.pack("!HH8xBB", sport, dport, 0x50, 0x10))
    if len(src) == 4:
        ip = struct.pack("!HBxH4xBB2x", 0x0800, 0x45, 20 + size, 64, proto)
    else:
        ip = struct.pack("!HB3xHBB", 0x86DD, 0x60, size, proto, 64)
    macs = bytes.fromhex("020000000001020000000002")
    return macs + ip + src + dst + header.ljust(size, b"\0")


def write_capture(path: str, flows: int) -> None:
    rng = random.Random(2720)
    frames = []
    for _ in range(flows):
        prefix = rng.choice([b"\xc6\x12", bytes.fromhex("20010db8") + bytes(10)])
        ends = [(prefix + rng.randbytes(2), rng.randrange(1, 65536)) for _ in range(2)]
        proto = rng.choice([6, 17])
        frames += [frame(rng, proto, ends) for _ in range(rng.randrange(1, 6))]
    rng.shuffle(frames)
    with open(path, "wb") as file:
        file.write(struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, 65535, 1))
        for data in frames:
            file.write(struct.pack("<8xII", len(data), len(data)) + data)


def from_tshark(path: str) -> Iterator[Flow]:
    fields = ["ip.src", "ipv6.src", "ip.dst", "ipv6.dst", "ip.len", "ipv6.plen",
              "tcp.srcport", "udp.srcport", "tcp.dstport", "udp.dstport"]
    text = subprocess.run(
        ["tshark", "-nr", path, "-Y", "tcp or udp", "-T", "fields", "-E", "occurrence=f",
         *(f"-e{field}" for field in fields)],
        check=True, capture_output=True, text=True).stdout
    for line in text.splitlines():
        src, src6, dst, dst6, size, plen, tcp, udp, to_tcp, to_udp = line.split("\t")
        yield dict(zip(KEY + COUNTS, [6 if tcp else 17, src or src6, tcp or udp, dst or dst6,
                                      to_tcp or to_udp, 1, size or int(plen) + 40, 0, 0]))


def bindings(path: str) -> Iterator[tuple[list[int], str]]:
    with open(path) as file:
        for word in file.read().split():
            name, value = word.split("=")
            yield [int(part) for part in name.split(".")], value


def decoded(name: str, octets: bytes) -> object:
    return ipaddress.ip_address(octets) if "Peer" in name else int.from_bytes(octets, "big")


def from_walk(path: str) -> Iterator[Flow]:
    names = dict(zip(NUMBERS, KEY + COUNTS))
    flows: dict[tuple[int, int], Flow] = {}
    for (column, ruleset, _, index), value in bindings(path):
        flow = flows.setdefault((ruleset, index), {})
        name = names.get(column, str(column))
        assert name not in flow, f"flow {index} comes twice"
        flow[name] = decoded(name, bytes.fromhex(value[2:])) if value[:2] == "0x" else value
    yield from flows.values()


def from_packages(path: str) -> Iterator[Flow]:
    for _, value in bindings(path):
        data = bytes.fromhex(value[2:])
        assert data[0] == 0x30 and data[1] == len(data) - 2, value
        data = data[2:]
        flow = {}
        for name, tag in zip(KEY + COUNTS, TAGS):
            content = data[2:2 + data[1]]
            assert data[0] == tag and (tag == 0x04 or content[0] < 0x80), value
            flow[name] = decoded(name, content)
            data = data[2 + len(content):]
        assert not data, value
        yield flow


def from_csv(path: str) -> Iterator[Flow]:
    with open(path, newline="") as file:
        yield from csv.DictReader(file)


def from_json(path: str) -> Iterator[Flow]:
    with open(path) as file:
        yield from map(json.loads, file)


def from_flows(path: str) -> Iterator[Flow]:
    """The counters are totals, so the last record of each flow counts."""
    spelling = {name.lower(): name for name in KEY + COUNTS}
    latest = {}
    names: list[str] = []
    with open(path) as file:
        for line in file:
            if line.startswith("#Format:"):
                names = [spelling.get(word, word) for word in line.split()[1:]]
            elif not line.startswith("#"):
                flow = dict(zip(names, line.split(), strict=True))
                latest[flow["flowruleset"], flow["flowindex"], flow["firsttime"]] = flow
    yield from latest.values()


def main(source: str, *paths: str) -> None:
    if source == "capture":
        write_capture(paths[0], int(paths[1]))
        return
    read = {"tshark": from_tshark, "walk": from_walk, "packages": from_packages,
            "csv": from_csv, "json": from_json, "flows": from_flows}[source]
    totals: dict[str, list[int]] = {}
    for flow in (flow for path in paths for flow in read(path)):
        proto, src, sport, dst, dport = (flow[name] for name in KEY)
        for way, ends in ("to", f"{src} {sport} {dst} {dport}"), \
                         ("from", f"{dst} {dport} {src} {sport}"):
            total = totals.setdefault(f"{proto} {ends}", [0, 0])
            total[0] += int(flow[way + "PDUs"])
            total[1] += int(flow[way + "Octets"])
    for key, (packets, octets) in sorted(totals.items()):
        if packets:
            print(key, packets, octets)


if __name__ == "__main__":
    main(*sys.argv[1:])
