#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Write the uapi header and the module's policies from ler.yaml.

The results are kept in the tree, so that building the module needs no Python.
With --check, report stale ones instead of writing them.
"""

import sys
import textwrap
from pathlib import Path
from typing import Any

import yaml

Node = dict[str, Any]

ROOT = Path(__file__).resolve().parent.parent
BANNER = "/* Generated from uapi/ler.yaml by uapi/generate.py. */\n/* clang-format off */"
CHANGE_VERBS = ("-add", "-set", "-del")
S16_MAX = 32767


def lower(*words: str) -> str:
    return "_".join(words).replace("-", "_")


def upper(*words: str) -> str:
    return lower(*words).upper()


def comment(node: Node, indent: str = "") -> list[str]:
    if "doc" not in node:
        return []
    paragraphs = [textwrap.wrap(text, 68) for text in node["doc"].split("\n\n")]
    if len(paragraphs) == 1 and len(paragraphs[0]) == 1:
        return [f"{indent}/* {paragraphs[0][0]} */"]
    lines = [line for text in paragraphs for line in [*text, ""]][:-1]
    body = [f"{indent} * {line}".rstrip() for line in lines]
    return [f"{indent}/*", *body, f"{indent} */"]


def entry_names(definition: Node) -> list[str]:
    return [e if isinstance(e, str) else e["name"] for e in definition["entries"]]


def entry_values(definition: Node) -> list[int]:
    values = []
    value = definition.get("value-start", 0)
    for entry in definition["entries"]:
        if isinstance(entry, dict):
            value = entry.get("value", value)
        values.append(1 << value if definition["type"] == "flags" else value)
        value += 1
    return values


def numbered(prefix: str, members: list[Node]) -> list[str]:
    lines = []
    for number, member in enumerate(members, 1):
        kind = f" /* {member['type']} */" if "type" in member else ""
        lines += comment(member, "\t")
        lines.append(f"\t{upper(prefix, member['name'])} = {number},{kind}")
    count = f"__{upper(prefix)}_COUNT"
    return [*lines, "", f"\t{count},", f"\t__{upper(prefix)}_LAST = {count} - 1", "};", ""]


def uapi_header(spec: Node) -> list[str]:
    lines = [
        "/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause) */",
        BANNER,
        *comment(spec),
        "#ifndef _UAPI_LINUX_LER_H",
        "#define _UAPI_LINUX_LER_H",
        "",
        f'#define LER_FAMILY_NAME "{spec["name"]}"',
        "#define LER_FAMILY_VERSION 1",
        '#define LER_IIF_LOCAL ":local"',
    ]
    for group in spec["mcast-groups"]["list"]:
        lines.append(f'#define {upper("ler-mcgrp", group["name"])} "{group["name"]}"')
    lines.append("")
    for item in spec["definitions"]:
        if item["type"] == "const":
            lines += [*comment(item), f"#define {upper('ler', item['name'])} {item['value']}"]
    lines.append("")
    for item in spec["definitions"]:
        if item["type"] != "const":
            lines += [*comment(item), f"enum {lower('ler', item['name'])} {{"]
            for name, value in zip(entry_names(item), entry_values(item)):
                lines.append(f"\t{upper('ler', item['name'], name)} = {value},")
            lines += ["};", ""]
    for attrs in spec["attribute-sets"]:
        lines += [*comment(attrs), "enum {"]
        lines += numbered(f"ler-a-{attrs['name']}", attrs["attributes"])
    lines += ["enum {", *numbered("ler-cmd", spec["operations"]["list"]), "#endif"]
    return lines


class Policies:
    """Collects policy arrays, each after whatever it refers to."""

    def __init__(self, spec: Node) -> None:
        self.definitions = {item["name"]: item for item in spec["definitions"]}
        self.sets = {attrs["name"]: attrs for attrs in spec["attribute-sets"]}
        self.written: set[str] = set()
        self.lines: list[str] = []

    def number(self, limit: int | str) -> int:
        return limit if isinstance(limit, int) else int(self.definitions[limit]["value"])

    def integer_rule(self, kind: str, attr: Node, checks: dict[str, int]) -> str:
        if "enum" in attr:
            definition = self.definitions[attr["enum"]]
            values = entry_values(definition)
            if definition["type"] == "flags":
                return f"NLA_POLICY_MASK({kind}, {sum(values):#x})"
            checks = {"min": min(values), "max": max(values)}
        if "max" not in checks:
            return f"NLA_POLICY_MIN({kind}, {checks['min']})" if checks else f"{{ .type = {kind} }}"
        low, high = checks.get("min", 0), checks["max"]
        if high <= S16_MAX:
            return f"NLA_POLICY_RANGE({kind}, {low}, {high})"
        name = f"range_{low}_{high}"
        if name not in self.written:
            self.written.add(name)
            self.lines += [f"static struct netlink_range_validation {name} = {{"]
            self.lines += [f"\t.min = {low},", f"\t.max = {high},", "};", ""]
        return f"NLA_POLICY_FULL_RANGE({kind}, &{name})"

    def rule(self, attr: Node) -> str:
        checks = {key: self.number(limit) for key, limit in attr.get("checks", {}).items()}
        kind = attr["type"]
        if kind == "nest":
            nested = attr["nested-attributes"]
            return f"NLA_POLICY_NESTED({self.add(lower(nested, 'nest'), nested, None)})"
        if kind == "string":
            return f"{{ .type = NLA_NUL_STRING, .len = {checks.get('max-len', 0)} }}"
        if kind == "binary" and "exact-len" in checks:
            return f"NLA_POLICY_EXACT_LEN({checks['exact-len']})"
        if kind == "binary" and checks:
            low, high = checks.get("min-len", 0), checks.get("max-len", S16_MAX)
            return f"NLA_POLICY_RANGE(NLA_BINARY, {low}, {high})"
        return self.integer_rule(upper("nla", kind), attr, checks)

    def add(self, name: str, set_name: str, accepted: set[str] | None) -> str:
        if name in self.written:
            return name
        self.written.add(name)
        rules = [
            f"\t[{upper('ler-a', set_name, attr['name'])}] = {self.rule(attr)},"
            for attr in self.sets[set_name]["attributes"]
            if attr["type"] != "pad" and (accepted is None or attr["name"] in accepted)
        ]
        size = f"__{upper('ler-a', set_name)}_COUNT"
        self.lines += [f"static const struct nla_policy {name}[{size}] = {{", *rules, "};", ""]
        return name


def requests(spec: Node) -> list[Node]:
    return [op for op in spec["operations"]["list"] if "do" in op or "dump" in op]


def is_change(op: Node) -> bool:
    return bool(op["name"].endswith(CHANGE_VERBS))


def genl_op(op: Node, policies: Policies) -> list[str]:
    handler = lower("ler-nl", op["name"])
    fields = {"cmd": upper("ler-cmd", op["name"])}
    if "do" in op:
        fields["doit"] = "ler_batch_change_doit" if is_change(op) else f"{handler}_doit"
    if "dump" in op:
        fields["dumpit"] = f"{handler}_dumpit"
        for hook, field in (("pre", "start"), ("post", "done")):
            if hook in op["dump"]:
                fields[field] = lower(op["dump"][hook])
    accepted = {
        name
        for mode in ("do", "dump")
        for name in op.get(mode, {}).get("request", {}).get("attributes", [])
    }
    if accepted:
        fields["policy"] = policies.add(lower(op["name"], "policy"), op["attribute-set"], accepted)
        fields["maxattr"] = f"__{upper('ler-a', op['attribute-set'])}_LAST"
    if "flags" in op:
        fields["flags"] = " | ".join(upper("genl", flag) for flag in op["flags"])
    return ["\t{", *(f"\t\t.{key} = {value}," for key, value in fields.items()), "\t},"]


def kernel_source(spec: Node) -> list[str]:
    policies = Policies(spec)
    ops = [line for op in requests(spec) for line in genl_op(op, policies)]
    changes = [
        f"\t[{upper('ler-cmd', op['name'])}] = {lower('ler-nl', op['name'])},"
        for op in requests(spec)
        if is_change(op)
    ]
    return [
        "// SPDX-License-Identifier: GPL-2.0",
        BANNER,
        '#include "kmod/core/netlink-gen.h"',
        "",
        *policies.lines,
        "const struct genl_ops ler_nl_ops[LER_NL_OP_COUNT] = {",
        *ops,
        "};",
        "",
        "ler_change_fn *const ler_nl_changes[__LER_CMD_COUNT] = {",
        *changes,
        "};",
    ]


def kernel_header(spec: Node) -> list[str]:
    prototypes: dict[str, None] = {}
    for op in requests(spec):
        name = lower("ler-nl", op["name"])
        if is_change(op):
            prototypes[f"int {name}(struct ler_txn *txn, struct nlattr **tb);"] = None
        elif "do" in op:
            prototypes[f"int {name}_doit(struct sk_buff *skb, struct genl_info *info);"] = None
        if "dump" in op:
            dumpit = f"int {name}_dumpit(struct sk_buff *skb, struct netlink_callback *cb);"
            prototypes[dumpit] = None
            for hook in sorted({"pre", "post"} & op["dump"].keys()):
                prototypes[f"int {lower(op['dump'][hook])}(struct netlink_callback *cb);"] = None
    widest = max(len(attrs["attributes"]) for attrs in spec["attribute-sets"])
    groups = [upper("ler-nlgrp", group["name"]) for group in spec["mcast-groups"]["list"]]
    return [
        "/* SPDX-License-Identifier: GPL-2.0 */",
        BANNER,
        "#ifndef LER_NETLINK_GEN_H",
        "#define LER_NETLINK_GEN_H",
        "",
        "#include <net/genetlink.h>",
        "",
        '#include "uapi/ler.h"',
        "",
        f"#define LER_NL_OP_COUNT {len(requests(spec))}",
        f"#define LER_NL_ATTR_MAX {widest}",
        "",
        f"enum {{ {', '.join(groups)} }};",
        "",
        "struct ler_txn;",
        "typedef int ler_change_fn(struct ler_txn *txn, struct nlattr **tb);",
        "",
        "extern const struct genl_ops ler_nl_ops[LER_NL_OP_COUNT];",
        "extern ler_change_fn *const ler_nl_changes[__LER_CMD_COUNT];",
        "",
        "int ler_batch_change_doit(struct sk_buff *skb, struct genl_info *info);",
        *prototypes,
        "",
        "#endif",
    ]


def main() -> int:
    spec = yaml.safe_load((ROOT / "uapi/ler.yaml").read_text())
    outputs = {
        "uapi/ler.h": uapi_header(spec),
        "kmod/core/netlink-gen.h": kernel_header(spec),
        "kmod/core/netlink-gen.c": kernel_source(spec),
    }
    status = 0
    for name, lines in outputs.items():
        path, text = ROOT / name, "\n".join(lines) + "\n"
        if "--check" not in sys.argv[1:]:
            path.write_text(text)
        elif path.read_text() != text:
            print(f"{name} is stale: run uapi/generate.py", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
