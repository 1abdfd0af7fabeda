#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Hold the modules in mibs/, and the agents that serve them, to the standards.

mibcheck.py compare OFFICIAL
    Every module in mibs/ says what its namesake in the directory OFFICIAL does,
    in other words.
mibcheck.py requests MODULE...
    Print requests for snmpbatch that read and probe all objects of the modules.
mibcheck.py answers DIR FILE MODULE...
    FILE, the answers to those, has each object of each group that a
    capabilities statement in mibs/ claims, as the modules in DIR declare it.
mibcheck.py successors FILE NAMES ANSWERS
    Each name in ANSWERS is the first in FILE behind its fellow in NAMES.
mibcheck.py walks
    Print requests for snmpbatch that walk every standard module that is served.
mibcheck.py page FILE PAGE
    Print PAGE of the manual with its table made from FILE, the answers to those.

Each check prints what is wrong, and exits with 1 if anything is.
"""
import ast
import bisect
import functools
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

OURS = Path(__file__).resolve().parents[2] / "mibs"
BORROWED = "LER-BASE-MIB"
PARTIAL = {"PW-STD-MIB"}  # has only the groups that are served
PHRASE_WORDS = 7
# The served modules, and the groups that their full compliance statements require.
MANDATORY = {
    "MPLS-FTN-STD-MIB": "mplsFTNRuleGroup mplsFTNMapGroup mplsFTNPerfGroup",
    "MPLS-LSR-STD-MIB": "mplsInterfaceGroup mplsInSegmentGroup mplsOutSegmentGroup mplsXCGroup "
                        "mplsPerfGroup",
    "MPLS-TE-STD-MIB": "mplsTunnelGroup mplsTunnelScalarGroup",
    "MPLS-OAM-ID-STD-MIB": "mplsOamIdMegGroup mplsOamIdMeGroup",
    "PW-STD-MIB": "pwBasicGroup pwPerformanceGeneralGroup",
    "FLOW-METER-MIB": "flowControlGroup2 flowDataTableGroup flowDataPackageGroup "
                      "flowRuleTableGroup",
    "HPR-MIB": "hprGlobalConfGroup hprAnrRoutingConfGroup hprTransportUserConfGroup",
    "APPLICATION-MIB": "applicationMonitorGroup applicationHistoryGroup applicationRunGroup",
    "SYSAPPL-MIB": "sysApplInstalledGroup sysApplRunGroup sysApplMapGroup",
}
# A walk passes the data packages by, so this one is asked for.
PACKAGE = "flowPackageData.1.27"
TAGS = {
    "Integer32": 2, "Enumeration": 2, "OctetString": 4, "Bits": 4, "ObjectIdentifier": 6,
    "IpAddress": 64, "Counter32": 65, "Gauge32": 66, "Unsigned32": 66, "TimeTicks": 67,
    "Counter64": 70,
}

Definition = dict[str, Any]
Oid = tuple[int, ...]


def source(directory: Path, module: str) -> Path:
    path = directory / module
    return path if path.exists() else directory / f"{module}.txt"


@functools.cache
def load(directory: Path, module: str) -> dict[str, Definition]:
    """All that a module defines, by name, as libsmi reads it."""
    with tempfile.NamedTemporaryFile() as copy:
        # libsmi leaves the upper half of a bound in hexadecimal to chance.
        copy.write(re.sub(rb"\.\.'([0-9a-f]+)'h", lambda bound: b"..%d" % int(bound[1], 16),
                          source(directory, module).read_bytes()))
        copy.flush()
        text = subprocess.run(
            ["smidump", "-c", os.devnull, "-k", "-l0", "-f", "python", copy.name],
            env={**os.environ, "SMIPATH": str(directory)}, capture_output=True, text=True,
            check=True).stdout
    dump = ast.literal_eval(text[text.index("MIB = {") + len("MIB = "):])
    return {name: definition for kind in ("typedefs", "nodes", "notifications", "groups")
            for name, definition in dump.get(kind, {}).items()}


def to_oid(dotted: str) -> Oid:
    return tuple(int(number) for number in dotted.strip(".").split("."))


def facts(value: Any) -> Any:
    """A definition without its prose, or the modules that its names come from."""
    if isinstance(value, list):
        return [facts(item) for item in value]
    if isinstance(value, dict):
        return {key: item["type"] if key == "parent module" else facts(item)
                for key, item in value.items()
                if not key.startswith(("description", "reference", "module"))}
    return value


def phrases(text: str) -> set[str]:
    words = re.findall(r"[a-z0-9]+", text.lower())
    return {" ".join(words[i:i + PHRASE_WORDS]) for i in range(len(words) - PHRASE_WORDS + 1)}


def differences(name: str, ours: Definition, theirs: Definition) -> Iterator[str]:
    ours, theirs = facts(ours), facts(theirs)
    # A string that the standard leaves unbounded may have our bounds.
    if theirs.get("syntax") == {"type": {"name": "OctetString"}}:
        if ours["syntax"]["type"].get("basetype") == "OctetString":
            ours["syntax"] = theirs["syntax"]
    for key in sorted(ours.keys() | theirs.keys()):
        if ours.get(key) != theirs.get(key):
            yield f"{name}: {key} is {ours.get(key)}, not {theirs.get(key)}"


def compare_borrowed(official: Path) -> Iterator[str]:
    """Its comments say where each name is from. Enumerations may be partial."""
    ours = load(OURS, BORROWED)
    for section in source(OURS, BORROWED).read_text().split("\n-- From ")[1:]:
        theirs = load(official, re.split(r"[.\s]", section)[0])
        for name in re.findall(r"^(\w+) (?:::= TEXTUAL|OBJECT-TYPE)", section, re.MULTILINE):
            standard = theirs.get(name, {})
            if ours[name].get("basetype") == "Enumeration":
                standard = {key: item for key, item in standard.items() if key in ours[name]}
            yield from differences(name, ours[name], standard)


def compare_mandatory(official: Path) -> Iterator[str]:
    for module, groups in MANDATORY.items():
        text = re.sub(r"--.*", "", source(official, module).read_text())
        listed = " ".join(re.findall(r"MANDATORY-GROUPS\s*{([^}]*)}", text))
        required = set(re.findall(r"\w+", listed)) & load(official, module).keys()
        if required != set(groups.split()):
            yield f"{module}: the mandatory groups are {sorted(required)}"


def compare(official: Path) -> Iterator[str]:
    yield from compare_borrowed(official)
    yield from compare_mandatory(official)
    for path in sorted(OURS.glob("*.txt")):
        if path.stem.startswith("LER-"):
            continue
        ours, theirs = load(OURS, path.stem), load(official, path.stem)
        for name in sorted(ours.keys() ^ theirs.keys()):
            if name not in ours and path.stem in PARTIAL:
                continue
            needed = path.stem.endswith(("TC", "TC-STD-MIB")) or (
                "oid" in theirs.get(name, {}) and not name.endswith("Compliances"))
            if name in ours or needed:
                yield f"{path.stem}: {name} is {'not standard' if name in ours else 'missing'}"
        standard = phrases(source(official, path.stem).read_text())
        for name in sorted(ours.keys() & theirs.keys()):
            # Ours leaves the base types' ranges to compilers, as libsmi rejects them.
            if name not in TAGS:
                yield from differences(name, ours[name], theirs[name])
            for phrase in phrases(ours[name].get("description", "")) & standard:
                yield f"{name}: '{phrase}' is the standard's text"


def objects(directory: Path, module: str) -> dict[str, Definition]:
    return {name: node for name, node in load(directory, module).items()
            if node.get("nodetype") in ("scalar", "column")}


def root(module: str) -> str:
    oids: list[str] = [node["oid"] for node in load(OURS, module).values() if "oid" in node]
    return min(oids, key=len)


def requests(modules: list[str]) -> Iterator[str]:
    """A SET of the wrong type tells whether an object is writable, and does nothing."""
    for module in modules:
        nodes = objects(OURS, module).values()
        yield f"dump .{root(module)}"
        for node in nodes:
            yield f"set .{node['oid']}.0=a:192.0.2.1"


def read_dump(line: str) -> dict[Oid, tuple[int, str]]:
    found = (re.fullmatch(r"([\d.]+)=(\d+):(.*)", word) for word in line.split())
    return {to_oid(match[1]): (int(match[2]), match[3]) for match in found if match}


def capabilities(module: str) -> tuple[list[str], dict[str, str]]:
    """The groups claimed of a module, and the text of its variations."""
    for path in OURS.glob("*-CAPS-MIB.txt"):
        for clause in re.split(r"\bSUPPORTS\s+", path.read_text())[1:]:
            if clause.split()[0] == module:
                head, *rest = re.split(r"\bVARIATION\s+", clause)
                return (re.findall(r"\w+", head.split("{")[1].split("}")[0]),
                        {text.split()[0]: " ".join(text.split()) for text in rest})
    return [], {}


def lineage(directory: Path, syntax: Definition) -> Iterator[Definition]:
    """A type, and those that it is derived from."""
    yield syntax
    parent = syntax.get("parent module") or syntax
    name = parent.get("type", parent.get("name"))
    module = parent.get("module", parent.get("name") if "type" in parent else "")
    if name in TAGS:
        yield {"basetype": name}
    elif name and module:
        yield from lineage(directory, load(directory, module)[name])


def check_value(types: list[Definition], tag: int, value: str) -> str:
    base = [kind["basetype"] for kind in types if "basetype" in kind][-1]
    if tag != TAGS[base]:
        return f"has tag {tag}, not {TAGS[base]}"
    if base in ("ObjectIdentifier", "Bits", "IpAddress"):
        return ""
    number = len(value) // 2 - 1 if base == "OctetString" else int(value)
    for kind in types:
        spans = [(int(span["min"]), int(span["max"])) for span in kind.get("ranges", [])]
        spans += [(int(item["number"]),) * 2 for item in kind.values()
                  if isinstance(item, dict) and "number" in item]
        if spans and not any(low <= number <= high for low, high in spans):
            return f"has {value}, which its syntax does not allow"
    return ""


def is_declared_silent(variation: str) -> bool:
    return "not-implemented" in variation or "No instances" in variation


def check_object(directory: Path, node: Definition, values: list[tuple[int, str]],
                 refusal: str, variation: str) -> Iterator[str]:
    absent = "not-implemented" in variation
    if bool(values) == is_declared_silent(variation) and "instances only while" not in variation:
        yield "answers, though it is said not to" if values else "does not answer"
    writable = node["access"] == "readwrite" and not absent and "read-only" not in variation
    if refusal != ("wrongType@1" if writable else "notWritable@1"):
        yield f"is {node['access']}, but a SET gives {refusal}"
    types = list(lineage(directory, node["syntax"]["type"]))
    yield from {check_value(types, *value) for value in values} - {""}


def answers(directory: Path, file: Path, modules: list[str]) -> Iterator[str]:
    lines = iter(file.read_text().splitlines())
    for module in modules:
        dump = read_dump(next(lines))
        refusals = {name: next(lines) for name in objects(OURS, module)}
        groups, variations = capabilities(module)
        declared = objects(directory, module)
        claimed = {name for group in groups for name in load(directory, module)[group]["members"]}
        if not claimed:
            yield f"{module}: no group is claimed"
        for name in sorted(claimed & declared.keys()):
            oid = to_oid(declared[name]["oid"])
            values = [value for instance, value in dump.items() if instance[:len(oid)] == oid]
            for fault in check_object(directory, declared[name], values, refusals[name],
                                      variations.get(name, "")):
                yield f"{name} {fault}"


def successors(file: Path, names: Path, given: Path) -> Iterator[str]:
    model = sorted(read_dump(file.read_text()))
    asked = [to_oid(word) for word in names.read_text().split() if word != "next"]
    got = [to_oid(word) for word in re.findall(r"(?:^|\s)(\.[\d.]+)=", given.read_text())]
    if not asked or len(got) != len(asked):
        yield f"{len(got)} answers to {len(asked)} names"
        return
    for name, answer in zip(asked, got):
        at = bisect.bisect_right(model, name)
        if at < len(model) and answer != model[at]:
            yield f"after {name} comes {model[at]}, not {answer}"


def group_rows(module: str, instances: list[Oid]) -> Iterator[list[str]]:
    claimed, variations = capabilities(module)
    declared = objects(OURS, module)
    columns = {name: to_oid(node["oid"]) for name, node in declared.items()}
    answering = {name for name, oid in columns.items()
                 if any(instance[:len(oid)] == oid for instance in instances)}
    groups = {name: group["members"].keys() & declared.keys()
              for name, group in load(OURS, module).items() if "members" in group}

    def counts(members: set[str]) -> list[str]:
        return [str(len(members)), str(len(members & answering))]

    yield [f"**{module}**", "", "", *counts(set().union(*groups.values()))]
    for name, members in groups.items():
        for silent in sorted(members - answering):
            if name in claimed and not is_declared_silent(variations.get(silent, "")):
                sys.exit(f"{silent} has no instance, and the capabilities do not say so")
        if members:
            yield [name, "yes" if name in MANDATORY[module].split() else "no",
                   "yes" if name in claimed else "no", *counts(members)]


def table(file: Path) -> str:
    instances = list(read_dump(file.read_text()))
    rows = [["Module or group", "Mandatory", "Claimed", "Objects", "With an instance"],
            *(row for module in MANDATORY for row in group_rows(module, instances))]
    widths = [max(map(len, column)) for column in zip(*rows)]
    rule = ["=" * width for width in widths]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n"
                   for row in (rule, rows[0], rule, *rows[1:], rule))


def page(file: Path, old: Path) -> str:
    head, begin, _, end, tail = re.split(r"(\.\. table (?:begins|ends)\n)", old.read_text())
    return f"{head}{begin}\n{table(file)}\n{end}{tail}"


def main() -> int:
    match sys.argv[1:]:
        case ["requests", *modules]:
            print("\n".join(requests(modules)))
            return 0
        case ["walks"]:
            print(*(f"dump .{root(module)}" for module in MANDATORY), f"dump {PACKAGE}", sep="\n")
            return 0
        case ["page", file, old]:
            print(page(Path(file), Path(old)), end="")
            return 0
        case ["compare", official]:
            faults = list(compare(Path(official)))
        case ["answers", directory, file, *modules]:
            faults = list(answers(Path(directory), Path(file), modules))
        case ["successors", file, names, given]:
            faults = list(successors(Path(file), Path(names), Path(given)))
        case _:
            print(__doc__, file=sys.stderr)
            return 2
    for fault in faults:
        print(fault)
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
