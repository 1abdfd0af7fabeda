#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""The host's half of suites/differential.sh.

usage: main.py script
       main.py judge RECORD DIRECTORY

The first prints a script for pktscript. The second reads what that printed, and
writes a file of complaints for each check, which is empty if the check held.
LER_SEED, LER_DRAWS and LER_DRAW choose the draws.
"""
import os
import sys
from pathlib import Path

import judge
from draw import FASTPATH, ROUND, draw
from script import script


def main() -> None:
    seed = int(os.environ.get("LER_SEED") or 1)
    only = os.environ.get("LER_DRAW")
    numbers = map(int, only.split()) if only else range(int(os.environ.get("LER_DRAWS") or ROUND))
    draws = [draw(seed, number) for number in numbers]

    if sys.argv[1:] == ["script"]:
        sys.stdout.writelines(f"{line}\n" for d in draws for line in script(d))
        return
    if len(sys.argv) != 4 or sys.argv[1] != "judge":
        sys.exit(__doc__)
    with open(sys.argv[2], encoding="ascii") as lines:
        record = judge.read(lines)
    checks = {variant: judge.compare(seed, draws, record, variant) for variant in judge.VARIANTS}
    checks["steered"] = judge.unsteered(draws, record)
    if FASTPATH:
        checks["counted"] = judge.miscounted(draws, record)
    elif not only and len(draws) >= ROUND:
        checks["coverage"] = judge.gaps(draws, record)
    for name, complaints in checks.items():
        Path(sys.argv[3], f"{name}.txt").write_text("".join(f"{text}\n" for text in complaints))
    print(f"seed {seed}: {len(draws)} routers, {sum(d.plain for d in draws)} of them plain, "
          f"{sum(len(d.packets) for d in draws)} packets")


if __name__ == "__main__":
    main()
