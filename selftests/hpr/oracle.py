#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""usage: oracle.py CAPTURE

Print what a walk of HPR-MIB must give for the node 192.0.2.1, whose labels have two
octets, going by tshark's decode alone: a line of OBJECT INDEX=VALUE... for each object.
It relies on what traffic.py does: the node reports every gap, and no TCID is used twice.
"""
import subprocess
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass, field

NODE = "192.0.2.1"
FIELDS = {
    "src": "ip.src", "malformed": "_ws.malformed", "labels": "sna.nlp.nhdr.anr",
    **{name: f"sna.nlp.thdr.{name}" for name in ("tcid", "setupi", "lmi", "offset", "dlf", "bsn")},
    **{name: f"sna.nlp.thdr.optional.{name}" for name in (
        "0e.gap", "0e.rseq", "10.tcid", "14.si.alive", "14.si.switch", "22.type")},
}

Packet = dict[str, str]


@dataclass
class Connection:
    sent: list[Packet] = field(default_factory=list)
    received: list[Packet] = field(default_factory=list)


def decode(path: str) -> list[Packet]:
    options = [word for name in FIELDS.values() for word in ("-e", name)]
    text = subprocess.run(["tshark", "-n", "-r", path, "-Y", "udp && !icmp", "-Tfields", *options],
                          capture_output=True, text=True, check=True).stdout
    # Since version 4.2 it prints flags as words.
    text = text.replace("True", "1").replace("False", "0")
    return [dict(zip(FIELDS, line.split("\t"))) for line in text.splitlines()]


def tcid(text: str) -> int:
    return int(text, 16) % 2**63


def index(label: str) -> tuple[int, ...]:
    return (len(label) // 2, *bytes.fromhex(label))


def connections(packets: list[Packet]) -> dict[tuple[int, int], Connection]:
    """By local and remote TCID. The answer to a setup has both."""
    found = {}
    for packet in packets:
        if packet["10.tcid"]:
            own, other = tcid(packet["10.tcid"]), tcid(packet["tcid"])
            found[(own, other) if packet["src"] == NODE else (other, own)] = Connection()
    for packet in packets:
        sent, setup = packet["src"] == NODE, packet["setupi"] == "1"
        for ends, connection in found.items():
            if ends[sent != setup] == tcid(packet["tcid"]):
                (connection.sent if sent else connection.received).append(packet)
    return found


def size(packets: list[Packet]) -> int:
    return sum(int(packet["offset"], 0) * 4 + int(packet["dlf"], 0) for packet in packets)


def distinct(packets: list[Packet]) -> list[Packet]:
    return list({packet["bsn"] if int(packet["dlf"], 0) else str(at): packet
                 for at, packet in enumerate(packets)}.values())


def retransmissions(packets: list[Packet]) -> int:
    first = int(packets[0]["bsn"], 0)
    places = [(int(packet["bsn"], 0) - first) % 2**32 for packet in packets
              if int(packet["dlf"], 0)]
    return sum(place <= max(places[:at]) for at, place in enumerate(places) if at)


def columns(connection: Connection) -> dict[str, int]:
    sent, received = connection.sent, distinct(connection.received)
    setup = next(packet for packet in sent + received if packet["setupi"] == "1")
    return {
        "State": 5 if any(packet["lmi"] == "1" for packet in sent) else 3,
        "LivenessTimer": int(setup["14.si.alive"], 0) * 100,
        "PathSwTimer": int(setup["14.si.switch"], 0) // 10,
        "SendPackets": len(sent),
        "RecvPackets": len(received),
        "SendBytes": size(sent),
        "RecvBytes": size(received),
        "RetrPackets": retransmissions(sent),
        "DetectGaps": len({packet["0e.rseq"] for packet in sent if packet["0e.gap"] == "1"}),
        "RateReqSends": sum(int(packet["22.type"] or "0", 0) >= 2 for packet in sent),
    }


def main() -> int:
    decoded = decode(sys.argv[1])
    packets = [packet for packet in decoded if packet["tcid"]]
    if not packets or any(packet["malformed"] for packet in decoded):
        print("tshark finds no RTP, or something malformed", file=sys.stderr)
        return 1

    walk: dict[str, dict[tuple[int, ...], int | str]] = defaultdict(dict)
    labels = Counter(packet["labels"][:4] for packet in packets if packet["src"] != NODE)
    for label, count in labels.items():
        walk["hprAnrPacketsReceived"][index(label)] = count
    found, switches = connections(packets), 0
    walk["hprRtpGlobeConnSetups"][0, ] = len(found)
    for (local, remote), connection in found.items():
        row = (*index(connection.received[0]["labels"][:-2]), *local.to_bytes(8, "big"))
        walk["hprRtpRemTcid"][row] = f"0x{remote:016x}"
        for name, value in columns(connection).items():
            walk["hprRtp" + name][row] = value
        for _ in {packet["labels"] for packet in connection.sent
                  if packet["14.si.alive"] and packet["setupi"] != "1"}:
            switches += 1
            walk["hprRtpStatusLastAttemptResult"][(*row, switches)] = 1
    for name, rows in walk.items():
        print(name, *(".".join(map(str, row)) + f"={rows[row]}" for row in sorted(rows)))
    return 0


if __name__ == "__main__":
    sys.exit(main())
