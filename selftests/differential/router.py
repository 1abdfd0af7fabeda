# SPDX-License-Identifier: GPL-2.0
"""A router's configuration, as the settings leave it.

    wire0 -- [VLAN, bond, tunnel...] in0 -- router -- core0   the path
                                               `----- side0   other routes

Texts may name addresses as <NAME>, and then stand for both families.
"""
import random
import socket
import struct
from dataclasses import dataclass, field

from addresses import both
from probes import Trait


@dataclass
class Router:
    rng: random.Random
    settings: list[str] = field(default_factory=list)

    # The shape
    framing: str = "ethernet"  # of what wire0 carries
    links: list[str] = field(default_factory=list)  # these make in0; without them it is the tap
    reply_encap: str = ""  # what a route out of in0 needs
    numbered: bool = True  # whether in0 has an IPv4 address
    vrf_members: list[str] = field(default_factory=list)
    path: str = "via <hop> dev core0"
    route: str = ""  # the plain route's way, if it is not the path's
    match: str = "to <net>"
    iif: str = "in0"

    # Commands
    ip: list[str] = field(default_factory=list)
    rules: list[str] = field(default_factory=list)
    tables: list[int] = field(default_factory=list)  # more that hold the steered prefix
    discards: list[str] = field(default_factory=list)  # routes and rules that ler overrides
    sysctls: dict[str, int] = field(default_factory=dict)
    tc: list[str] = field(default_factory=list)
    chains: dict[str, list[str]] = field(default_factory=dict)
    sockets: list[str] = field(default_factory=list)  # in pktscript's words

    # Packets that the settings should make a difference to
    traits: list[Trait] = field(default_factory=list)
    last_port: int = 100
    encrypted_ports: set[int] = field(default_factory=set)  # of UDP, before SNAT
    translated_ports: set[int] = field(default_factory=set)  # by DNAT
    proxied_ports: set[int] = field(default_factory=set)
    alert_families: set[int] = field(default_factory=set)

    @property
    def table(self) -> int:
        return 10 if self.vrf_members else 254

    @property
    def has_link_layer(self) -> bool:
        return self.framing in ("ethernet", "vlan", "vxlan")

    def port(self, **trait: object) -> int:
        """A destination port for one setting alone, to which packets will be sent."""
        self.last_port += 1
        self.traits.append({"dport": self.last_port, **trait})
        return self.last_port

    def add_route(self, words: str, table: int = 0) -> None:
        self.ip.append(f"route replace table {table or self.table} {words}")

    def rule(self, words: str) -> None:
        self.rules.append(f"rule add pref {100 + len(self.rules)} {words}")

    def nft(self, hook: str, rule: str, kind: str = "filter", priority: int = 0) -> None:
        chain = f"type {kind} hook {hook} priority {priority}"
        self.chains.setdefault(chain, []).extend(both(rule))

    def open(self, name: str, family: int, kind: int, proto: int, *options: str) -> None:
        """Each option is LEVEL NAME VALUE."""
        domain = {4: socket.AF_INET, 6: socket.AF_INET6}[family]
        self.sockets.append(f"socket {name} {domain:d} {kind:d} {proto:d}")
        self.sockets += [f"option {name} {option}" for option in options]

    def bind(self, name: str, family: int, port: int) -> None:
        domain = socket.AF_INET if family == 4 else socket.AF_INET6
        address = struct.pack("=H", domain) + struct.pack("!H24x", port)
        self.sockets.append(f"bind {name} {address.hex()}")
