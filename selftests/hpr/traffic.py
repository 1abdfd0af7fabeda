#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""usage: traffic.py DIR SCENARIO...

Write DIR/SCENARIO.pcap: Enterprise Extender traffic to and from the node 192.0.2.1.
"""
import random
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

sys.dont_write_bytecode = True

from packets import (ASK, COOKED, EPOCH_US, ETHERNET, HIGH, LOW, MEDIUM, NETWORK,  # noqa: E402
                     OWN, QUALIFIER, RAW, SEGMENTS, SETUP, Capture, End, Node, client_bits, fault,
                     nlp, rate, segment, status, switching, xid)

HOME = Node("NETA.HOME", "192.0.2.1")
EAST = Node("NETA.EAST", "198.51.100.9")
WEST = Node("NETB.WEST#1", "198.51.100.10")
SEED = 2238


def connection(out: Capture, number: int, far: Node = EAST) -> tuple[End, End]:
    """One that the node has set up, with the TCIDs number and 0x100 more."""
    home, other = End(out, HOME, "d001", number), End(out, far, "e001", number + 0x100)
    home.connect(other, HIGH, "#INTER")
    return home, other


def story(out: Capture, node: Node = HOME, east: Node = EAST, west: Node = WEST) -> None:
    """Setups, data, each kind of loss, a path switch, a teardown, and some transit."""
    out.activate(node, east, 21)
    out.activate(west, node, 22)
    home, far = End(out, node, "d001", 1), End(out, east, "e001", 2)
    home.join(far, HIGH)
    home.call("#INTER")
    home.call("#INTER")
    far.answer()

    # Their TCIDs cross those of the first.
    others = [(End(out, east, "e0c0", 1), End(out, node, "d0c0", 2), NETWORK, "CPSVCMG"),
              (End(out, node, "d001", 3), End(out, east, "e001", 4), MEDIUM, "#CONNECT"),
              (End(out, east, "e001", 3), End(out, node, "d001", 4), LOW, "#BATCH")]
    for caller, listener, priority, topic in others:
        caller.connect(listener, priority, topic)
        caller.data(100 + priority, ASK)
        listener.report()

    for size in (100, 200, 1200):
        home.data(size, ASK, rate(2))
        far.report(rate(3))
        far.data(size + 1)
    home.lose(300, seen=True)
    far.lose(400, seen=False)
    far.lose(500, seen=True)

    home.try_path(west, "8007")
    out.wait(199)
    home.try_path(west, "8007")
    far.report()
    home.data(600)
    far.data(700)
    for sequence in (0, 20, 40):
        for src, dst, labels in ((west, node, "8001e002"), (node, east, "e002")):
            out.send(src, dst, 12004, nlp(LOW, bytes.fromhex(labels), 0x77, 0, sequence,
                                          data=bytes(20)))
    home.close()


def wrapped(out: Capture, link: int = ETHERNET, shims: str = "", fragment: int = 0,
            ipv6: bool = False) -> None:
    """The story, in other frames."""
    out.link, out.shims, out.fragment = link, bytes.fromhex(shims), fragment
    story(out, *(Node(node.name, "2001:db8::" + node.address.split(".")[-1]) if ipv6 else node
                 for node in (HOME, EAST, WEST)))


def mirrored(out: Capture) -> None:
    """The story, with each packet on both sides of a router."""
    story(out)
    out.frames = [(time, copy, whole) for time, frame, whole in out.frames
                  for copy in (frame, frame[:6] + b"\x02\xff" + frame[8:])]


def crowd(out: Capture, late: bool = False) -> None:
    """Random traffic of 24 connections. If late, the capture misses their setups."""
    dice, ends = random.Random(SEED), []
    for number in range(1, 25):
        start = dice.choice([2**32 - dice.randrange(5000), dice.randrange(2**32)])
        pair = [End(out, HOME, f"d00{number % 3}", number, start),
                End(out, EAST, "e001", 25 - number, dice.randrange(2**32))]
        dice.shuffle(pair)
        pair[0].connect(pair[1], number % 2, "#BATCH")
        pair[0].skip = pair[1].skip = dice.randrange(2)
        ends += pair
    if late:
        out.frames.clear()
    for end in dice.sample(ends, len(ends)):
        end.data(50)
    for end in dice.sample(ends, len(ends)):
        end.report()
    for end in dice.choices(ends, k=600):
        if dice.random() < 0.2:
            end.lose(dice.randrange(15, 1400), seen=dice.random() < 0.5)
        else:
            end.data(dice.randrange(15, 1400), segments=rate(dice.randrange(1, 4)))


def midstream(out: Capture) -> None:
    """No setup and no status: one pair that has no alternative, and two that have."""
    for number, priority in ((1, HIGH), (2, LOW), (3, LOW)):
        home, far = End(out, HOME, "d001", number, 5000), End(out, EAST, "e001", number + 8, 900)
        home.join(far, priority)
        home.data(100)
        far.data(200)


def namesakes(out: Capture) -> None:
    """Far nodes that pick the same TCID, an answer that is missed, and a TCID used anew."""
    routes = (EAST, ""), (WEST, ""), (Node("NETA.FAR", ""), "8009")
    for number, (node, label) in enumerate(routes):
        home, far = End(out, HOME, "d001", number + 1), End(out, node, "e001", 7)
        home.join(far, HIGH)
        if label:
            home.link, far.link = (HOME, WEST), (WEST, HOME)
            home.labels = bytes.fromhex(label) + far.nce
        home.call("#INTER")
        far.answer()
        home.data(100 + number)
    home, far = connection(out, 4)
    out.frames.pop()
    home.data(103)
    far.report()
    connection(out, 5)[0].close()
    connection(out, 5)[0].data(104)
    # A node to which the top bit is no flag.
    connection(out, OWN | 6)[0].data(105)


def dialects(out: Capture) -> None:
    """Other readings of the setup: which TCID a call has and where, and a flag in the answer."""
    for number, (header, told, flags) in enumerate((
            (1, False, 0), (2 | OWN, False, SETUP), (3, True, 0), (0x104, True, SETUP)), 1):
        home, far = End(out, HOME, "d001", number), End(out, EAST, "e001", number + 0x100)
        home.join(far, HIGH)
        for _ in range(2):
            home.call("#INTER", home.own_tcid() if told else b"", header)
        far.answer(flags)
        home.data(100)
        far.data(100)


def timing(out: Capture) -> None:
    """Seconds of 1,000, 3,000, 0 and 2,000 bytes. Answers after 40 ms, then after 120 ms."""
    home, far = End(out, HOME, "d001", 1), End(out, EAST, "e001", 2)
    far.connect(home, HIGH, "#INTER")
    for ms, size, delay in ((100, 1000 - 52, 40), (1000, 3000, 120), (2000, 2000 - 20, 0)):
        out.wait(ms)
        home.data(size - 20, ASK)
        if not delay:  # It asks twice, so the answer cannot be timed.
            out.wait(500)
            home.send(ASK)
        out.wait(delay - 1)
        far.report()
    out.wait(500)
    far.data(100)


def states(out: Capture) -> None:
    """A connection in each state, after two that have gone."""
    connection(out, 8)[0].close()
    connection(out, 9)
    out.wait(900_000)
    home, far = End(out, HOME, "d001", 2), End(out, EAST, "e001", 0x102)
    home.join(far, LOW)
    home.call("#BATCH")
    far.tcid = 0x101
    far.call("#BATCH")
    home, far = connection(out, 3)
    home.send(0, client_bits(0x0001))
    far.send(0, client_bits(0x8004))
    connection(out, 4)[0].try_path(WEST, "8007")
    connection(out, 5)[1].send(0, fault(0xa0010001))


def switches(out: Capture) -> None:
    """300 by the node, one by the far end, one whose request is missed, and a failure."""
    home, far = connection(out, 1)
    for number in range(300):
        home.try_path(WEST, f"80{number % 2:02x}")
        far.report()
    out.wait(60_000)
    home.link, far.link, home.labels = (HOME, EAST), (EAST, HOME), far.nce
    far.send(ASK, switching(far.nce, [(EAST.name, 21)]))
    home.report()
    home.data(100)
    out.wait(60_000)
    home.try_path(WEST, "8002")
    out.frames.pop()
    home.data(100)
    far.report()
    home.try_path(WEST, "8003")
    out.wait(61_000)
    out.activate(HOME, EAST, 21)


def causes(out: Capture) -> None:
    """A connection for each cause of a switch. Each switches, and later fails to."""
    def no_answer(end: End) -> None:
        for _ in range(2):
            end.send(ASK)
            out.wait(100)

    def link_control(*frames: str) -> None:
        for frame in frames:
            out.send(*home.link, 12000, bytes.fromhex(frame))

    def working() -> None:
        home.data(100, ASK)
        far.report()

    def tests_answered() -> None:
        for _ in range(2):
            link_control("0404f3")
            out.send(*far.link, 12000, bytes.fromhex("0405f3"))

    for number, prelude in enumerate((
            lambda: no_answer(home), lambda: no_answer(far), lambda: link_control("040453"),
            lambda: link_control("0404f3", "0404f3"), working, tests_answered), 1):
        home, far = connection(out, number)
        for labels in ("8001", "8002"):
            out.wait(40_000)
            prelude()
            home.try_path(WEST, labels)
            if labels == "8001":
                far.report()
                home.report()
        out.wait(61_000)
    # One is under way at the end, and its request was missed.
    home, far = connection(out, 7)
    home.try_path(WEST, "8001")
    out.frames.pop()
    home.data(100)


def silences(out: Capture) -> None:
    """Random requests, lost answers, idle spells and duplicates, on one connection."""
    dice = random.Random(SEED)
    home, far = connection(out, 1)
    for _ in range(300):
        out.wait(dice.choice([0, 0, 50, 100_000, 180_000]))
        match dice.randrange(5):
            case 0:
                for _ in range(dice.randrange(1, 4)):
                    home.send(ASK)
                    out.wait(dice.choice([0, dice.randrange(20, 3000)]))
                far.report()
            case 1:
                packet = home.message(100, ASK)
                for _ in range(dice.randrange(1, 3)):
                    home.emit(packet)
                    out.wait(500)
                home.data(100, ASK)
                far.report()
            case 2:
                packet = far.message(100)
                far.emit(packet)
                if dice.randrange(2):
                    home.report()
                far.emit(packet)
            case 3:
                far.lose(100, seen=dice.random() < 0.5)
            case 4:
                far.data(100)


def bad(out: Capture) -> None:
    """Three good packets of a connection, among 187 truncated and 12 malformed ones."""
    home, far = connection(out, 1)
    good = home.message(40, segments=status(0))
    for size in range(len(good)):
        home.emit(good[:size])
    frame = out.frames_of(HOME, EAST, 12002, good)[0]
    for size in range(42, len(frame)):
        out.add(frame, size)
    for size in (0, 13, 14, 33, 34, 41):
        out.add(frame, size)
    out.send(HOME, EAST, 12000, xid("NETA.WRONG", 1)[:-1])
    out.add(frame[:38] + b"\x7f\xff" + frame[40:])
    home.emit(good[:19] + b"\xff\xff" + good[21:])

    out.add(frame[:14] + b"\x44" + frame[15:])
    out.add(frame[:38] + b"\x00\x07" + frame[40:])
    out.send(HOME, EAST, 12000, xid("NETA.WRONG", 1).replace(b"\x0e\x0b", b"\x0e\x0c"))
    for packet in (good[:2] + b"\x00" + good[3:], good[:3] + b"\x20" + good[4:],
                   good[:19] + b"\x00\x04" + good[21:]):
        home.emit(packet)
    for flags, options in ((SEGMENTS, b"\x00\x0e\x00\x00"), (SEGMENTS, b"\x02\x0f\x00\x01"),
                           (SEGMENTS, b"\x01\x10\x00\x00"), (QUALIFIER, b"\x40\x05\x00\x00"),
                           (SEGMENTS, segment(0x0d, bytes(6) + b"\x09\x28\xc1\xc1")),
                           (SEGMENTS, segment(0x14, bytes(18)))):
        home.emit(nlp(HIGH, far.nce, far.tcid, flags, options=options))

    # These are none of the node's business.
    out.send(EAST, WEST, 12002, b"\x00")
    out.send(HOME, EAST, 12005, b"\x00")
    home.emit(good)


def flood(out: Capture, calls: int) -> None:
    """So many calls that nobody answers, while one connection carries on."""
    home, _ = connection(out, 1)
    caller = End(out, WEST, "e001", 0x1000)
    caller.join(End(out, HOME, "d001", 0), LOW)
    caller.call("#BATCH")
    time, frame, whole = out.frames.pop()
    # Without a UDP checksum, only the TCID differs.
    out.frames += [(time, frame[:40] + bytes(2) + frame[42:55] + number.to_bytes(4, "big") +
                    frame[59:], whole) for number in range(0x1000, 0x1000 + calls)]
    home.data(100)


def ebb(out: Capture) -> None:
    """A minute after a flood, there is room again."""
    flood(out, 200)
    out.wait(61_000)
    connection(out, 2)


def busy(out: Capture) -> None:
    """100,000 packets in ten seconds, of 10,000 connections."""
    ends = [end for number in range(1, 10_001) for end in connection(out, number)]
    for end in random.Random(SEED).choices(ends, k=40_000):
        end.data(100, ASK)
        end.other.report()
    out.frames = [(EPOCH_US + at * 100, *frame[1:]) for at, frame in enumerate(out.frames)]


SCENARIOS: dict[str, Callable[[Capture], None]] = {
    "story": story,
    **{play.__name__: play for play in (mirrored, midstream, namesakes, dialects, timing, states,
                                        switches, causes, silences, bad, ebb, busy)},
    "crowd": crowd,
    "late-crowd": partial(crowd, late=True),
    "flood": partial(flood, calls=12_000),
    "tagged": partial(wrapped, shims="88a8 0005 8100 0006 0800"),
    "labelled": partial(wrapped, shims="8847 00064040 000c8140"),
    "raw": partial(wrapped, link=RAW),
    "cooked": partial(wrapped, link=COOKED),
    "fragments": partial(wrapped, fragment=256),
    "ipv6": partial(wrapped, fragment=256, ipv6=True),
}


def main() -> int:
    if len(sys.argv) < 3 or not set(sys.argv[2:]) <= SCENARIOS.keys():
        print(__doc__, "Scenarios:", *SCENARIOS, file=sys.stderr)
        return 2
    for name in sys.argv[2:]:
        capture = Capture()
        SCENARIOS[name](capture)
        Path(sys.argv[1], f"{name}.pcap").write_bytes(capture.pcap())
    return 0


if __name__ == "__main__":
    sys.exit(main())
