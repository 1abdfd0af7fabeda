#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""oracle.py DIR: random rules with every kind of match, and what they do to packets.

For rounds 0 and 1 it writes DIR/rules.N for "lerctl apply", and DIR/labels.N with the
label of each packet in DIR/packets by a linear search. The second file of rules edits
what the first has made. DIR/probes describes some of the packets to "ftn match".
"""
import ipaddress
import random
import sys
from pathlib import Path

RULES, PACKETS, PROBES, SETS = 400, 3000, 15, 4
FIRST_LABEL = 1000
FLAGS = ["fin", "syn", "rst", "psh", "ack"]
PROTOS = [1, 6, 6, 17, 47, 58]
BASE = {4: {"from": "203.0.113.0", "to": "198.51.100.64"},
        6: {"from": "2001:db8:3::", "to": "2001:db8:2::40"}}
NUMBERS = {"sport": (1, 12), "dport": (1, 12), "dscp": (0, 7), "length": (90, 125),
           "flow-label": (0, 5), "icmp-type": (8, 11), "icmp-code": (0, 3)}


def address(family, field, offset):
    return ipaddress.ip_address(BASE[family][field]) + offset


def invent_range(low, high):
    first = random.randint(low, high)
    return first, min(high, first + random.choice([0, 0, 1, 3]))


def invent_addresses(family, field):
    return tuple(address(family, field, end) for end in invent_range(1, 24))


def spell(ranges):
    return ",".join(f"{low}" if low == high else f"{low}-{high}" for low, high in ranges)


def spell_flags(flags):
    return ",".join(sorted(flags)) or "none"


def within(value, ranges):
    return any(type(low) is type(value) and low <= value <= high for low, high in ranges)


def invent_test(field, family, sets):
    """The words, and a function of the packet's value in that field."""
    negated = field in ("from", "to", "sport", "dport") and random.random() < 0.25
    prefix, count = "not " if negated else "", random.choice([1, 1, 2, 3])
    if field == "fragment":
        kind = random.choice(["no", "any", "first", "later"])
        return kind, lambda value: value != "no" if kind == "any" else value == kind
    if field == "tcp-flags":
        mask = set(random.sample(FLAGS, count))
        flags = {flag for flag in sorted(mask) if random.random() < 0.6}
        return f"{spell_flags(flags)}/{spell_flags(mask)}", lambda value: value & mask == flags
    if field in BASE[family] and random.random() < 0.3:
        name = random.choice(sorted(sets))
        return f"{prefix}@{name}", lambda value: within(value, sets[name]) != negated
    if field in BASE[family]:
        ranges = [invent_addresses(family, field) for _ in range(count)]
        return prefix + spell(ranges), lambda value: (value.version == family
                                                      and within(value, ranges) != negated)
    if field == "proto":
        ranges = [(proto, proto) for proto in random.sample(PROTOS, count)]
    else:
        ranges = [invent_range(*NUMBERS[field]) for _ in range(count)]
    return prefix + spell(ranges), lambda value: within(value, ranges) != negated


def invent_rule(sets):
    family = random.choice([4, 6])
    transport = random.choice([["sport", "dport", "tcp-flags"], ["icmp-type", "icmp-code"], []])
    fields = ["from", "to", "proto", "dscp", "flow-label", "fragment"] + transport
    return {field: invent_test(field, family, sets)
            for field in random.sample(fields, 4) + [random.choice(["length", "dscp"])]}


def invent_packet():
    """Its fields, and the words for pktsend."""
    family = random.choice([4, 6])
    fields = {field: random.randint(*ends) for field, ends in NUMBERS.items()}
    fields |= {field: address(family, field, random.randint(1, 24)) for field in BASE[family]}
    fields |= {"proto": random.choice([6, 6, 17, 47, 1 if family == 4 else 58]),
               "tcp-flags": set(random.sample(FLAGS, random.randint(1, 3))),
               "fragment": random.choice(["no", "no", "no", "first", "later"])}
    words = ("src={from} dst={to} proto={proto} dscp={dscp} flowlabel={flow-label} sport={sport} "
             "dport={dport} type={icmp-type} code={icmp-code} tag=1 ").format(**fields)
    words += "flags=" + "".join(flag[0].upper() for flag in sorted(fields["tcp-flags"]))
    if fields["fragment"] == "no":
        words += f" size={fields['length']}"
    else:
        payload = 72 if family == 4 else 56
        fields["length"] = payload + (20 if family == 4 else 48)
        words += f" size=400 frag={payload} order={int(fields['fragment'] == 'later')}"
    proto = None if fields["fragment"] == "later" else fields["proto"]
    has = {"sport": proto in (6, 17), "dport": proto in (6, 17), "tcp-flags": proto == 6,
           "icmp-type": proto in (1, 58), "icmp-code": proto in (1, 58), "flow-label": family == 6}
    return {field: value for field, value in fields.items() if has.get(field, True)}, words


def first_match(rules, packet):
    return next((number for number, tests in rules.items()
                 if all(field in packet and test(packet[field])
                        for field, (_, test) in tests.items())), None)


def words_of(tests):
    return " ".join(f"{field} {words}" for field, (words, _) in tests.items())


def invent_entries(count):
    return {invent_addresses(random.choice([4, 6]), random.choice(["from", "to"]))
            for _ in range(count)}


def first_round(rules, sets):
    for name, entries in sets.items():
        yield f"prefix-set add {name} {spell(sorted(entries, key=str))}"
    for number, tests in rules.items():
        yield f"lsp add p{number} push {FIRST_LABEL + number} via 10.0.0.2 dev out0"
        yield f"ftn add id {number} {words_of(tests)} lsp p{number} iif in0"


def second_round(rules, sets):
    for name, entries in sets.items():
        gone, new = random.sample(sorted(entries, key=str), 8), invent_entries(8)
        sets[name] = entries - set(gone) | new
        yield f"prefix-set remove {name} {spell(gone)}"
        yield f"prefix-set insert {name} {spell(sorted(new, key=str))}"
    for number in random.sample(sorted(rules), RULES // 5):
        del rules[number]
        yield f"ftn del {number}"
    for number in random.sample(sorted(rules), RULES // 5):
        field = random.choice(["sport", "dport", "dscp", "length"])
        rules[number][field] = invent_test(field, 4, sets)
        yield f"ftn set {number} {field} {rules[number][field][0]}"


def write(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines))


def main(out):
    random.seed(17)
    sets = {f"s{i}": invent_entries(16) for i in range(SETS)}
    rules = {number: invent_rule(sets) for number in range(1, RULES + 1)}
    packets = [invent_packet() for _ in range(PACKETS)]
    write(out / "packets", (words for _, words in packets))
    for index, commands in enumerate([first_round, second_round]):
        write(out / f"rules.{index}", commands(rules, sets))
        winners = [first_match(rules, fields) for fields, _ in packets]
        assert len(set(winners)) > RULES / 4 and None in winners
        write(out / f"labels.{index}", (FIRST_LABEL + n if n else "-" for n in winners))
    write(out / "probes", (
        f"{winner or 'no'} " + " ".join(
            f"{field} {spell_flags(value) if field == 'tcp-flags' else value}"
            for field, value in fields.items())
        for winner, (fields, _) in zip(winners, packets[:PROBES])))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
