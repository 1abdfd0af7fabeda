# SPDX-License-Identifier: GPL-2.0
"""Draws routers and their packets. Each depends only on the seed and its number."""
import dataclasses
import functools
import os
import random
import re
from dataclasses import dataclass

from addresses import FAMILIES, OWN
from probes import OPTIONS, Packet, Trait
from router import Router
from settings import LEFT_OUT, SETTINGS, Setting

# Draws in which every setting occurs.
ROUND = 48
MIXTURES = 30
FASTPATH = bool(os.environ.get("LER_FASTPATH"))

# Every router gets these.
TRAITS: list[Trait] = [
    {},
    *({"src": name} for name in (
        "behind", "far", "stranger", "gateway", "core", "lan_all", "link_local", "zero",
        "zero_net", "loopback", "group", "everyone", "reserved", "site_local")),
    *({"dst": name} for name in (
        "gateway", "core", "far", "lan_all", "side_all", "link_local", "zero", "loopback",
        "group", "everyone")),
    *({"proto": name} for name in ("tcp", "echo", "error", "other")),
    {"proto": "solicitation", "ttl": 255},
    *({"ttl": ttl} for ttl in (0, 1, 2)),
    {"tos": 0xb9},
    *({"options": name} for name in OPTIONS if name),
    *({"mac": name} for name in ("other", "broadcast", "multicast")),
    {"size": 1496, "df": True},
    {"size": 1497, "df": True},
    {"size": 1500},
    {"size": 300, "fragment": 160},
    {"size": 1600, "fragment": 1480, "df": True},
    {"partial": True},
    {"proto": "tcp", "size": 1600, "segment": 1000, "df": True},
    {"proto": "tcp", "size": 1600, "segment": 1460, "df": True},
]


@dataclass
class Draw:
    number: int
    plain: bool
    router: Router
    packets: list[Packet]


def take(hand: list[Setting], new: Setting) -> bool:
    """Adds it and what it needs, unless they clash with the hand."""
    wanted = [one for one in (new, *(SETTINGS[name] for name in new.needs)) if one not in hand]
    if any(one.group and one.group == held.group for one in wanted for held in hand):
        return False
    hand += wanted
    return True


def is_plain(index: int) -> bool:
    return index % 4 == 0


def deal(rng: random.Random) -> list[list[Setting]]:
    """The settings of a round.

    A quarter of the routers are plain. Another quarter have little more than one
    setting that is not, which a shortcut has to notice. The rest are crowded.
    """
    hands: list[list[Setting]] = [[] for _ in range(ROUND)]
    deck = rng.sample(list(SETTINGS.values()), len(SETTINGS))
    mild = [one for one in deck if not one.fatal]
    plain = [one for one in mild if one.plain]

    # A fatal setting hides others, so it has a router on which nothing else counts as dealt.
    spare = list(range(ROUND))
    for one in deck:
        if one.fatal:
            index = rng.choice([i for i in spare if one.plain or not is_plain(i)])
            spare.remove(index)
            take(hands[index], one)
    sparse = [i for i in spare if i % 4 == 1]
    for one in mild:
        if sparse and not one.plain:
            take(hands[sparse.pop()], one)
            continue
        places = [i for i in spare if (is_plain(i) if one.plain else i % 4 > 1)]
        rng.shuffle(places)
        places.sort(key=lambda i: len(hands[i]))
        next(i for i in places if take(hands[i], one))

    for index, hand in enumerate(hands):
        for one in rng.sample(plain, 2) if index % 4 < 2 else rng.sample(mild, 10):
            take(hand, one)
    return hands


@functools.cache
def spares_fastpath(name: str) -> bool:
    """Whether the fast path still takes frames with this setting."""
    router = Router(random.Random(0))
    for one in (*SETTINGS[name].needs, name):
        SETTINGS[one].apply(router)
    return not (router.chains or router.tc or any("xfrm" in line for line in router.ip) or
                router.links and router.framing != "vlan")


def open_up(hand: list[Setting], rng: random.Random) -> list[Setting]:
    """Nearly every hand holds something that makes all frames pass. This has others instead."""
    hand = [one for one in hand if spares_fastpath(one.name)]
    others = [one for one in SETTINGS.values() if not one.fatal and spares_fastpath(one.name) and
              (one.plain or not all(held.plain for held in hand))]
    for one in rng.sample(others, 3):
        take(hand, one)
    return hand


def feasible(p: Packet, router: Router) -> Packet:
    """Takes away what cannot go together."""
    changes: Trait = {}
    tunnelled = p.esp or router.framing not in ("ethernet", "vlan")
    segment = p.segment if p.proto == "tcp" and not (tunnelled or p.fragment) else 0
    changes["segment"] = segment
    changes["partial"] = bool(segment) or (
        p.partial and p.proto in ("tcp", "udp") and not (tunnelled or p.fragment))
    if p.fragment and p.dport in router.encrypted_ports:
        changes["dport"] = 9  # a policy sees the ports of only some fragments
    if "ingress on macvlan" in router.settings and p.mac != "other":
        changes["mac"] = "router"  # a worker would deliver it, at some later time
    if p.family == 6 and p.dst == "lan_all" and any(
            re.fullmatch("ipv6/conf/(all|in0)/forwarding", path) for path in router.sysctls):
        changes["dst"] = "gateway"  # only a router has the subnet's anycast address
    if p.family == 4 and p.dst in ("gateway", "lan_all") and not router.numbered:
        changes["dst"] = "core"
    if p.dport in router.translated_ports and p.dst in ("link_local", "loopback"):
        changes["dst"] = "core"  # else it is not plain whether ler leaves it to IP
    if p.proto == "solicitation" and p.dst in OWN | {"proxied"}:
        changes["src"] = "host"  # the answer to others would wait for their link address
    return dataclasses.replace(p, **changes)


def draw(seed: int, number: int) -> Draw:
    hand = deal(random.Random(f"{seed} round {number // ROUND}"))[number % ROUND]
    rng = random.Random(f"{seed} draw {number}")
    if FASTPATH and number % 5:
        hand = open_up(hand, rng)
    router = Router(rng)
    for one in SETTINGS.values():
        if one in hand and one.name not in LEFT_OUT:
            router.settings.append(one.name)
            one.apply(router)

    own = [trait for i, trait in enumerate(router.traits) if trait not in router.traits[:i]]
    packets: list[Packet] = []
    for family in FAMILIES:
        mixtures = [{**rng.choice(TRAITS), **rng.choice(own or TRAITS), **rng.choice(TRAITS + own)}
                    for _ in range(MIXTURES)]
        for trait in TRAITS + own + mixtures:
            packets.append(feasible(Packet(family, len(packets), **trait), router))
    return Draw(number, all(one.plain for one in hand), router, packets)
