# SPDX-License-Identifier: GPL-2.0
"""What can be drawn: all that the kernel's input and forward paths read.

This comes from the kernel's source, and not from ler's. Each part names the
functions that it was taken from.
"""
import os
import socket
from dataclasses import dataclass
from functools import partial
from typing import Callable

from addresses import FAMILIES, ROUTER_MAC, fill
from probes import OTHER, SPI_IN, SPI_TRANSPORT, SPI_TUNNEL, VXLAN_PORT, Trait
from router import Router

Apply = Callable[[Router], None]


@dataclass
class Setting:
    name: str
    apply: Apply
    group: str = ""  # a router has at most one of a group
    plain: bool = False  # it needs no VRF, rule, policy or reverse path lookup
    fatal: bool = False  # it stops most forwarding, and so hides other settings
    needs: tuple[str, ...] = ()  # without these it would make no difference


# In the order in which they are applied.
SETTINGS: dict[str, Setting] = {}


def add(name: str, apply: Apply, group: str = "", plain: bool = False, fatal: bool = False,
        needs: tuple[str, ...] = ()) -> None:
    SETTINGS[name] = Setting(name, apply, group, plain, fatal, needs)


def setting(name: str, group: str = "", plain: bool = False, fatal: bool = False,
            needs: tuple[str, ...] = ()) -> Callable[[Apply], None]:
    return lambda apply: add(name, apply, group, plain, fatal, needs)


# Ingress devices

def ingress(framing: str, links: list[str], r: Router) -> None:
    r.framing, r.links = framing, links
    if "external" in links[0]:
        r.reply_encap = "encap ip id 7 dst 10.0.2.2" + " key" * (framing == "gre")
        r.traits.append({"key": 8})


NEW = f"link add in0 address {ROUTER_MAC}"
ENDS4, ENDS6 = (fill("local <near_end> remote <far_end>", family) for family in FAMILIES)
NULL_CIPHER = "enc ecb(cipher_null) ''"
ENSLAVE = ["link set wire0 down", "link set wire0 master in0", "link set wire0 up"]
for kind, framing, links in (
        ("vlan", "vlan", [f"{NEW} link wire0 type vlan id 5"]),
        ("bond", "ethernet", [f"{NEW} type bond mode active-backup", *ENSLAVE]),
        ("bridge", "ethernet", [f"{NEW} type bridge mcast_snooping 0", *ENSLAVE]),
        ("macvlan", "ethernet", ["link set wire0 address 02:00:00:00:00:03",
                                 f"{NEW} link wire0 type macvlan"]),
        ("gre", "gre", [f"link add in0 type gre {ENDS4} key 7"]),
        ("gre with metadata", "gre", ["link add in0 type gre external"]),
        ("ip6tnl", "ip6tnl", [f"link add in0 type ip6tnl {ENDS6} mode any encaplimit none"]),
        ("vxlan with metadata", "vxlan", [f"{NEW} type vxlan external dstport {VXLAN_PORT}"])):
    add(f"ingress on {kind}", partial(ingress, framing, links), "ingress", plain=True)


@setting("ingress on an xfrm device", "ingress")
def xfrm_device(r: Router) -> None:
    ingress("esp", ["link add in0 type xfrm dev wire0 if_id 5"], r)
    for ends, spi, directions in (("src <far_end> dst <near_end>", SPI_IN, ("in", "fwd")),
                                  ("src <near_end> dst <far_end>", SPI_TUNNEL, ("out",))):
        r.ip.append(f"xfrm state add {ends} proto esp spi {spi} mode tunnel {NULL_CIPHER} if_id 5")
        r.ip += [f"xfrm policy add src <default> dst <default> dir {direction} if_id 5 "
                 f"tmpl {ends} proto esp mode tunnel" for direction in directions]


@setting("the path leaves by the ingress", "ingress", plain=True)
def hairpin(r: Router) -> None:
    r.path = "via <lan_hop> dev in0 onlink"


@setting("ingress without an IPv4 address", needs=("in0 rp_filter=2",))
def unnumbered(r: Router) -> None:
    r.numbered = False


# VRFs: vrf_ip_rcv(), vrf_ip6_rcv(), l3mdev_fib_rule_match()

def vrf(members: list[str], r: Router) -> None:
    r.vrf_members = members
    r.iif = r.rng.choice(("in0", "red"))
    if r.rng.random() < 0.5:
        r.add_route("unreachable <default> metric 4278198272")
    if r.rng.random() < 0.5:
        r.rules += ["rule add pref 2000 table local", "rule del pref 0"]


IN_VRF = "ingress in a VRF"
add(IN_VRF, partial(vrf, ["in0", "side0"]))
add("the path in that VRF", lambda r: r.vrf_members.append("core0"), needs=(IN_VRF,))


# ler's own side

@setting("the IP route leaves by another device", "way", plain=True)
def other_way(r: Router) -> None:
    r.route = "via <side_hop> dev side0"


@setting("a rule for everything, from anywhere", plain=True)
def catch_all(r: Router) -> None:
    r.match, r.iif = "", "any"


# Sysctls: ip_rcv_finish_core(), ip_rcv_options(), ip_route_input_slow(),
# fib_validate_source(), ip_forward(), __icmp_send(), ip6_rcv_core(), ip6_forward()

def sysctl(name: str, paths: str, value: int, *traits: Trait, plain: bool = True,
           fatal: bool = False, needs: tuple[str, ...] = ()) -> None:
    def apply(r: Router) -> None:
        r.sysctls.update(dict.fromkeys(paths.split(), value))
        r.traits += traits

    add(f"{name}={value}", apply, paths, plain, fatal, needs)


def conf(family: int, device: str, name: str, value: int, *traits: Trait, plain: bool = True,
         fatal: bool = False, needs: tuple[str, ...] = ()) -> None:
    paths = " ".join(f"ipv{family}/conf/{part}/{name}" for part in device.split("+"))
    if device == "red":
        plain, needs = False, (IN_VRF, *needs)
    sysctl(f"{device} {'IPv6 ' * (family == 6)}{name}", paths, value, *traits, plain=plain,
           fatal=fatal, needs=needs)


STRICT = "in0 rp_filter=1"
FWD_BLOCK, OUT_TUNNEL = "forward policy blocks", "output policy, tunnel mode"
for device in ("all", "in0", "red"):
    conf(4, device, "rp_filter", 1, plain=False)
    conf(4, device, "rp_filter", 2, plain=False)
    conf(4, device, "accept_local", 1)
    conf(4, device, "route_localnet", 1)
    conf(4, device, "src_valid_mark", 1, plain=False, needs=("rule fwmark", STRICT))
    conf(4, device, "disable_policy", 1, plain=False, needs=(FWD_BLOCK,))
    conf(6, device, "disable_policy", 1, plain=False, needs=(FWD_BLOCK,))
for device in ("in0", "red", "core0"):
    conf(4, device, "forwarding", 0, fatal=device == "in0")
    conf(6, device, "forwarding", 0)
for device in ("all", "core0"):
    conf(4, device, "disable_xfrm", 1, plain=False, needs=(OUT_TUNNEL,))
for family in FAMILIES:
    conf(family, "all+in0", "accept_source_route", 1)
    conf(family, "in0", "drop_unicast_in_l2_multicast", 1)
    sysctl(f"IPv{family} fwmark_reflect", f"ipv{family}/fwmark_reflect", 1, plain=False,
           needs=("rule fwmark",))
conf(4, "all+in0", "accept_source_route", 0)
conf(4, "all+in0", "bc_forwarding", 1)
conf(4, "all+in0", "send_redirects", 0)
conf(4, "all+in0", "shared_media", 0)
conf(6, "all", "forwarding", 0, fatal=True)
conf(6, "core0", "mtu", 1300, {"size": 1296}, {"size": 1297})
sysctl("ip_early_demux", "ipv4/ip_early_demux", 0)
sysctl("tcp_ and udp_early_demux", "ipv4/tcp_early_demux ipv4/udp_early_demux", 0)
sysctl("ip_forward_use_pmtu", "ipv4/ip_forward_use_pmtu", 1)
sysctl("ip_forward_update_priority", "ipv4/ip_forward_update_priority", 0, needs=("nft trace",))
sysctl("ip_no_pmtu_disc", "ipv4/ip_no_pmtu_disc", 1)
sysctl("ip_default_ttl", "ipv4/ip_default_ttl", 99)
sysctl("icmp_errors_use_inbound_ifaddr", "ipv4/icmp_errors_use_inbound_ifaddr", 1)
sysctl("fib_multipath_hash_policy", "ipv4/fib_multipath_hash_policy "
       "ipv6/fib_multipath_hash_policy", 1)
sysctl("max_hbh_opts_number", "ipv6/max_hbh_opts_number", 0)


@setting("in0 disable_ipv6=1", plain=True, fatal=True)
def no_ipv6(r: Router) -> None:
    r.sysctls["ipv6/conf/in0/disable_ipv6"] = 1


@setting("proxy_ndp=1", plain=True)
def proxy_ndp(r: Router) -> None:
    r.sysctls["ipv6/conf/all/proxy_ndp"] = 1
    r.ip.append(fill("neighbour add proxy <proxied> dev in0", 6))
    r.traits += [{"dst": "proxied"}, {"dst": "proxied", "proto": "solicitation", "ttl": 255}]


@setting("a smaller MTU on the path", plain=True)
def small_mtu(r: Router) -> None:
    r.ip.append("link set core0 mtu 1400")
    r.traits += [{"size": size, "df": df} for size in (1396, 1397) for df in (False, True)]


# Routes: fib_lookup(), __fib_validate_source(), ip6_pol_route()

def route(name: str, words: str, *traits: Trait, table: int = 0, plain: bool = False,
          group: str = "", needs: tuple[str, ...] = ()) -> None:
    def apply(r: Router) -> None:
        r.add_route(words, 0 if r.vrf_members else table)
        r.traits += traits

    add(name, apply, group, plain, needs=needs)


route("a local route for a prefix", "local <wide_net> dev in0", {"dst": "wide"}, table=255)
route("a local route in the main table", "local <server> dev in0", {"dst": "server"})
route("a broadcast route", fill("broadcast <shouted> dev side0", 4), {"dst": "shouted"}, table=255)
route("a source that is local", "local <odd> dev in0", {"src": "odd"}, group="odd")
route("a source that is broadcast", fill("broadcast <odd> dev side0", 4), {"src": "odd"},
      group="odd")
route("an anycast route", fill("anycast <shouted> dev side0", 6), {"dst": "shouted"}, table=255)
for kind in ("blackhole", "unreachable"):
    route(f"a source that is {kind}", f"{kind} <odd>", {"src": "odd"}, group="odd", plain=True)
route("a source with two ways back", fill("<odd> nexthop via <side_hop> dev side0 "
      "nexthop via <host> dev in0 onlink", 4), {"src": "odd"}, group="odd", needs=(STRICT,))


@setting("ignore_routes_with_linkdown=1", "odd", needs=("in0 rp_filter=2",))
def link_down(r: Router) -> None:
    r.ip += ["link add dead0 up type veth peer name dead1",
             f"link set dead0 {'master red' if r.vrf_members else 'up'}"]
    r.add_route(fill("<stranger> dev dead0", 4))
    r.sysctls["ipv4/conf/all/ignore_routes_with_linkdown"] = 1


@setting("addresses within the prefix", plain=True)
def own_addresses(r: Router) -> None:
    device = r.rng.choice(("lo", "side0", "core0"))
    r.ip += [f"address add <owned> dev {device}", f"address add <twin> dev {device}",
             "address add <subnet> dev side0 noprefixroute"]
    r.traits += [{"dst": "owned"}, {"dst": "subnet_all"}, {"src": "twin"}]


# Rules: fib_rule_match(), fib4_rule_match(), fib6_rule_match(), fib4_rule_action(),
# fib4_rule_suppress() and their IPv6 twins

def marked(r: Router) -> tuple[str, Trait]:
    port = r.port()
    r.nft("prerouting", f"th dport {port} meta mark set 0x15", priority=-150)
    return "fwmark 5/0xf", {"dport": port}


def marked_by_tc(r: Router) -> tuple[str, Trait]:
    if not r.tc:
        r.tc = ["qdisc add dev in0 ingress",
                "filter add dev in0 ingress matchall action skbedit mark 0x20 priority 1:1"]
    return "fwmark 0x20/0x20", {}


# Each gives the words of a selector, and a packet that they match in one direction.
SELECTORS: dict[str, Callable[[Router], tuple[str, Trait]]] = {
    "from": lambda r: ("from <behind>", {"src": "behind"}),
    "from, in reverse": lambda r: ("from <target>", {}),
    "tos": lambda r: ("tos 0x10", {"tos": 0x10}),
    "fwmark": marked,
    "fwmark from tc": marked_by_tc,
    "iif": lambda r: ("iif in0", {}),
    "iif of the VRF": lambda r: ("iif red", {}),
    "iif lo": lambda r: ("iif lo", {}),
    "oif": lambda r: (f"oif {r.rng.choice(('in0', 'core0'))}", {}),
    "uidrange": lambda r: (f"uidrange {r.rng.choice(('0-0', '1-9'))}", {}),
    "ipproto": lambda r: ("ipproto 6", {"proto": "tcp"}),
    "sport": lambda r: ("sport 70-80", {"sport": 80}),
    "dport": lambda r: ("ipproto 6 dport 80", {"proto": "tcp", "dport": 80}),
    "tun_id": lambda r: ("tun_id 7", {}),
}
SELECTOR_NEEDS = {"tun_id": ("ingress on vxlan with metadata",), "iif of the VRF": (IN_VRF,)}


def divert(r: Router, trait: Trait) -> None:
    """Table 100 differs from the main one in both directions."""
    r.add_route("local <diverted> dev lo", 100)
    r.add_route("local <mirror> dev lo", 100)
    r.add_route(f"<roamer> {r.reply_encap} via <host> dev in0 onlink", 100)
    ends: list[Trait] = [{"dst": "diverted"}, {"src": "roamer"}, {"src": "mirror"},
                         {"src": "roamer", "ttl": 1}]
    reverse = {{"sport": "dport", "dport": "sport"}.get(key, key): trait[key] for key in trait}
    starts: list[Trait] = [{}, trait, reverse, {"key": 8}]
    r.traits += [start | end for start in starts for end in ends]


def any_selector(r: Router) -> tuple[str, Trait]:
    return SELECTORS[r.rng.choice(list(SELECTORS))](r)


def by_selector(name: str, r: Router) -> None:
    words, trait = SELECTORS[name](r)
    r.rule(f"{words} lookup 100")
    divert(r, trait)


def by_action(templates: tuple[str, ...], r: Router) -> None:
    words, trait = any_selector(r)
    for template in templates:
        r.rule(template.format(words, skip=102 + len(r.rules)))
    divert(r, trait)


for name in SELECTORS:
    add(f"rule {name}", partial(by_selector, name), needs=SELECTOR_NEEDS.get(name, ()))
for name, templates in {
        "to": ("to <diverted> {} lookup 100",),
        "not": ("not {} lookup 100",),
        "goto": ("{} goto {skip}", "lookup 100", "nop"),
        "suppress_prefixlength": ("{} lookup 100 suppress_prefixlength 32",),
        "suppress_ifgroup": ("{} lookup 100 suppress_ifgroup 0",),
        "realms": ("{} lookup 100 realms 3/4",),
        "prohibit, in reverse": ("to <roamer> {} prohibit",)}.items():
    add(f"rule {name}", partial(by_action, templates))


# With another way for the IP route, this would be the one known to differ.
@setting("rule iif of the path, in reverse", "way", needs=(STRICT,))
def reverse_iif(r: Router) -> None:
    r.rule("iif core0 lookup 100")
    divert(r, {})


@setting("rule to another table with the prefix")
def second_table(r: Router) -> None:
    words, trait = any_selector(r)
    r.rules.append(f"rule add pref 800 {words} lookup 101")
    r.tables.append(101)
    r.traits.append(trait)


def discarding_route(kind: str, r: Router) -> None:
    r.discards.append(f"route add {kind} <doomed> table {r.table}")
    r.traits += [{"dst": "doomed"}, {"dst": "doomed", "ttl": 1}, {"dst": "doomed", "src": "far"}]


def discarding_rule(kind: str, r: Router) -> None:
    words, trait = any_selector(r)
    r.rule("nop")  # so that the discarding ones are not the first, which has effects of its own
    r.discards += [f"rule add pref 900 to <doomed> {words} {kind}",
                   f"rule add pref 901 to <doomed> dport 7 {kind}"]
    r.traits += [{"dst": "doomed"}, {"dst": "doomed", **trait}, {"dst": "doomed", "dport": 7}]


for kind in ("blackhole", "unreachable", "prohibit", "throw"):
    add(f"{kind} route", partial(discarding_route, kind), "discarding route", plain=True)


@setting("blackhole next hop", "discarding route", plain=True)
def discarding_next_hop(r: Router) -> None:
    r.ip.append("nexthop add id 1 blackhole")
    r.discards.append(fill(f"route add <doomed> table {r.table} nhid 1", 4))
    r.traits.append({"dst": "doomed"})


for kind in ("blackhole", "unreachable", "prohibit"):
    add(f"{kind} rule", partial(discarding_rule, kind), "discarding rule")


# IPsec: __xfrm_policy_check(), __xfrm_route_forward(), xfrm_lookup(), nf_xfrm_me_harder()

TUNNEL = "src <core> dst <hop> proto esp"


def state(r: Router, words: str) -> None:
    line = f"xfrm state add {words} {NULL_CIPHER}"
    if line not in r.ip:
        r.ip.append(line)


def policy(words: str, r: Router) -> None:
    port = r.port(proto="udp")
    r.ip.append(f"xfrm policy add src <default> dst <net> proto udp dport {port} {words}")
    r.traits += [{"dport": port, "size": 1480, "df": True}, {"dport": port, "ttl": 1},
                 {"dport": port, "proto": "error"}]
    if "dir out" in words and "tmpl" in words:
        r.encrypted_ports.add(port)
    if f"tmpl {TUNNEL}" in words:
        state(r, f"{TUNNEL} spi {SPI_TUNNEL} mode tunnel")
    if "mode transport" in words:
        state(r, f"src <host> dst <target> proto esp spi {SPI_TRANSPORT} mode transport")
    if "mark" in words:
        r.nft("prerouting", f"th dport {port} <ip> saddr <host> meta mark set 0x40", priority=-150)


for name, words in {
        FWD_BLOCK: "dir fwd action block",
        "forward policy wants ESP": f"dir fwd tmpl {TUNNEL} mode tunnel",
        "forward policy would like ESP": f"dir fwd tmpl {TUNNEL} mode tunnel level use",
        "forward policy by mark": "dir fwd mark 0x40 mask 0x40 action block",
        "forward policy by ingress": "dev in0 dir fwd action block",
        "forward policy by egress": "dev core0 dir fwd action block",
        "input policy blocks": "dir in action block",
        "output policy blocks": "dir out action block",
        "output policy allows": "dir out action allow",
        "output policy by egress": "dev core0 dir out action block",
        "output policy of an xfrm device": "dir out if_id 9 action block",
        "output policy by mark": f"dir out mark 0x40 mask 0x40 tmpl {TUNNEL} mode tunnel",
        OUT_TUNNEL: f"dir out flag icmp tmpl {TUNNEL} mode tunnel",
        "output policy, transport mode": "dir out tmpl proto esp mode transport",
        "output policy without a state": "dir out tmpl src <side> dst <side_hop> proto esp "
                                         "mode tunnel"}.items():
    add(name, partial(policy, words))
sysctl("xfrm_larval_drop", "core/xfrm_larval_drop", 0, plain=False,
       needs=("output policy without a state",))

# With that one the kernel leaks a route under each bundle that waits for a state
# (xfrm_create_dummy_bundle()), and kmemleak would fail the run for it. It is
# dealt all the same, so that a seed gives the same routers on every kernel.
LEFT_OUT = {"xfrm_larval_drop=0"} if os.environ.get("LER_KERNEL") == "debug" else set()


def default_policy(direction: str, r: Router) -> None:
    r.ip.append(f"xfrm policy setdefault {direction} block")
    if r.rng.random() < 0.7:
        policy(f"dir {direction} action allow", r)


for direction in ("fwd", "out"):
    add(f"{direction} policy blocks by default", partial(default_policy, direction), fatal=True)


def decrypted(with_policy: bool, r: Router) -> None:
    ends = "src <host> dst <gateway> proto esp"
    state(r, f"{ends} spi {SPI_IN} mode tunnel")
    if r.vrf_members and r.iif == "in0":
        r.iif = "red"  # where what is decrypted arrives
    r.traits += [{"esp": True}, {"esp": True, "src": "far"}, {"esp": True, "ttl": 1}]
    if with_policy:
        port = r.port(esp=True)
        policy_words = f"src <default> dst <net> proto udp dport {port} dir fwd"
        r.ip.append(f"xfrm policy add {policy_words} tmpl {ends} mode tunnel")
        r.traits += [{"dport": port}, {"dport": port, "esp": True, "src": "stranger"}]


add("ESP arrives, with a policy", partial(decrypted, True), "esp")
add("ESP arrives, without a policy", partial(decrypted, False), "esp")


# Netfilter

def nft(hook: str, action: str, r: Router, kind: str = "filter", **trait: object) -> None:
    port = r.port(**trait)
    priority = 0 if kind == "filter" else -100 if hook == "prerouting" else 100
    r.nft(hook, f"meta l4proto {{ tcp, udp }} th dport {port} {action}", kind, priority)
    if "dnat" in action:
        r.translated_ports.add(port)
    r.traits += [{**trait, "dport": port, "ttl": 1},
                 {**trait, "dport": port, "size": 1500, "df": True},
                 {**trait, "dport": port, "size": 2000, "fragment": 1000}]


for name, hook, action in (
        ("forward chain drops", "forward", "oifname core0 drop"),
        ("forward chain rejects", "forward", "reject with icmpx admin-prohibited"),
        ("forward chain remarks", "forward", "<ip> dscp set 10"),
        ("postrouting chain drops", "postrouting", "oifname core0 drop"),
        ("reverse path filter in nft", "prerouting", "fib saddr . iif oif missing drop")):
    add(name, partial(nft, hook, action), plain=True)
add("forward chain resets", partial(nft, "forward", "meta l4proto tcp reject with tcp reset",
                                    proto="tcp"), plain=True)
for name, hook, action, dst in (
        ("DNAT into the prefix", "prerouting", "dnat <ip> to <target>", "gateway"),
        ("DNAT out of the prefix", "prerouting", "dnat <ip> to <far>", "target"),
        ("redirect", "prerouting", "redirect", "target"),
        ("SNAT", "postrouting", "snat <ip> to <side>", "target"),
        ("masquerade", "postrouting", "masquerade", "target")):
    add(name, partial(nft, hook, action, kind="nat", dst=dst), plain=True)


def masquerade_into(mode: str, r: Router) -> None:
    nft("postrouting", "oifname core0 masquerade", r, "nat")
    ends, spi = (TUNNEL, SPI_TUNNEL) if mode == "tunnel" else (
        "src <core> dst <target> proto esp", SPI_TRANSPORT + 1)
    state(r, f"{ends} spi {spi} mode {mode}")
    r.ip.append(f"xfrm policy add src <core> dst <target> proto udp dport {r.last_port} "
                f"dir out tmpl {ends} mode {mode}")


for mode in ("tunnel", "transport"):
    add(f"masquerade into IPsec, {mode} mode", partial(masquerade_into, mode))


@setting("connection tracking", plain=True)
def conntrack(r: Router) -> None:
    r.nft("forward", "ct state invalid drop")


@setting("MSS clamping", plain=True)
def clamp(r: Router) -> None:
    r.nft("forward", "tcp flags syn tcp option maxseg size set rt mtu")


def silence(r: Router) -> None:
    """Keeps from the chains what the router sends as its timers allow."""
    r.nft("output", "icmpv6 type { mld2-listener-report, nd-redirect } drop")
    r.nft("output", "icmp type redirect drop")


@setting("nft trace", plain=True)
def trace(r: Router) -> None:
    """Each chain reports the packet and its devices, and each rule whether it matched."""
    r.nft("prerouting", "meta nftrace set 1", priority=-500)
    r.nft("input", "counter")
    silence(r)
    for hook in ("forward", "postrouting"):
        for probe in ("meta priority 0:6", "meta priority 1:1", "rt <ip> nexthop <hop>",
                      "rt ipsec exists", "meta pkttype host"):
            r.nft(hook, f"{probe} counter")
    r.nft("forward", "meta sdifname in0 counter")
    r.nft("forward", "meta ipsec exists counter")
    r.traits.append({"tos": 0x10})
    r.sockets += [f"socket trace {socket.AF_NETLINK:d} {socket.SOCK_RAW:d} 12",
                  "bind trace 100000000000000000010000"]  # NFNLGRP_NFTRACE


def queue(hook: str, r: Router) -> None:
    # vrf_rcv_finish() frees what comes back from a queue.
    r.nft(hook, f"{'iifname != red ' * (hook == 'prerouting')}queue num 0", priority=10)
    if "queue queue" not in r.sockets:
        r.sockets.append("queue queue")
        silence(r)


for hook in ("prerouting", "forward", "postrouting"):
    add(f"{hook} chain queues", partial(queue, hook), plain=True)


# Sockets: skb->sk, ip_call_ra_chain(), ip6_call_ra_chain()

def tproxy(routed: bool, r: Router) -> None:
    port = r.port(proto="udp")
    r.proxied_ports.add(port)
    r.nft("prerouting", f"udp dport {port} tproxy to :50 meta mark set 0x80", priority=-150)
    for family, options in ((4, ["0 19 1"]), (6, ["41 75 1", "41 26 1"])):  # transparent, v6only
        r.open(f"proxy{family}", family, socket.SOCK_DGRAM, 0, *options)
        r.bind(f"proxy{family}", family, 50)
    if routed:
        r.rule("fwmark 0x80/0x80 lookup 102")
        r.add_route("local <default> dev lo", 102)


add("tproxy", partial(tproxy, True), "tproxy")
add("tproxy without its route", partial(tproxy, False), "tproxy", plain=True)


def router_alert(family: int, r: Router) -> None:
    proto = OTHER if family == 4 else socket.IPPROTO_RAW
    option = "0 5 1" if family == 4 else "41 22 1"  # IP_ROUTER_ALERT, and IPv6's for RSVP
    r.open(f"alert{family}", family, socket.SOCK_RAW, proto, option)
    r.alert_families.add(family)
    r.traits += [{"options": "alert", "proto": "other", "ttl": ttl} for ttl in (1, 64)]


for family in FAMILIES:
    add(f"IPv{family} Router Alert socket", partial(router_alert, family), plain=True)
