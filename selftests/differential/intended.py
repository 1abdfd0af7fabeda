# SPDX-License-Identifier: GPL-2.0
"""Where a rule is meant to differ from a labelled route. steering.rst has the same list."""
import dataclasses
import re

from addresses import OWN
from dissect import Fate, is_labelled
from probes import DEST_OPTIONS, OPTIONS, ROUTING, Packet
from router import Router


def is_encrypted(p: Packet, r: Router) -> bool:
    """A policy may also claim the ICMP errors about its flows."""
    return p.proto in ("udp", "error") and p.dport in r.encrypted_ports


def is_unsafe_to_ask(p: Packet, r: Router) -> bool:
    """The kernel would keep a reference to ler's route for ever."""
    return p.proto == "error" and "core/xfrm_larval_drop" in r.sysctls


def is_awaited(p: Packet, r: Router) -> bool:
    """ler cannot see which Router Alerts an IPv6 socket waits for."""
    if p.family not in r.alert_families:
        return False
    return (p.options, p.proto) == ("alert", "other") if p.family == 4 else "alert" in p.options


def left_to_ip(p: Packet, r: Router) -> bool:
    return ("link_local" in (p.src, p.dst)
            or p.dst == "loopback"
            or p.family == 6 and (p.proto == "solicitation" or p.src == "zero")
            or is_awaited(p, r)
            or is_unsafe_to_ask(p, r)
            or p.proto == "udp" and p.dport in r.proxied_ports
            or is_encrypted(p, r))


def is_uncovered(p: Packet, labelled: Fate, by_ip: Fate) -> bool:
    """The labelled route hid a local one in a later table, which now takes the packet."""
    return (p.dst in OWN and is_labelled(labelled)
            and any(event.startswith("socket") for event in by_ip))


def without(word: str, fate: Fate) -> Fate:
    return tuple(event for event in fate if word not in event)


def plain_errors(fate: Fate) -> Fate:
    """IP quotes a header whose options it has half updated, with the old checksum."""
    return tuple(re.sub(r"(options=07....)\w+| bad-checksum(?=[^[]*]$)", r"\1", event)
                 if event.endswith("]") else event for event in fate)


def kernel_loses_too_big(p: Packet, r: Router, got: Fate) -> bool:
    """ip6_forward() looks for the sender in the VRF of the way out."""
    return (p.family == 6 and bool(r.vrf_members) and "core0" not in r.vrf_members
            and any(" too-big code=0 info=1" in event for event in got))


def kernel_loses_aggregate(p: Packet) -> bool:
    """Late 6.12 and 7 take the extension header for TCP's, and drop it on the way out."""
    return p.family == 6 and bool(p.segment) and OPTIONS[p.options][1] in (DEST_OPTIONS, ROUTING)


def agrees(p: Packet, r: Router, got: Fate, labelled: Fate, by_ip: Fate) -> bool:
    """Whether a rule may do this, given what a labelled route and IP alone did."""
    got, labelled, by_ip = map(plain_errors, (got, labelled, by_ip))
    labelled, by_ip = without(" redirect", labelled), without(" redirect", by_ip)
    if not is_labelled(got):
        got = without(" redirect", got)
    if kernel_loses_too_big(p, r, got) and without(" too-big ", got) == labelled:
        return True
    if kernel_loses_aggregate(p) and without(" mpls ", got) == labelled:
        return True
    if is_uncovered(p, labelled, by_ip):
        return got == by_ip
    if not left_to_ip(p, r):
        return got == labelled
    if not is_labelled(labelled):
        # It may be refused for another reason before IP is asked.
        return got in (by_ip, labelled)
    if is_encrypted(p, r) and not any(" esp " in event for event in labelled):
        # The policy does not apply after all.
        return agrees(dataclasses.replace(p, dport=9), r, got, labelled, by_ip)
    return got == by_ip
