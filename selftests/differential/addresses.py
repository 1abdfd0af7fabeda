# SPDX-License-Identifier: GPL-2.0
"""The addresses of the suite by name, so that one text serves both families."""
import ipaddress

FAMILIES = (4, 6)
ROUTER_MAC, PEER_MAC = "02:00:00:00:00:01", "02:00:00:00:00:02"

NAMES = {
    # On in0
    "host": ("192.0.2.1", "2001:db8:1::1"),
    "lan_hop": ("192.0.2.2", "2001:db8:1::2"),
    "gateway": ("192.0.2.254", "2001:db8:1::fe"),
    "lan": ("192.0.2.0/24", "2001:db8:1::/64"),
    "lan_all": ("192.0.2.255", "2001:db8:1::"),
    "link_local": ("169.254.0.1", "fe80::1"),
    # On core0, on side0, and on the wire beneath a tunnel
    "core": ("10.0.0.1", "fd00::1"),
    "hop": ("10.0.0.2", "fd00::2"),
    "side": ("10.0.1.1", "fd00:1::1"),
    "side_hop": ("10.0.1.2", "fd00:1::2"),
    "side_all": ("10.0.1.255", "fd00:1::"),
    "near_end": ("10.0.2.1", "fd00:2::1"),
    "far_end": ("10.0.2.2", "fd00:2::2"),
    # The steered prefix, and addresses in it that settings give a meaning
    "net": ("198.51.100.0/24", "2001:db8:2::/64"),
    "target": ("198.51.100.9", "2001:db8:2::9"),
    "proxied": ("198.51.100.10", "2001:db8:2::a"),
    "server": ("198.51.100.11", "2001:db8:2::b"),
    "owned": ("198.51.100.20", "2001:db8:2::14"),
    "diverted": ("198.51.100.33", "2001:db8:2::21"),
    "shouted": ("198.51.100.34", "2001:db8:2::22"),
    "doomed": ("198.51.100.65", "2001:db8:2::41"),
    "wide_net": ("198.51.100.128/28", "2001:db8:2::80/124"),
    "wide": ("198.51.100.130", "2001:db8:2::82"),
    "subnet": ("198.51.100.193/28", "2001:db8:2::c1/124"),
    "subnet_all": ("198.51.100.207", "2001:db8:2::c0"),
    # Sources behind the host, behind side0, and without a route
    "behind": ("203.0.113.1", "2001:db8:3::1"),
    "far_net": ("203.0.113.64/26", "2001:db8:4::/64"),
    "far": ("203.0.113.65", "2001:db8:4::1"),
    "roamer": ("203.0.113.66", "2001:db8:4::2"),
    "odd": ("203.0.113.67", "2001:db8:4::3"),
    "mirror": ("203.0.113.68", "2001:db8:4::4"),  # a table makes it local
    "twin": ("203.0.113.69", "2001:db8:4::5"),  # the router has it too
    "stranger": ("203.0.113.129", "2001:db8:5::1"),
    # Special ones
    "zero": ("0.0.0.0", "::"),
    "zero_net": ("0.1.2.3", "::1.2.3.4"),
    "loopback": ("127.0.0.9", "::1"),
    "group": ("239.1.2.3", "ff0e::123"),
    "everyone": ("255.255.255.255", "ff02::1"),
    "reserved": ("240.0.0.1", "::ffff:192.0.2.1"),
    "site_local": ("100.64.0.1", "fec0::1"),
    # Not addresses
    "default": ("0.0.0.0/0", "::/0"),
    "len": ("24", "64"),
    "ip": ("ip", "ip6"),
}

# Addresses that some setting makes the router's own.
OWN = {"gateway", "core", "side", "lan_all", "side_all", "server", "owned", "diverted", "shouted",
       "wide", "subnet_all", "odd", "mirror", "twin"}


def text(name: str, family: int) -> str:
    return NAMES[name][family == 6]


def packed(name: str, family: int) -> bytes:
    return ipaddress.ip_address(text(name, family)).packed


def fill(template: str, family: int) -> str:
    """Replaces each <NAME>."""
    for name in NAMES:
        template = template.replace(f"<{name}>", text(name, family))
    return template


def both(template: str) -> list[str]:
    """For each family, or once if it names no address."""
    return list(dict.fromkeys(fill(template, family) for family in FAMILIES))
