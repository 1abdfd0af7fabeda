#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""usage: oracle.py CAPTURE [--timers]

Print what a walk of HPR-MIB must give for the node 192.0.2.1, whose labels have two
octets, going by tshark's decode alone: a line of OBJECT INDEX=VALUE... for each object.
It relies on what traffic.py does: the node reports every gap, and no TCID is used twice.
--timers adds what depends on the times of the packets, for a capture with no path switch.
"""
import subprocess
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass, field

NODE = "192.0.2.1"
FIELDS = {
    "src": "ip.src", "malformed": "_ws.malformed", "labels": "sna.nlp.nhdr.anr",
    "time": "frame.time_relative",
    **{name: f"sna.nlp.thdr.{name}" for name in (
        "tcid", "setupi", "sri", "lmi", "offset", "dlf", "bsn")},
    **{name: f"sna.nlp.thdr.optional.{name}" for name in (
        "0e.gap", "0e.rseq", "10.tcid", "14.si.alive", "14.si.switch", "22.type")},
}

Packet = dict[str, str]


@dataclass
class Connection:
    sent: list[Packet] = field(default_factory=list)
    received: list[Packet] = field(default_factory=list)
    both: list[Packet] = field(default_factory=list)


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
                connection.both.append(packet)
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


def discards(packets: list[Packet]) -> int:
    """Data that comes twice, and that the node has not asked for in between."""
    held, count = set(), 0
    for packet in packets:
        if packet["src"] == NODE and packet["0e.gap"] == "1":
            held.discard(int(packet["0e.rseq"], 0))
        elif packet["src"] != NODE and int(packet["dlf"], 0):
            count += int(packet["bsn"], 0) in held
            held.add(int(packet["bsn"], 0))
    return count


def timeouts(packets: list[Packet]) -> dict[str, int]:
    """Each request of the node's, against all that went before it."""
    def ms(packet: Packet) -> int:
        return round(float(packet["time"]) * 1000)

    waits, probes = [], 0
    for at, packet in enumerate(packets):
        if packet["src"] != NODE or packet["sri"] != "1":
            continue
        bare = not int(packet["dlf"], 0)
        heard = [other for other in packets[:at] if other["src"] != NODE]
        last = [other for other in packets[:at]
                if (other["sri"] == "1" if other["src"] == NODE else other["0e.rseq"])][-1]
        if last["src"] != NODE:
            probes += bare and ms(packet) - ms(heard[-1]) >= 180_000 * 7 // 8
        elif ms(packet) - ms(last) >= 10 and (bare or packet["bsn"] == last["bsn"]):
            waits.append(ms(packet) - ms(last))
    return {"LivenessTimeouts": probes, "ShortReqTimeouts": len(waits),
            "ShortReqTimer": waits[-1] // 10}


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
        "PacketsDiscarded": discards(connection.both),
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
    walk["hprAnrsAssigned"][0, ] = len(labels)
    found, switches = connections(packets), 0
    walk["hprRtpGlobeConnSetups"][0, ] = len(found)
    for (local, remote), connection in found.items():
        row = (*index(connection.received[0]["labels"][:-2]), *local.to_bytes(8, "big"))
        walk["hprRtpRemTcid"][row] = f"0x{remote:016x}"
        timed = timeouts(connection.both) if "--timers" in sys.argv else {}
        for name, value in (columns(connection) | timed).items():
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
