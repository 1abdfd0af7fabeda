#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Draws routers and packets for suites/trace.sh, and holds traces against what happened.

usage: property.py {draw | judge} DIRECTORY

LER_SEED chooses the draws. "judge" prints its complaints.
"""
import json
import os
import random
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROUNDS, RULES, PACKETS = 6, 14, 45
SEED = os.environ.get("LER_SEED") or "1"

HOP0, HOP1 = "via 10.0.0.2 dev out0", "via 10.0.1.2 dev out1"
PATHS = f"""\
lsp add plain push 100/101 {HOP0}
lsp add many nexthop push 200 {HOP0} nexthop push 201 {HOP1} weight 2 entropy
lsp add null push 0 {HOP1}
lsp add saved push 300 {HOP0} admin down backup many
lsp add down push 400 {HOP0} admin down
lsp add closed push 500 {HOP0} admin down on-down drop
lsp add gold push 600 {HOP1} endpoint 10.9.9.9 color 1
tunnel add tunnel id 1 ingress 1 egress 2 lsp saved
"""
TARGETS = ["lsp plain", "lsp many", "lsp null", "lsp saved", "lsp down", "lsp closed",
           "tunnel tunnel", "lsp absent", "lsp absent on-missing drop", "lsp plain if-routed",
           "color 1", "color 2", "color 2 fallback drop", "action drop", "action none",
           "action none", "set-dscp 10 lsp many"]
MATCHES = ["dport 1", "dport 2-3", "proto tcp", "proto udp sport 1-20", "dscp 46", "length 500-900",
           "tcp-flags syn", "to 203.0.113.0/24", "to 2001:db8:3::/48", "to 198.51.100.0/24"]
# For each family: sources, and then routed, labelled, unrouted, own and link-scope destinations.
SOURCES = (["192.0.2.1"] * 5 + ["100.64.0.1", "10.0.0.1", "169.254.0.1"],
           ["2001:db8:1::1"] * 6 + ["2001:db8:9::1", "fe80::1"])
DESTINATIONS = (["198.51.100.9"] * 3 + ["203.0.113.9"] * 3 +
                ["100.64.9.9", "100.64.9.9", "10.0.0.1", "224.0.0.5"],
                ["2001:db8:2::9"] * 3 + ["2001:db8:3::9"] * 3 +
                ["2001:db8:9::9", "2001:db8:9::9", "fd00::1", "ff02::5"])
# What the draws of the usual seed must bring about.
OUTCOMES = {"steer steered", "local ip_local", "route no_rule", "drop no_route",
            "drop drop_action", "drop drop_path_down", "drop drop_rp_filter", "drop drop_martian",
            "route ip_path_down", "route ip_no_action"}


def draw_packet(rng: random.Random) -> tuple[str, str]:
    """In the words of pktsend, and in those of trace."""
    ipv6 = rng.random() < 0.4
    src, dst = rng.choice(SOURCES[ipv6]), rng.choice(DESTINATIONS[ipv6])
    proto, dscp = rng.choice(["udp", "tcp"]), rng.choice([0, 46])
    sport, dport = rng.randint(1, 40), rng.randint(1, 4)
    size = rng.choice([100, 100, 600, 1500 if ipv6 else 600])
    flag = rng.choice(["syn", "ack"])
    return (f"{proto} src={src} dst={dst} sport={sport} dport={dport} dscp={dscp} size={size}" +
            f" flags={flag[0].upper()}" * (proto == "tcp"),
            f"from {src} to {dst} proto {proto} sport {sport} dport {dport} dscp {dscp} "
            f"length {size}" + f" tcp-flags {flag}" * (proto == "tcp"))


def draw(stem: Path, number: int) -> None:
    rng = random.Random(f"{SEED} {number}")
    rules = ["ftn add id 99 dport 4 dscp 46 color 1 iif in0\n"]
    rules += [f"ftn add id {i + 1} {rng.choice(MATCHES)} {target} iif "
              f"{rng.choice(['in0', 'red', 'any'])}\n"
              for i, target in enumerate(rng.sample(TARGETS, RULES))]
    stem.with_suffix(".conf").write_text(PATHS + "".join(rules[:rng.randint(5, RULES)]))
    packets = [draw_packet(rng) for _ in range(PACKETS)]
    for suffix, lines in zip((".packets", ".probes"), zip(*packets)):
        stem.with_suffix(suffix).write_text("".join(f"{line}\n" for line in lines))


def frames_of(trace: dict[str, Any]) -> list[str]:
    if trace["verdict"] not in ("steer", "route"):
        return []
    return [f"p/eth{trace['dev'][-1]} {'/'.join(map(str, trace['labels'])) or '-'}"]


def judge(stem: Path, traces: list[dict[str, Any]]) -> Iterator[str]:
    probes = stem.with_suffix(".probes").read_text().splitlines()
    frames = [line.split(" ", 1) for line in stem.with_suffix(".frames").read_text().splitlines()]
    if len(traces) != len(probes):
        yield "traces are missing"
    for tag, (probe, trace) in enumerate(zip(probes, traces), 1):
        seen = [frame for number, frame in frames if number == str(tag)]
        if seen != frames_of(trace):
            yield f"{probe}: left as {seen}, but the trace is {trace}"

    counts = json.loads(stem.with_suffix(".counts").read_text())
    traced = {
        "rules": Counter(str(trace["rule"]) for trace in traces
                         if trace["rule"] and not trace["never_steered"]),
        "paths": Counter(trace["lsp"] for trace in traces if trace["lsp"]),
        "fast": Counter("frames" for trace in traces if trace["fastpath"]["state"] == "takes"),
    }
    for name, tally in traced.items():
        if tally != +Counter(counts[name]):
            yield f"{name}: {counts[name]} were counted, and {dict(tally)} traced"


def main() -> None:
    stems = [Path(sys.argv[2], f"round-{number}") for number in range(ROUNDS)]
    outcomes = set()
    for number, stem in enumerate(stems):
        if sys.argv[1] == "draw":
            draw(stem, number)
            continue
        traces = list(map(json.loads, stem.with_suffix(".traces").read_text().splitlines()))
        outcomes |= {f"{trace['verdict']} {trace['reason']}" for trace in traces}
        outcomes |= {"by colour" for trace in traces if trace["lsp"] == "gold"}
        for complaint in judge(stem, traces):
            print(f"LER_SEED={SEED}, {stem.name}: {complaint}")
    if sys.argv[1] == "judge" and SEED == "1":
        for outcome in (OUTCOMES | {"by colour"}) - outcomes:
            print(f"no packet had the outcome: {outcome}")


if __name__ == "__main__":
    main()
