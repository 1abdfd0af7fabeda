#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Turn the samples that ./profile took into instructions a packet, by function."""

import subprocess
import sys
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

# Less than this is within the sampling error.
VISIBLE = 10

Costs = dict[str, float]


def read_samples(stem: str) -> dict[int, float]:
    """Instructions a packet at each address."""
    addresses = Path(f"{stem}.samples").read_text().split()
    weight = int(Path(f"{stem}.cost").read_text()) / len(addresses)
    costs: dict[int, float] = defaultdict(float)
    for address in addresses:
        costs[int(address, 16)] += weight
    return costs


def read_symbols(path: Path) -> Callable[[int], str]:
    lines = sorted(line.split() for line in path.read_text().splitlines())
    starts = [0] + [int(line[0], 16) for line in lines]
    names = ["userspace"] + [" ".join(line[2:]) for line in lines]
    return lambda address: names[bisect(starts, address) - 1]


def add_up(samples: dict[int, float], name_of: Callable[[int], str]) -> Costs:
    costs: Costs = defaultdict(float)
    for address, cost in samples.items():
        costs[name_of(address)] += cost
    return costs


def print_functions(idle: Costs, ler: Costs, encap: Costs) -> None:
    rows = [
        (ler[name] - idle[name], encap[name] - idle[name], name)
        for name in ler.keys() | encap.keys()
    ]
    print(f"# {'ler':>6} {'encap':>6}  beyond sending and receiving")
    for ours, theirs, name in sorted(rows, reverse=True):
        if max(ours, theirs) >= VISIBLE:
            print(f"# {ours:6.0f} {theirs:6.0f}  {name}")


def print_inlined(samples: dict[int, float], text: int, module: str) -> None:
    """The module's share again, by the line of its own source."""
    output = subprocess.run(
        ["addr2line", "-aip", "-j", ".text", "-e", module],
        input="".join(f"{address - text:#x}\n" for address in samples),
        capture_output=True,
        check=True,
        text=True,
    ).stdout.replace("\n (inlined by)", "")
    places = {}
    for address, line in zip(samples, output.splitlines()):
        own = [word for word in line.split() if "/kmod/" in word]
        places[address] = own[0].rpartition("/kmod/")[2] if own else "?"
    print("#\n# In ler.ko, by line:")
    costs = add_up(samples, places.__getitem__)
    for place in sorted(costs, key=costs.__getitem__, reverse=True):
        if costs[place] >= VISIBLE:
            print(f"# {costs[place]:6.0f}  {place}")


def main() -> None:
    stem, module = sys.argv[1:]
    directory = Path(stem).parent
    name_of = read_symbols(directory / "symbols")
    idle, ler, encap = (read_samples(f"{stem}.{run}") for run in ("idle", "ler", "encap"))
    print(f"#\n# {Path(stem).name}")
    print_functions(*(add_up(run, name_of) for run in (idle, ler, encap)))
    inside = {at: cost for at, cost in ler.items() if name_of(at).endswith("[ler]")}
    print_inlined(inside, int((directory / "module-text").read_text(), 16), module)


if __name__ == "__main__":
    main()
