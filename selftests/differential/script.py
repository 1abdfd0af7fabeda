# SPDX-License-Identifier: GPL-2.0
"""Writes what pktscript does with a draw: build the router, then go through the stages."""
import socket
import struct
from typing import Iterable, Iterator

from addresses import FAMILIES, OWN, PEER_MAC, ROUTER_MAC, both, fill, packed
from draw import FASTPATH, Draw
from intended import left_to_ip
from probes import TCP, UDP, frames
from router import Router

# They differ, so a frame shows who labelled it.
ROUTE_LABEL, RULE_LABEL = 100, 200
MIN_MTU = 1280
STATS = "/proc/self/net/ler/stats"

# IPCTNL_MSG_CT_DELETE, with nothing to narrow it.
FLUSH_CONNECTIONS = struct.pack("=IHH12x", 20, 0x102, 1)

BASE_SYSCTLS = {
    "ipv4/ip_forward": "1", "ipv6/conf/all/forwarding": "1",
    "ipv4/icmp_ratemask": "0", "ipv6/icmp/ratemask": "",
    "ipv6/conf/all/accept_dad": "0", "ipv6/conf/default/accept_dad": "0",
    "ipv6/conf/default/addr_gen_mode": "1",
}


def run(command: str, lines: Iterable[str]) -> Iterator[str]:
    text = [f"input {line}" for line in lines]
    if text:
        yield from text
        yield f"run {command}"


def ip(lines: list[str]) -> Iterator[str]:
    """Only rules cannot tell their family from their addresses."""
    rules = [line for line in lines if line.startswith("rule")]
    others = [text for line in lines if line not in rules for text in both(line)]
    yield from run("ip -batch -", others + [fill(rule, 4) for rule in rules])
    yield from run("ip -6 -batch -", (fill(rule, 6) for rule in rules))


def wire(r: Router) -> str:
    return "wire0" if r.links else "in0"


def network(r: Router) -> Iterator[str]:
    yield "link set lo up"
    yield f"link set {wire(r)} address {ROUTER_MAC} mtu {2000 if r.links else 1500} up"
    yield from r.links
    if r.vrf_members:
        yield f"link add red up type vrf table {r.table}"
    yield from (f"link set {member} master red" for member in r.vrf_members)
    yield "link set in0 mtu 1500 up"
    yield from (f"link set {device} address {ROUTER_MAC} up" for device in ("core0", "side0"))

    neighbours = [("hop", "core0"), *((name, "side0") for name in ("side_hop", "odd", "shouted"))]
    if r.has_link_layer:
        neighbours += [(name, "in0") for name in ("host", "lan_hop", "link_local")]
    if r.framing not in ("ethernet", "vlan"):
        yield "address add <near_end>/<len> dev wire0"
        neighbours.append(("far_end", "wire0"))
    yield "address add fe80::fe/64 dev in0"
    for family in FAMILIES if r.numbered else (6,):
        yield fill("address add <gateway>/<len> dev in0", family)
    yield "address add <core>/<len> dev core0"
    yield "address add <side>/<len> dev side0"
    for name, device in neighbours:
        yield f"neighbour add <{name}> lladdr {PEER_MAC} dev {device}"
    yield f"route add <host> table {r.table} {r.reply_encap} dev in0"
    yield f"route add <behind> table {r.table} {r.reply_encap} via <host> dev in0 onlink"
    yield f"route add <far_net> table {r.table} via <side_hop> dev side0"


def prefix(r: Router, verb: str, way: str = "") -> list[str]:
    return [f"route {verb} <net> table {table} {way}" for table in (r.table, *r.tables)]


def build(r: Router) -> Iterator[str]:
    yield "router"
    yield from (f"set /proc/sys/net/{path} {value}" for path, value in BASE_SYSCTLS.items())
    yield from (f"tap {name}" for name in (wire(r), "core0", "side0"))
    yield from ip([*network(r), *r.ip, *prefix(r, "add", f"encap mpls {ROUTE_LABEL} {r.path}"),
                   *r.rules])
    # IPv6 addresses become local in the background.
    for name in ("gateway", "core", "side"):
        yield f"await /proc/self/net/ipv6_route {packed(name, 6).hex()} 80"
    yield from (f"set /proc/sys/net/{path} {value}" for path, value in r.sysctls.items())
    yield from run("tc -batch -", r.tc)
    yield from run("nft -f -", (
        f"table inet t {{ chain c{i} {{ {kind}; {'; '.join(rules)}; }}; }}"
        for i, (kind, rules) in enumerate(r.chains.items())))
    yield f"socket netfilter {socket.AF_NETLINK:d} {socket.SOCK_RAW:d} 12"
    for family, domain in ((4, socket.AF_INET), (6, socket.AF_INET6)):
        for name, proto in (("tcp", TCP), ("udp", UDP)):
            # It would share the memory of a VXLAN packet with what is made of that.
            if (r.framing, family, proto) != ("vxlan", 4, UDP):
                yield f"socket {name}{family} {domain:d} {socket.SOCK_RAW:d} {proto}"
    yield from r.sockets


def steer(r: Router, words: str) -> Iterator[str]:
    lines = [f"fastpath add {wire(r)}"] if FASTPATH else []
    for family in FAMILIES:
        path = r.path.removesuffix(" onlink")
        lines += [fill(line, family) for line in (
            f"lsp add path{family} push {RULE_LABEL} {path}",
            f"ftn add id {family} to <far_net> action none iif {r.iif}",
            f"ftn add id 1{family} {r.match or 'to <default>'} {words} lsp path{family} "
            f"iif {r.iif}")]
    return run("lerctl apply --replace -", lines)


def script(d: Draw) -> Iterator[str]:
    r = d.router
    writes = {p: [f"write {wire(r)} {frame.hex()}" for frame in frames(p, r.framing)]
              for p in d.packets}

    def stage(name: str, everything: bool = True) -> Iterator[str]:
        if r.chains:
            yield f"write netfilter {FLUSH_CONNECTIONS.hex()}"
        for p in d.packets:
            # A trace shows which packet opened the connection of a tunnel.
            if everything or left_to_ip(p, r) or p.dst in OWN or "nft trace" in r.settings:
                yield f"echo = {d.number} {name} {p.number}"
                yield from writes[p]
                # The router tells itself that this is too big, and its route would remember.
                if p.src in OWN and p.size > MIN_MTU:
                    yield f"run ip -{p.family} route flush cache"
        yield f"echo = {d.number} {name} end"
        yield f"show {STATS}"

    yield from build(r)
    yield from stage("labelled")
    if r.discards:
        yield from ip(r.discards)
        yield from stage("discarding")
    yield from ip(prefix(r, "replace", r.route or r.path))
    yield from stage("ip", everything=False)
    yield from steer(r, "if-routed")
    yield from stage("if-routed")
    yield from steer(r, "")
    yield from stage("routed")
    yield from ip(prefix(r, "del"))
    yield from stage("unrouted")
    if FASTPATH:
        yield "run lerctl -j fastpath show"
        yield f"run lerctl fastpath del {wire(r)}"
        yield from stage("ordinary")
    yield "run lerctl apply --replace -"
    yield from stage("ip-unrouted", everything=False)
    if "core/xfrm_larval_drop" in r.sysctls:
        # Packets that wait for a state would keep the devices for minutes.
        yield "run ip xfrm policy flush"
