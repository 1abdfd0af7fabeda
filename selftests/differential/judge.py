# SPDX-License-Identifier: GPL-2.0
"""Compares the stages of each draw, and checks that the run could have found a fault."""
import operator
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import reduce
from typing import Iterable, Iterator

from addresses import FAMILIES
from dissect import Chatter, Fate, event, is_labelled
from draw import Draw
from intended import agrees, left_to_ip
from script import ROUTE_LABEL, RULE_LABEL, STATS
from settings import LEFT_OUT, SETTINGS

SHOWN = 4  # packets of a draw

# ler's stage: that of the labelled route, and that of IP alone.
VARIANTS = {"routed": ("labelled", "ip"),
            "unrouted": ("labelled", "ip-unrouted"),
            "if-routed": ("discarding", "ip")}

# What each variant must have done to some packet of each family.
FATES = {
    "labelled": r" mpls ",
    "labelled in fragments": r" mpls .* fragment=",
    "labelled after SNAT": r" mpls .* (10\.0\.0\.1|fd00::1)>\S+ [^[]* udp ",
    "routed as IP": r"^side0 [^[]* udp ",
    "encrypted": r"^core0 .* esp ",
    "delivered": r"^socket (tcp|udp)",
    "proxied": r"^socket proxy",
    "traced": r"^trace .* oif=",
    "queued": r"^queue .* oif=",
    "Time Exceeded": r" time-exceeded ",
    "too big": r" (too-big code=0|unreachable code=4) info=1",
    "Parameter Problem": r" parameter-problem ",
    "prohibited": r" (unreachable code=13|len=\d+ unreachable code=1 info=0 \[\S*:)",
    "dropped": r"\A\Z",
}
ROUTED_FATES = {"given to a Router Alert socket": r"^socket alert(6|4 \S+>198\.51\.100\.9 )"}


@dataclass
class Stage:
    fates: dict[int, Fate] = field(default_factory=dict)
    stats: dict[str, int] = field(default_factory=dict)


Record = dict[int, dict[str, Stage]]


def read(lines: Iterable[str]) -> Record:
    record: Record = defaultdict(lambda: defaultdict(Stage))
    stage, packet = Stage(), -1
    for line in lines:
        name, *words = line.split()
        if name == "=":
            stage = record[int(words[0])][words[1]]
            packet = -1 if words[2] == "end" else int(words[2])
            if packet >= 0:
                stage.fates[packet] = ()
        elif name == STATS:
            text = bytes.fromhex(words[0]).decode().split()
            stage.stats = dict(zip(text[::2], map(int, text[1::2])))
        elif packet >= 0:
            try:
                stage.fates[packet] += (event(name, bytes.fromhex("".join(words))),)
            except Chatter:
                pass
    return record


def by_source(fate: Fate) -> Fate:
    """Only the order of one device or socket is known."""
    return tuple(sorted(fate, key=lambda text: text.split()[:1 + text.startswith("socket")]))


def relabel(fate: Fate) -> Fate:
    return tuple(text.replace(f" mpls {ROUTE_LABEL} ", f" mpls {RULE_LABEL} ") for text in fate)


def show(fates: dict[str, Fate]) -> Iterator[str]:
    """Without what they all have, unless they differ only in its order."""
    common = reduce(operator.and_, [Counter(fate) for fate in fates.values()])
    if all(common == Counter(fate) for fate in fates.values()):
        common.clear()
    for title, fate in fates.items():
        rest = list((Counter(fate) - common).elements()) if common else list(fate)
        for text in rest or ["nothing else" if common else "nothing"]:
            yield f"    {title:9}{text}"


def differences(d: Draw, stages: dict[str, Stage], variant: str) -> Iterator[str]:
    reference, by_ip = VARIANTS[variant]
    if reference not in stages:
        reference = "labelled"
    for p in d.packets:
        got = by_source(stages[variant].fates[p.number])
        labelled = relabel(by_source(stages[reference].fates[p.number]))
        alone = by_source(stages[by_ip].fates.get(p.number, ()))
        if not agrees(p, d.router, got, labelled, alone):
            fates = {"rule": got, "route": labelled}
            if left_to_ip(p, d.router):
                fates["IP alone"] = alone
            yield "\n".join([f"  {p}", *show(fates)])


def compare(seed: int, draws: list[Draw], record: Record, variant: str) -> Iterator[str]:
    for d in draws:
        found = list(differences(d, record[d.number], variant))
        if found:
            yield "\n".join([f"LER_SEED={seed} LER_DRAW={d.number}: {len(found)} packets differ",
                             f"  settings: {'; '.join(d.router.settings)}", *found[:SHOWN]])


def unsteered(draws: list[Draw], record: Record) -> Iterator[str]:
    """ler has counted exactly the frames with its label, and sent none without a rule."""
    for d in draws:
        before = 0
        for name, stage in record[d.number].items():
            frames = sum(f" mpls {RULE_LABEL} " in text
                         for fate in stage.fates.values() for text in fate)
            sent, before = stage.stats["sent"] - before, stage.stats["sent"]
            if frames != sent or sent and name not in (*VARIANTS, "ordinary"):
                yield f"draw {d.number}, {name}: {frames} frames have ler's label, {sent} were sent"


def miscounted(draws: list[Draw], record: Record) -> Iterator[str]:
    """The last stage with the fast path moves ler's counters as it does without."""
    for d in draws:
        start, fast, ordinary = (record[d.number][name].stats
                                 for name in ("routed", "unrouted", "ordinary"))
        for name in start:
            if fast[name] - start[name] != ordinary[name] - fast[name]:
                yield (f"draw {d.number}, {name}: {fast[name] - start[name]} with the fast path, "
                       f"{ordinary[name] - fast[name]} without")


def gaps(draws: list[Draw], record: Record) -> Iterator[str]:
    def steered(d: Draw, variant: str) -> bool:
        return any(map(is_labelled, record[d.number][variant].fates.values()))

    for name, one in SETTINGS.items():
        users = [d for d in draws if name in d.router.settings]
        if name in LEFT_OUT:
            continue
        if not users:
            yield f"never drawn: {name}"
        elif not one.fatal and not any(steered(d, "routed") for d in users):
            yield f"nothing was steered with: {name}"
    for variant in VARIANTS:
        if not any(d.plain and steered(d, variant) for d in draws):
            yield f"{variant}: no plain router steered anything"
        for family in FAMILIES:
            seen = {"\n".join(record[d.number][variant].fates[p.number])
                    for d in draws for p in d.packets if p.family == family}
            for kind, pattern in (FATES | (ROUTED_FATES if variant != "unrouted" else {})).items():
                if not any(re.search(pattern, fate, re.MULTILINE) for fate in seen):
                    yield f"{variant}, IPv{family}: no packet was: {kind}"
    if not any(is_labelled(fate) and not is_labelled(record[d.number]["if-routed"].fates[number])
               for d in draws for number, fate in record[d.number]["routed"].fates.items()):
        yield "if-routed never held a packet back"
