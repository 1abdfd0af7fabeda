# SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause)
#
# Numbers follow from the order of things in this file, so add only at the end
# of a list. Run uapi/generate.py after a change.
---
name: ler
# Only this level of the schema has uns-admin-perm, which containers need.
protocol: genetlink-legacy
uapi-header: linux/ler.h

doc: |
  An MPLS label edge router: rules (ftn) that are attached to interfaces (map)
  steer packets into paths (lsp, tunnel), and a meter counts flows.

  Every command that ends in -add, -set or -del is a change. Sent by itself it
  is one transaction. Sent between txn-begin and txn-commit on one socket it is
  only queued, and the commit runs the queue whole or not at all. -add refuses a
  row that exists (EEXIST); -set and -del refuse one that does not (ENOENT).
  -set replaces the whole row, so what it leaves out returns to the default,
  and keeps the row's counters.

  A row that a transaction with an origin adds has that origin, and its -get
  reports it. So a daemon or a file can tell its rows from those of SNMP, which
  have none. A row keeps its origin through every change that does not name
  another, which may be the empty one.

  Counters never go back. A command that ends in -clear only notes where they
  stand, and replies give that as cleared-NAME unless it is 0, for those who want
  to subtract it. Clearing is no change, and takes no part in a transaction.

  A dump starts at the first row whose key is not below the key attributes of
  the request, and ends after limit rows. It carries NLM_F_DUMP_INTR if the
  generation moved meanwhile. An index is 1 to 24 octets, ordered by length and
  then by value, as SNMP orders them; the single octet 0 means none. Times are
  CLOCK_MONOTONIC in nanoseconds. Addresses are 4 or 16 octets in network order.

definitions:
  - {type: const, name: name-len-max, value: 63, doc: Of a path or tunnel.}
  - {type: const, name: ifname-len-max, value: 15}
  - {type: const, name: descr-len-max, value: 255}
  - {type: const, name: index-len-max, value: 24}
  - {type: const, name: label-max, value: 1048575}
  - {type: const, name: stack-depth-max, value: 16}
  - {type: const, name: hops-max, value: 64, doc: Next hops of one path.}
  - {type: const, name: ftn-count-max, value: 2000000}
  - {type: const, name: map-count-max, value: 4000000}
  - {type: const, name: lsp-count-max, value: 250000}
  - {type: const, name: tunnel-count-max, value: 250000}
  - {type: const, name: segment-count-max, value: 1000000,
     doc: "Of out-segments, of cross-connects and of records."}
  - {type: const, name: label-count-max, value: 4000000}
  - {type: const, name: txn-count-max, value: 8000000,
     doc: Changes in one transaction.}
  - {type: const, name: record-key-len-max, value: 128}
  - {type: const, name: userdata-len-max, value: 1024}
  - {type: const, name: change-rows-max, value: 32,
     doc: Rows that one change-ntf lists.}
  - type: flags
    name: field
    doc: The fields that a rule compares.
    entries: [src, dst, sport, dport, proto, dscp]
  - type: enum
    name: action
    entries: [none, lsp, tunnel, drop, vrf, color]
  - type: enum
    name: storage
    doc: Kept for management agents, which do the storing. Volatile if left out.
    value-start: 2
    entries: [volatile, non-volatile]
  - type: enum
    name: owner
    doc: Who made a row, numbered as in RFC 3811. Other if left out.
    value-start: 1
    entries: [unknown, other, snmp, ldp, crldp, rsvp-te, policy-agent]
  - type: enum
    name: admin
    doc: Up if left out. A path under test carries no traffic.
    value-start: 1
    entries: [up, down, testing]
  - type: enum
    name: oper
    doc: Numbered as in RFC 3813.
    value-start: 1
    entries: [up, down, testing, unknown, dormant, not-present, lower-layer-down]
  - type: enum
    name: reason
    doc: Why a path or one of its hops carries no packets.
    value-start: 1
    entries: [route-has-no-label, device-takes-no-labels, neighbour-failed]
  - type: enum
    name: table-id
    entries: [ftn, map, lsp, out-segment, label, xc, tunnel, record, meter,
              ruleset, meter-rule, task, meter-if, reader, subscriber,
              meg, me, pw, encap, prefix-set, fastpath, transit]
  - type: enum
    name: verb
    entries: [add, set, del]
  - {type: const, name: ruleset-builtin, value: 1,
     doc: "Always there, and makes one flow for each peer type."}
  - {type: const, name: ruleset-id-max, value: 255}
  - {type: const, name: ruleset-size-max, value: 65535}
  - {type: const, name: operand-len-max, value: 20,
     doc: "Of a rule's mask and value, and of a subscriber's name."}
  - {type: const, name: meter-text-len-max, value: 127,
     doc: Of a rule set's name and of an owner.}
  - {type: const, name: task-count-max, value: 255}
  - {type: const, name: reader-count-max, value: 1024}
  - {type: const, name: meter-id-max, value: 2147483647,
     doc: Of a task or a reader.}
  - {type: const, name: meter-if-count-max, value: 65536}
  - {type: const, name: sample-max, value: 65535}
  - {type: const, name: subscriber-count-max, value: 1000000}
  - {type: const, name: flow-count-max, value: 16000000}
  - {type: const, name: flow-count-default, value: 262144}
  - {type: const, name: flood-mark-default, value: 95}
  - {type: const, name: inactivity-default, value: 600}
  - type: enum
    name: rtfm
    doc: |
      What a meter rule can select. Numbers below 200 are those of RFC 2720. The
      rest are ler's own: clear of RFC 2724's, yet small enough for the single
      octet that a data package's selector has for each.
    entries:
      - {name: "null", value: 0}
      - {name: source-interface, value: 4}
      - {name: source-adjacent-type, value: 5}
      - {name: source-adjacent-address, value: 6}
      - {name: source-peer-type, value: 8}
      - {name: source-peer-address, value: 9}
      - {name: source-trans-type, value: 11}
      - {name: source-trans-address, value: 12}
      - {name: dest-interface, value: 14}
      - {name: dest-adjacent-type, value: 15}
      - {name: dest-adjacent-address, value: 16}
      - {name: dest-peer-type, value: 18}
      - {name: dest-peer-address, value: 19}
      - {name: dest-trans-type, value: 21}
      - {name: dest-trans-address, value: 22}
      - {name: source-subscriber-id, value: 33}
      - {name: dest-subscriber-id, value: 34}
      - {name: session-id, value: 35}
      - {name: source-class, value: 36}
      - {name: dest-class, value: 37}
      - {name: flow-class, value: 38}
      - {name: source-kind, value: 39}
      - {name: dest-kind, value: 40}
      - {name: flow-kind, value: 41}
      - {name: matching-s-to-d, value: 50}
      - {name: v1, value: 51}
      - {name: v2, value: 52}
      - {name: v3, value: 53}
      - {name: v4, value: 54}
      - {name: v5, value: 55}
      - {name: dscp, value: 200}
      - {name: vlan, value: 201}
      - {name: top-label, value: 202}
      - {name: ftn, value: 203}
      - {name: lsp, value: 204}
      - {name: icmp-type, value: 205}
      - {name: icmp-code, value: 206}
      - {name: source-vrf, value: 207}
      - {name: dest-vrf, value: 208}
      - {name: source-meter-mode, value: 209}
      - {name: dest-meter-mode, value: 210}
      - {name: source-prefix-length, value: 211}
      - {name: dest-prefix-length, value: 212}
      - {name: source-next-hop, value: 213}
      - {name: dest-next-hop, value: 214}
      - {name: source-tcp-flags, value: 215}
      - {name: dest-tcp-flags, value: 216}
      - {name: label-stack, value: 217}
  - type: enum
    name: end-mode
    doc: How the interface at one end of a flow is metered.
    entries: [none, routed, tap]
  - type: enum
    name: opcode
    doc: The actions of RFC 2722.
    value-start: 1
    entries: [ignore, no-match, count, count-pkt, return, gosub, gosub-act,
              assign, assign-act, goto, goto-act, push-rule-to,
              push-rule-to-act, push-pkt-to, push-pkt-to-act, pop-to, pop-to-act]
  - type: enum
    name: peer-type
    doc: Address family numbers. A tapped frame that holds no IP is ieee802.
    entries: [{name: ipv4, value: 1}, ipv6, {name: ieee802, value: 6}]
  - type: enum
    name: meter-mode
    entries: [routed, tap]
  - type: enum
    name: unlisted
    doc: |
      Whether interfaces without a meter-if row are metered in routed mode. With
      auto they are until some row has a sample above 0.
    entries: [auto, metered, ignored]
  - {type: const, name: oam-count-max, value: 16384,
     doc: "Of MEGs, of MEs and of pseudowires."}
  - {type: const, name: oam-name-len-max, value: 48}
  - {type: const, name: channel-len-max, value: 9216,
     doc: Of a packet to or from the OAM daemon.}
  - type: enum
    name: meg-operator
    doc: This and the next five are numbered as in RFC 7697.
    value-start: 1
    entries: [ip, icc]
  - type: enum
    name: meg-service
    value-start: 1
    entries: [tunnel, lsp, pw, section]
  - type: enum
    name: meg-location
    value-start: 1
    entries: [node, interface]
  - type: enum
    name: meg-flow
    value-start: 1
    entries: [unidirectional, co-routed, associated, multipoint]
  - type: enum
    name: me-kind
    value-start: 1
    entries: [mep, mip]
  - type: enum
    name: me-direction
    value-start: 1
    entries: [up, down, none]
  - type: flags
    name: meg-fault
    doc: Why a MEG is down.
    entries: [meg, me, app, path]
  - type: enum
    name: me-role
    doc: The directions in which a maintenance point's session runs.
    entries: [none, both, source, sink]
  - type: enum
    name: bfd-state
    doc: Numbered as in RFC 5880.
    entries: [admin-down, down, init, up]
  - type: enum
    name: hold
    doc: |
      What OAM makes of a path. One that is restoring carries traffic only while
      it has no usable backup. One that has failed is down.
    entries: [none, restoring, failed]
  - {type: const, name: encap-count-max, value: 250000}
  - {type: const, name: encap-colors-max, value: 16}
  - {type: const, name: encap-nesting-max, value: 4,
     doc: "Encapsulations around one packet, the first included."}
  - {type: const, name: cookie-len-max, value: 8}
  - {type: const, name: vni-max, value: 16777215}
  - type: enum
    name: encap-type
    doc: Numbered as in IANA's registry of BGP tunnel types.
    entries: [{name: l2tpv3, value: 1}, gre, {name: ipip, value: 7}, vxlan,
              nvgre, mpls, mpls-gre, vxlan-gpe, mpls-udp]
  - type: enum
    name: payload
    doc: The packets that may enter an encapsulation.
    entries: [any, ipv4, ipv6]
  - type: enum
    name: embedded
    doc: |
      What a route adds to the encapsulation that it leads into. The route's
      64-bit tunnel ID has this in its top 8 bits, the label or VNI in the next
      24, and the id of the encapsulation in the lower 32.
    entries: [none, label, vni]
  - {type: const, name: origin-len-max, value: 15}
  - {type: const, name: list-ranges-max, value: 64, doc: In one field of a rule.}
  - {type: const, name: flow-label-max, value: 1048575}
  - {type: const, name: tcp-flags-max, value: 4095}
  - type: enum
    name: fragment
    value-start: 1
    entries: ["no", any, first, later]
  - {type: const, name: prefix-set-count-max, value: 65536}
  - {type: const, name: prefix-count-max, value: 4000000,
     doc: Of one family in one set.}
  - {type: const, name: fastpath-count-max, value: 4096}
  - type: enum
    name: fastpath-mode
    doc: How its XDP program is attached. With other, the interface has another one.
    entries: [detached, native, generic, other]
  - type: enum
    name: pass
    doc: Why the fast path leaves a frame to the kernel.
    value-start: 1
    entries: [not-plain, no-rule, local, routed, ttl, too-big, neighbour, egress,
              claimed, vlan-offload, netfilter, ipsec, tc]
  - type: enum
    name: trace-verdict
    doc: What becomes of a traced packet.
    value-start: 1
    entries: [steer, route, local, drop]
  - {type: const, name: weight-max, value: 256}
  - {type: const, name: preference-default, value: 100}
  - {type: const, name: colored-count-max, value: 256,
     doc: Paths that name one endpoint.}

attribute-sets:
  - name: info
    attributes:
      - {name: pad, type: pad}
      - {name: generation, type: u64, doc: Grows with every transaction.}
      - {name: instance, type: u64,
         doc: "Random, and new whenever the module is loaded."}
      - {name: version, type: string}
      - {name: table, type: nest, nested-attributes: table, multi-attr: true}
      - {name: next-ftn, type: u32, doc: A free rule number.}
      - {name: next-out-segment, type: binary, doc: A free index.}
      - {name: next-stack, type: binary}
      - {name: next-xc, type: binary}
      - {name: next-tunnel, type: u32, doc: Left out if all are taken.}
      - {name: tunnels-up, type: u32}
  - name: table
    attributes:
      - {name: pad, type: pad}
      - {name: id, type: u32, enum: table-id}
      - {name: rows, type: u32}
      - {name: changed, type: u64, doc: Time of the last change or 0.}
  - name: stats
    attributes:
      - {name: counter, type: nest, nested-attributes: counter, multi-attr: true}
  - name: counter
    attributes:
      - {name: pad, type: pad}
      - {name: name, type: string}
      - {name: value, type: u64}
      - {name: cleared-value, type: u64}
  - name: txn
    attributes:
      - {name: pad, type: pad}
      - {name: count, type: u32,
         doc: "Changes sent since txn-begin. One that was refused on arrival
               makes the numbers differ, and fails the commit."}
      - {name: generation, type: u64,
         doc: "In a request, fail with ESTALE unless this is the generation.
               In the reply, the generation after the commit."}
      - {name: check, type: flag, doc: Validate everything and change nothing.}
      - {name: failed-seq, type: u32,
         doc: "Sequence number of the change at fault, in a reply that comes
               before the error."}
      - {name: ftn, type: u32, doc: The last rule number that the kernel chose.}
      - {name: origin, type: string, checks: {max-len: origin-len-max},
         doc: The program on whose behalf the transaction adds its rows.}
  - name: change
    attributes:
      - {name: pad, type: pad}
      - {name: generation, type: u64}
      - {name: tables, type: u32, doc: A bit for each table-id that changed.}
      - {name: portid, type: u32, doc: The socket that asked.}
      - {name: count, type: u32, doc: "Rows changed, listed or not."}
      - {name: row, type: nest, nested-attributes: row, multi-attr: true}
      - {name: origin, type: string, doc: "Of the transaction, if it has one."}
      - {name: program, type: string, doc: The name of the task that asked.}
      - {name: uid, type: u32, doc: Its user.}
      - {name: request, type: nest, nested-attributes: request, multi-attr: true,
         doc: "The first changes, as far as they fit."}
  - name: request
    attributes:
      - {name: cmd, type: u8}
      - {name: first-row, type: u32,
         doc: "The place of the first row that it changed, from 0."}
      - {name: rows, type: u32, doc: How many it changed.}
      - {name: attrs, type: binary, doc: Those that the command was given.}
  - name: row
    attributes:
      - {name: table, type: u32, enum: table-id}
      - {name: verb, type: u8, enum: verb}
      - {name: id, type: u32, doc: Rule number or label position or record kind.}
      - {name: name, type: string,
         doc: "Of the path or tunnel, or a map's interface, or an index in hex."}
  - name: ftn
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: id, type: u32, checks: {min: 1},
         doc: ftn-add chooses one if it is left out.}
      - {name: descr, type: binary, checks: {max-len: descr-len-max}}
      - {name: fields, type: u8, enum: field,
         doc: Values of other fields are stored and ignored.}
      - {name: family, type: u8, doc: "AF_INET or AF_INET6, given with addresses."}
      - {name: src-min, type: binary, checks: {min-len: 4, max-len: 16}}
      - {name: src-max, type: binary, checks: {min-len: 4, max-len: 16}}
      - {name: dst-min, type: binary, checks: {min-len: 4, max-len: 16}}
      - {name: dst-max, type: binary, checks: {min-len: 4, max-len: 16}}
      - {name: sport-min, type: u16}
      - {name: sport-max, type: u16, doc: 65535 if left out.}
      - {name: dport-min, type: u16}
      - {name: dport-max, type: u16, doc: 65535 if left out.}
      - {name: proto, type: u8, doc: "255, the default, matches all."}
      - {name: dscp, type: u8, checks: {max: 63}}
      - {name: action, type: u8, enum: action,
         doc: The kind of target. It follows from the target if left out.}
      - {name: target, type: nest, nested-attributes: target}
      - {name: disabled, type: flag, doc: Keeps its places and matches nothing.}
      - {name: storage, type: u8, enum: storage}
      - {name: iif, type: string, checks: {max-len: ifname-len-max},
         multi-attr: true,
         doc: "Makes ftn-add attach the rule too, as map-add would."}
      - {name: after, type: u32}
      - {name: packets, type: u64, doc: Summed over the rule's lists.}
      - {name: octets, type: u64}
      - {name: map, type: nest, nested-attributes: map, multi-attr: true,
         doc: The first 64 lists that hold the rule.}
      - {name: map-count, type: u32}
      - {name: drop-on-missing, type: flag,
         doc: "While the target does not exist, drop instead of routing."}
      - {name: if-routed, type: flag,
         doc: Steer only what the kernel's route would forward in the clear.}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
      - {name: mark, type: u32,
         doc: "Match only packets whose mark, under mark-mask, is this. fields has
               no bit for it."}
      - {name: mark-mask, type: u32, checks: {min: 1}, doc: All ones if left out.}
      - {name: src-list, type: binary, checks: {min-len: 8, max-len: 2048},
         doc: "Ranges, each as its first and its last address, of the rule's family.
               A field with a list or a set has no bit in fields, and no value."}
      - {name: src-set, type: string, checks: {max-len: name-len-max},
         doc: The name of a prefix set that exists.}
      - {name: dst-list, type: binary, checks: {min-len: 8, max-len: 2048}}
      - {name: dst-set, type: string, checks: {max-len: name-len-max}}
      - {name: sport-list, type: binary, sub-type: u32,
         checks: {min-len: 8, max-len: 512},
         doc: "Ranges, each as its first and its last number. So are the next seven."}
      - {name: dport-list, type: binary, sub-type: u32,
         checks: {min-len: 8, max-len: 512}}
      - {name: proto-list, type: binary, sub-type: u32,
         checks: {min-len: 8, max-len: 512}}
      - {name: dscp-list, type: binary, sub-type: u32,
         checks: {min-len: 8, max-len: 512}}
      - {name: length, type: binary, sub-type: u32,
         checks: {min-len: 8, max-len: 512},
         doc: "Of the IP packet, or of a whole segment of an aggregate."}
      - {name: flow-label, type: binary, sub-type: u32,
         checks: {min-len: 8, max-len: 512}}
      - {name: icmp-type, type: binary, sub-type: u32,
         checks: {min-len: 8, max-len: 512}}
      - {name: icmp-code, type: binary, sub-type: u32,
         checks: {min-len: 8, max-len: 512}}
      - {name: negated, type: u8, enum: field,
         doc: Fields that match what is not in their list or set.}
      - {name: tcp-flags, type: u32, checks: {max: tcp-flags-max}}
      - {name: tcp-flags-mask, type: u32, checks: {min: 1, max: tcp-flags-max},
         doc: All ones if left out.}
      - {name: fragment, type: u8, enum: fragment}
      - {name: police-rate, type: u64,
         doc: "Bits of IP packets a second, from 1 to 10 ** 12."}
      - {name: police-packets, type: flag,
         doc: "The rate, at most 10 ** 9, and the burst are in packets."}
      - {name: police-burst, type: u32, checks: {min: 1},
         doc: In octets. What passes in 50 ms if left out.}
      - {name: exceed-dscp, type: u8, checks: {max: 63},
         doc: Given to what exceeds the rate. That is dropped if it is left out.}
      - {name: set-dscp, type: u8, checks: {max: 63}}
      - {name: drop-on-fallback, type: flag,
         doc: Drop a packet whose labelled route has no path of the color.}
      - {name: conform-packets, type: u64, doc: This and the next three of a policer.}
      - {name: conform-octets, type: u64}
      - {name: exceed-packets, type: u64}
      - {name: exceed-octets, type: u64}
      - {name: name, type: string, checks: {max-len: name-len-max},
         doc: "Unique, and does not start with a digit. ftn-get takes it if there
               is no id, except in a dump."}
      - {name: before, type: u32}
      - {name: cleared-packets, type: u64}
      - {name: cleared-octets, type: u64}
      - {name: cleared-conform-packets, type: u64}
      - {name: cleared-conform-octets, type: u64}
      - {name: cleared-exceed-packets, type: u64}
      - {name: cleared-exceed-octets, type: u64}
      - {name: log, type: flag, doc: Matches go to the kernel's log.}
  - name: target
    doc: |
      A path or tunnel, which need not exist. A request gives one of lsp, xc,
      tunnel, tunnel-id, encap and endpoint, with what belongs to it. A reply
      adds the other way to name the same thing if it exists, and says which
      was given. Only rules take encap and endpoint; their action is tunnel.
      They also take vrf, or color alone, each of which is an action of its own.
    attributes:
      - {name: lsp, type: string, checks: {max-len: name-len-max}}
      - {name: xc, type: binary, checks: {min-len: 1, max-len: index-len-max}}
      - {name: in-segment, type: binary,
         checks: {min-len: 1, max-len: index-len-max}}
      - {name: out-segment, type: binary,
         checks: {min-len: 1, max-len: index-len-max}}
      - {name: tunnel, type: string, checks: {max-len: name-len-max}}
      - {name: tunnel-id, type: u32, checks: {max: 65535}}
      - {name: instance, type: u32}
      - {name: ingress, type: u32, doc: An LSR ID as a number.}
      - {name: egress, type: u32}
      - {name: by-name, type: flag, doc: In a reply.}
      - {name: oper, type: u8, enum: oper,
         doc: In a reply. not-present if the target is missing.}
      - {name: encap, type: string, checks: {max-len: name-len-max}}
      - {name: endpoint, type: binary, checks: {min-len: 4, max-len: 16},
         doc: "The first encap by name that has this endpoint and color, and
               takes the packet's family. Failing that, a path that has them."}
      - {name: color, type: u32, doc: "If left out, an encap with no colors."}
      - {name: vrf, type: string, checks: {max-len: ifname-len-max}}
  - name: map
    doc: The place of a rule in the list of an interface.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: iif, type: string, checks: {max-len: ifname-len-max},
         doc: "Empty for the list of all interfaces, and :local for that of the
               router's own packets."}
      - {name: ftn, type: u32}
      - {name: after, type: u32,
         doc: "The rule before it, or 0 for none. If it is left out, map-add
               appends and map-set leaves the rule where it is."}
      - {name: storage, type: u8, enum: storage}
      - {name: in-order, type: flag,
         doc: "Dump in the order of matching instead of by rule number."}
      - {name: before, type: u32,
         doc: "The rule behind it, or 0 for none. A change may give it instead
               of after."}
      - {name: ifindex, type: u32, doc: Left out while the interface is absent.}
      - {name: packets, type: u64}
      - {name: octets, type: u64}
      - {name: created, type: u64}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
      - {name: cleared-packets, type: u64}
      - {name: cleared-octets, type: u64}
  - name: list
    attributes:
      - {name: limit, type: u32}
      - {name: iif, type: string, checks: {max-len: ifname-len-max}}
      - {name: ifindex, type: u32}
      - {name: rules, type: u32}
      - {name: first, type: u32}
      - {name: last, type: u32}
  - name: probe
    attributes:
      - {name: iif, type: string, checks: {max-len: ifname-len-max}}
      - {name: src, type: binary, checks: {min-len: 4, max-len: 16}}
      - {name: dst, type: binary, checks: {min-len: 4, max-len: 16}}
      - {name: proto, type: u8}
      - {name: sport, type: u16,
         doc: "With neither port the packet has none, like a later fragment."}
      - {name: dport, type: u16}
      - {name: dscp, type: u8, checks: {max: 63}}
      - {name: rule, type: nest, nested-attributes: ftn,
         doc: Left out if no rule matches.}
      - {name: mark, type: u32}
      - {name: length, type: u32}
      - {name: flow-label, type: u32, checks: {max: flow-label-max}}
      - {name: icmp-type, type: u32, checks: {max: 255}}
      - {name: icmp-code, type: u32, checks: {max: 255}}
      - {name: tcp-flags, type: u32, checks: {max: tcp-flags-max}}
      - {name: fragment, type: u8, enum: fragment, doc: any stands for first.}
      - {name: verdict, type: u8, enum: trace-verdict,
         doc: This and the rest are in the reply to trace.}
      - {name: reason, type: string,
         doc: "A name of stats-get, or no_rule or no_route."}
      - {name: vrf, type: string, doc: Of the interface.}
      - {name: list, type: string, doc: That has the rule; empty for any.}
      - {name: never-steered, type: flag, doc: It is for the router or its link.}
      - {name: route, type: nest, nested-attributes: hop,
         doc: "IP's, if it is looked up and leads on."}
      - {name: exceeds, type: flag, doc: The rule's policer is spent.}
      - {name: path, type: nest, nested-attributes: target,
         doc: "The lsp, encap or vrf that it would enter."}
      - {name: on-backup, type: flag}
      - {name: hop, type: nest, nested-attributes: hop}
      - {name: fastpath, type: flag, doc: The fast path would see it.}
      - {name: passed, type: u8, enum: pass, doc: And leave it to the kernel.}
  - name: lsp
    doc: |
      The cross-connects that share an index, with how packets enter them. One
      made row by row is named xc-HEX after its index, and that name always
      means that index. Any other gets a four-octet index from a hash of its
      name, with the top bit set, so that it is the same after a reboot.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: name, type: string, checks: {max-len: name-len-max},
         doc: The key of lsp-get.}
      - {name: index, type: binary, checks: {min-len: 1, max-len: index-len-max}}
      - {name: hop, type: nest, nested-attributes: hop, multi-attr: true,
         doc: "Makes an out-segment, a label stack and a cross-connect. lsp-set
               with neither hop nor follow leaves those rows as they are."}
      - {name: follow, type: binary, checks: {min-len: 4, max-len: 16},
         doc: Take the hops from the route to this address.}
      - {name: inner, type: binary, sub-type: u32, checks: {max-len: 64},
         doc: "Labels beneath those of the followed route, top first."}
      - {name: pipe-ttl, type: u8, checks: {min: 1},
         doc: TTL of the labels. They inherit the packet's if it is left out.}
      - {name: tc, type: u8, checks: {max: 7}, doc: A fixed traffic class.}
      - {name: tc-map, type: binary, checks: {exact-len: 64},
         doc: The traffic class for each DSCP.}
      - {name: entropy, type: flag, doc: Add an entropy label under the top one.}
      - {name: drop-on-down, type: flag}
      - {name: backup, type: string, checks: {max-len: name-len-max},
         doc: The path to use while this one is down. Its own backup is not used.}
      - {name: admin, type: u8, enum: admin}
      - {name: oper, type: u8, enum: oper, doc: "Of this path, backup aside."}
      - {name: on-backup, type: flag}
      - {name: packets, type: u64}
      - {name: octets, type: u64, doc: Labels included.}
      - {name: errors, type: u64}
      - {name: discards, type: u64}
      - {name: require-label, type: flag,
         doc: Use only those hops of the followed route that push a label.}
      - {name: reason, type: u8, enum: reason, doc: Left out if oper says it all.}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
      - {name: follow-label, type: u32, checks: {min: 16, max: label-max},
         doc: Take the hops from the MPLS route of this label.}
      - {name: follow-vrf, type: string, checks: {max-len: ifname-len-max},
         doc: Where the route to follow is.}
      - {name: endpoint, type: binary, checks: {min-len: 4, max-len: 16},
         doc: "The router that the path ends at, for rules that name a color."}
      - {name: color, type: u32}
      - {name: preference, type: u32,
         doc: The highest wins. No other path has this with that endpoint and color.}
      - {name: adjacent, type: flag,
         doc: An unlabelled route to the endpoint leads straight there.}
      - {name: unrecognised, type: flag,
         doc: No route can be told to lead to the endpoint.}
      - {name: descr, type: binary, checks: {max-len: descr-len-max}}
      - {name: cleared-packets, type: u64}
      - {name: cleared-octets, type: u64}
      - {name: cleared-errors, type: u64}
      - {name: cleared-discards, type: u64}
  - name: hop
    attributes:
      - {name: pad, type: pad}
      - {name: labels, type: binary, sub-type: u32, checks: {max-len: 64},
         doc: Top first.}
      - {name: via, type: binary, checks: {min-len: 4, max-len: 16},
         doc: May be left out on a point-to-point device.}
      - {name: dev, type: string, checks: {max-len: ifname-len-max}}
      - {name: ifindex, type: u32}
      - {name: out-segment, type: binary}
      - {name: oper, type: u8, enum: oper}
      - {name: mtu, type: u32, doc: The largest IP packet that fits.}
      - {name: packets, type: u64}
      - {name: octets, type: u64}
      - {name: owner, type: u8, enum: owner}
      - {name: reason, type: u8, enum: reason, doc: Left out if oper says it all.}
      - {name: weight, type: u32, checks: {min: 1, max: weight-max},
         doc: "Its share of the flows, 1 if left out. A route's may be larger."}
      - {name: cleared-packets, type: u64}
      - {name: cleared-octets, type: u64}
      - {name: created, type: u64, doc: When a followed hop's counters began.}
  - name: out-segment
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: index, type: binary, checks: {min-len: 1, max-len: index-len-max}}
      - {name: dev, type: string, checks: {max-len: ifname-len-max},
         doc: Needed unless the row is disabled.}
      - {name: label, type: u32, checks: {max: label-max}}
      - {name: no-push, type: flag, doc: Push no top label.}
      - {name: via, type: binary, checks: {min-len: 4, max-len: 16}}
      - {name: disabled, type: flag}
      - {name: storage, type: u8, enum: storage}
      - {name: owner, type: u8, enum: owner}
      - {name: ifindex, type: u32}
      - {name: xc, type: binary, doc: The cross-connect index that uses it.}
      - {name: packets, type: u64}
      - {name: octets, type: u64, doc: Labels included.}
      - {name: errors, type: u64, doc: "Packets too big, or with no next hop."}
      - {name: discards, type: u64, doc: Packets lost for want of resources.}
      - {name: fragmented, type: u64}
      - {name: created, type: u64}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: label
    doc: One label of a stack that goes beneath an out-segment's.
    attributes:
      - {name: limit, type: u32}
      - {name: stack, type: binary, checks: {min-len: 1, max-len: index-len-max}}
      - {name: position, type: u32, doc: Lower numbers are nearer the top.}
      - {name: label, type: u32, checks: {max: label-max}}
      - {name: disabled, type: flag}
      - {name: storage, type: u8, enum: storage}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: xc
    doc: |
      A cross-connect. Its segments and stack need not exist. Only one without
      an in-segment carries steered packets; label switching is AF_MPLS's job.
    attributes:
      - {name: limit, type: u32}
      - {name: index, type: binary, checks: {min-len: 1, max-len: index-len-max}}
      - {name: in-segment, type: binary,
         checks: {min-len: 1, max-len: index-len-max}}
      - {name: out-segment, type: binary,
         checks: {min-len: 1, max-len: index-len-max}}
      - {name: lsp-id, type: binary, checks: {min-len: 2, max-len: 6}}
      - {name: stack, type: binary, checks: {min-len: 1, max-len: index-len-max}}
      - {name: admin, type: u8, enum: admin}
      - {name: disabled, type: flag}
      - {name: storage, type: u8, enum: storage}
      - {name: owner, type: u8, enum: owner}
      - {name: oper, type: u8, enum: oper, doc: Of the outgoing side alone.}
      - {name: lsp, type: string, doc: The name of the path that it is part of.}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
      - {name: weight, type: u32, checks: {min: 1, max: weight-max}}
  - name: tunnel
    doc: |
      The key is id, instance, ingress and egress. tunnel-get and tunnel-del
      take the name instead if there is no id.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: id, type: u32, checks: {max: 65535}}
      - {name: instance, type: u32}
      - {name: ingress, type: u32, doc: An LSR ID as a number.}
      - {name: egress, type: u32}
      - {name: name, type: string, checks: {max-len: name-len-max},
         doc: Unique. te-ID-INSTANCE-INGRESS-EGRESS if left out.}
      - {name: descr, type: binary, checks: {max-len: descr-len-max}}
      - {name: target, type: nest, nested-attributes: target, doc: Its path.}
      - {name: interface, type: flag,
         doc: Have a network interface of the tunnel's name that leads into it.}
      - {name: admin, type: u8, enum: admin}
      - {name: disabled, type: flag}
      - {name: storage, type: u8, enum: storage}
      - {name: owner, type: u8, enum: owner}
      - {name: userdata, type: binary, checks: {max-len: userdata-len-max},
         doc: Kept for management agents and never read.}
      - {name: oper, type: u8, enum: oper}
      - {name: on-backup, type: flag}
      - {name: ifindex, type: u32}
      - {name: packets, type: u64}
      - {name: octets, type: u64, doc: IP octets.}
      - {name: errors, type: u64, doc: Packets dropped at the tunnel's head.}
      - {name: created, type: u64}
      - {name: first-up, type: u64, doc: Left out if it has never been up.}
      - {name: up-time, type: u64, doc: All the time that it has been up.}
      - {name: transitions, type: u32}
      - {name: path-changes, type: u32}
      - {name: path-changed, type: u64, doc: Time of the last one.}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: record
    doc: |
      A row that only a management agent reads, such as a tunnel's resources.
      It lives here so that it shares the life and the transactions of the rest.
    attributes:
      - {name: limit, type: u32}
      - {name: kind, type: u32}
      - {name: key, type: binary, checks: {max-len: record-key-len-max},
         doc: Ordered by length and then by value.}
      - {name: value, type: binary, checks: {max-len: userdata-len-max}}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: meter
    attributes:
      - {name: pad, type: pad}
      - {name: max-flows, type: u32, checks: {min: 1, max: flow-count-max},
         doc: Lowering it removes no flow.}
      - {name: flood-mark, type: u8, checks: {max: 100},
         doc: "Percent of max-flows from which only standby rule sets make
               flows. 0 and 100 turn it off."}
      - {name: inactivity, type: u32, doc: Seconds until a silent flow is idle.}
      - {name: unlisted, type: u8, enum: unlisted}
      - {name: flood-mode, type: u8, checks: {max: 1},
         doc: Raised at the flood mark. Stays as it is if left out.}
      - {name: unlisted-metered, type: flag, doc: What unlisted now comes to.}
      - {name: flows, type: u32}
      - {name: now, type: u64, doc: No later packet gets an earlier time.}
      - {name: seen, type: u64, doc: "Packets, and the sum of the next four."}
      - {name: counted, type: u64}
      - {name: ignored, type: u64}
      - {name: skipped, type: u64, doc: By sampling.}
      - {name: lost, type: u64, doc: stats-get gives the reasons.}
      - {name: ifindex, type: u32, doc: Asks for unlisted-lost.}
      - {name: unlisted-lost, type: u64,
         doc: Packets lost on that interface while it had no meter-if row.}
  - name: meter-state
    attributes:
      - {name: flows, type: u32}
      - {name: flood-mode, type: flag}
      - {name: task, type: u32, doc: The one that went on standby.}
  - name: ruleset
    doc: |
      Rules are checked as a whole and compiled when a transaction leaves their
      set enabled. If they differ from those compiled before, the set's flows
      turn idle. Deleting a set deletes its flows, collected or not.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: id, type: u32, checks: {max: ruleset-id-max}}
      - {name: name, type: binary, checks: {max-len: meter-text-len-max}}
      - {name: owner, type: binary, checks: {max-len: meter-text-len-max}}
      - {name: size, type: u32, checks: {max: ruleset-size-max},
         doc: "Rules below it are kept, and new ones ignore every packet."}
      - {name: disabled, type: flag, doc: No task may name such a set.}
      - {name: userdata, type: binary, checks: {max-len: userdata-len-max},
         doc: Kept for clients and never read.}
      - {name: changed, type: u64, doc: Of the row or of any of its rules.}
      - {name: flows, type: u32}
      - {name: tasks, type: u32, doc: How many name it.}
      - {name: running, type: flag}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: meter-rule
    doc: |
      The mask and value of an address or a subscriber ID start at its first
      octet. Those of a number are big-endian and end at its last. Missing
      octets are 0.
    attributes:
      - {name: limit, type: u32}
      - {name: ruleset, type: u32, checks: {max: ruleset-id-max}}
      - {name: index, type: u32, doc: From 1 to the size of the rule set.}
      - {name: selector, type: u16, enum: rtfm}
      - {name: mask, type: binary, checks: {max-len: operand-len-max}}
      - {name: value, type: binary, checks: {max-len: operand-len-max},
         doc: "What Assign gives to a variable, which is an attribute's number,
               or to a class or kind."}
      - {name: action, type: u8, enum: opcode, doc: Ignore if left out.}
      - {name: parameter, type: u16, doc: 1 if left out.}
  - name: task
    doc: Runs one of two rule sets. A set that several tasks run counts once.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: id, type: u32, checks: {max: meter-id-max}}
      - {name: current, type: u32, checks: {max: ruleset-id-max},
         doc: "A rule set, or 0 for none."}
      - {name: standby, type: u32, checks: {max: ruleset-id-max}}
      - {name: high-water, type: u8, checks: {max: 100},
         doc: "Percent of max-flows at which the task goes on standby, or the
               flood mark if that is lower. 0 and 100 turn it off."}
      - {name: owner, type: binary, checks: {max-len: meter-text-len-max}}
      - {name: disabled, type: flag}
      - {name: scale, type: flag,
         doc: Kept for management agents. Counters have 64 bits either way.}
      - {name: on-standby, type: u8, checks: {max: 1},
         doc: Raised at the high-water mark. Stays as it is if left out.}
      - {name: changed, type: u64}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: meter-if
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: name, type: string, checks: {max-len: ifname-len-max}}
      - {name: mode, type: u8, enum: meter-mode}
      - {name: sample, type: u32, checks: {max: sample-max},
         doc: "Meter one packet in so many at random, or none if 0. 1 if left
               out."}
      - {name: ifindex, type: u32, doc: Left out while the interface is absent.}
      - {name: seen, type: u64}
      - {name: counted, type: u64}
      - {name: ignored, type: u64}
      - {name: skipped, type: u64}
      - {name: lost, type: u64}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: reader
    doc: |
      An idle flow stays until every enabled reader of its rule set has it. A
      reader has the flows that were last active before its last finished
      collection began or, with acks, those whose counts it has acknowledged.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: id, type: u32, checks: {max: meter-id-max}}
      - {name: ruleset, type: u32, checks: {max: ruleset-id-max},
         doc: It need not exist.}
      - {name: owner, type: binary, checks: {max-len: meter-text-len-max}}
      - {name: timeout, type: u32,
         doc: "Seconds without reader-set or reader-collect after which the row
               is deleted, or 0 for never."}
      - {name: disabled, type: flag}
      - {name: acks, type: flag}
      - {name: userdata, type: binary, checks: {max-len: userdata-len-max},
         doc: Kept for clients and never read.}
      - {name: last-time, type: u64, doc: "When a collection last began, or 0."}
      - {name: previous-time, type: u64}
      - {name: done, type: flag,
         doc: Makes reader-collect finish a collection without beginning one.}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: subscriber
    doc: The longest prefix that holds an address gives its subscriber ID.
    attributes:
      - {name: limit, type: u32}
      - {name: address, type: binary, checks: {max-len: 16}}
      - {name: prefix-len, type: u8, checks: {max: 128}}
      - {name: name, type: binary, checks: {min-len: 1, max-len: operand-len-max}}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: flow
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: ruleset, type: u32, checks: {max: ruleset-id-max}}
      - {name: index, type: u32,
         doc: "From 1. With first-time it names one flow for good."}
      - {name: since, type: u64, doc: Dump only flows active at or after this.}
      - {name: reader, type: u32,
         doc: "Dump only the flows of this reader's rule set that have counted
               more than it has acknowledged."}
      - {name: first-time, type: u64}
      - {name: last-time, type: u64}
      - {name: to-packets, type: u64, doc: From source to destination.}
      - {name: to-octets, type: u64}
      - {name: from-packets, type: u64}
      - {name: from-octets, type: u64}
      - {name: sample, type: u32, doc: The counts are not multiplied by it.}
      - {name: peer-type, type: u8, enum: peer-type,
         doc: "Of the first packet, whether the rules saved it or not."}
      - {name: idle, type: flag}
      - {name: key, type: nest, nested-attributes: flow-key, multi-attr: true,
         doc: One for each attribute that the rules saved with some mask.}
      - {name: acked, type: nest, nested-attributes: flow-ack, multi-attr: true,
         doc: "In a dump for a reader, what it last acknowledged of the flow."}
      - {name: attribute, type: u16, enum: rtfm,
         doc: Dump only flows that have a key for this.}
      - {name: nonzero, type: flag,
         doc: "With attribute, only flows in which its value is not all zeros."}
  - name: flow-key
    attributes:
      - {name: attribute, type: u16, enum: rtfm}
      - {name: value, type: binary,
         doc: As wide as the attribute. IPv4 addresses have 4 octets.}
      - {name: mask, type: binary}
  - name: flow-ack
    doc: A flow as some dump showed it.
    attributes:
      - {name: pad, type: pad}
      - {name: index, type: u32}
      - {name: first-time, type: u64}
      - {name: last-time, type: u64}
      - {name: to-packets, type: u64}
      - {name: to-octets, type: u64}
      - {name: from-packets, type: u64}
      - {name: from-octets, type: u64}
  - name: meg
    doc: A maintenance entity group.
    attributes:
      - {name: limit, type: u32}
      - {name: id, type: u32}
      - {name: name, type: string, checks: {max-len: oam-name-len-max},
         doc: Unique unless it is empty.}
      - {name: operator, type: u8, enum: meg-operator, doc: ip if left out.}
      - {name: cc, type: string, checks: {max-len: 2}}
      - {name: icc, type: string, checks: {max-len: 6}}
      - {name: umc, type: string, checks: {max-len: 7}}
      - {name: service, type: u8, enum: meg-service, doc: lsp if left out.}
      - {name: location, type: u8, enum: meg-location, doc: node if left out.}
      - {name: flow, type: u8, enum: meg-flow, doc: co-routed if left out.}
      - {name: disabled, type: flag}
      - {name: storage, type: u8, enum: storage}
      - {name: interval, type: u16, checks: {min: 3, max: 30000},
         doc: Milliseconds between continuity checks. 100 if left out.}
      - {name: multiplier, type: u8, checks: {min: 1}, doc: 3 if left out.}
      - {name: wait-to-restore, type: u16, doc: Seconds. 300 if left out.}
      - {name: global-id, type: u32}
      - {name: peer-global-id, type: u32, doc: The same as ours if 0.}
      - {name: faults, type: u8, enum: meg-fault, doc: None while it is up.}
      - {name: me-name, type: string,
         doc: "In an event: the first ME that is at fault, or else the first."}
      - {name: me, type: u32, doc: Its key.}
      - {name: mp, type: u32}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: me
    doc: |
      A maintenance point. The key is meg, id and mp. What follows role is what
      the OAM daemon last gave in me-report.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: meg, type: u32}
      - {name: id, type: u32}
      - {name: mp, type: u32}
      - {name: name, type: string, checks: {max-len: oam-name-len-max},
         doc: Unique among the ids of a MEG.}
      - {name: dev, type: string, checks: {max-len: ifname-len-max}}
      - {name: source-mep, type: u32}
      - {name: sink-mep, type: u32}
      - {name: kind, type: u8, enum: me-kind, doc: mep if left out.}
      - {name: direction, type: u8, enum: me-direction, doc: down if left out.}
      - {name: target, type: nest, nested-attributes: target, doc: A tunnel.}
      - {name: pw, type: u32, doc: Or else a pseudowire.}
      - {name: disabled, type: flag}
      - {name: storage, type: u8, enum: storage}
      - {name: in-label, type: u32, checks: {min: 16, max: label-max},
         doc: That the peer's packets arrive with. Learned if left out.}
      - {name: peer-tunnel, type: u16, doc: The same as ours if 0.}
      - {name: peer-instance, type: u16, doc: The same as ours if 0.}
      - {name: ifindex, type: u32, doc: Of dev.}
      - {name: link, type: u32, doc: The ifindex of the path's first hop.}
      - {name: faults, type: u8, enum: meg-fault, doc: That it adds to its MEG.}
      - {name: role, type: u8, enum: me-role}
      - {name: state, type: u8, enum: bfd-state}
      - {name: diag, type: u8, checks: {max: 31}}
      - {name: remote-state, type: u8, enum: bfd-state}
      - {name: remote-diag, type: u8, checks: {max: 31}}
      - {name: hold, type: u8, enum: hold}
      - {name: misconnected, type: flag,
         doc: Other packets that arrive with in-label are then dropped.}
      - {name: learned-label, type: u32, checks: {max: label-max}}
      - {name: tx-interval, type: u32, doc: Microseconds.}
      - {name: detect-time, type: u32, doc: Microseconds.}
      - {name: changed, type: u64, doc: Time of the last change of state.}
      - {name: data, type: binary, checks: {min-len: 4, max-len: channel-len-max},
         doc: "For me-send: an associated channel header and what follows it."}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: pw
    doc: A static Ethernet pseudowire with the control word.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: id, type: u32}
      - {name: name, type: string, checks: {max-len: name-len-max}}
      - {name: descr, type: binary, checks: {max-len: descr-len-max}}
      - {name: dev, type: string, checks: {max-len: ifname-len-max},
         doc: The attachment circuit. All that arrives there enters the wire.}
      - {name: target, type: nest, nested-attributes: target, doc: A tunnel.}
      - {name: in-label, type: u32, checks: {min: 16, max: label-max}}
      - {name: out-label, type: u32, checks: {min: 16, max: label-max}}
      - {name: admin, type: u8, enum: admin}
      - {name: oper, type: u8, enum: oper}
      - {name: circuit-down, type: flag}
      - {name: tunnel-down, type: flag}
      - {name: failed, type: flag, doc: OAM has found a defect.}
      - {name: ifindex, type: u32}
      - {name: mtu, type: u32, doc: The circuit's.}
      - {name: out-packets, type: u64, doc: Frames sent into the tunnel.}
      - {name: out-octets, type: u64}
      - {name: in-packets, type: u64, doc: Frames handed to the circuit.}
      - {name: in-octets, type: u64}
      - {name: errors, type: u64, doc: Frames dropped in either direction.}
      - {name: created, type: u64}
      - {name: changed, type: u64, doc: Time of the last change of oper.}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: channel
    attributes:
      - {name: echo, type: flag,
         doc: Listen for MPLS echo requests instead of for channel packets.}
      - {name: lsp, type: string, checks: {max-len: name-len-max}}
      - {name: ttl, type: u8, checks: {min: 1}, doc: 255 if left out.}
      - {name: ifindex, type: u32}
      - {name: depth, type: u8, doc: Labels at the start of data.}
      - {name: data, type: binary, checks: {min-len: 1, max-len: channel-len-max}}
      - {name: malformed, type: u32}
      - {name: unexpected, type: u32}
  - name: encap
    doc: |
      A one-way tunnel to an endpoint, reached by the kernel's routes. A packet
      gets labels, then the label of its route, then an Ethernet header if there
      is a mac, and then the headers of the type.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: name, type: string, checks: {max-len: name-len-max}}
      - {name: id, type: u32, checks: {min: 1},
         doc: "Unique. Routes name it, and lead to the interface ler0, which
               exists while some encap has an id."}
      - {name: type, type: u8, enum: encap-type}
      - {name: endpoint, type: binary, checks: {min-len: 4, max-len: 16}}
      - {name: source, type: binary, checks: {min-len: 4, max-len: 16},
         doc: Chosen by the route to the endpoint if left out.}
      - {name: labels, type: binary, sub-type: u32, checks: {max-len: 64},
         doc: "Whole stack entries in host order, top first. The S bits are
               ignored, and a TTL of 0 stands for 255."}
      - {name: key, type: binary, checks: {exact-len: 4},
         doc: "Of GRE, in network order."}
      - {name: vni, type: u32, checks: {max: vni-max}}
      - {name: mac, type: binary, checks: {exact-len: 6},
         doc: The inner destination. VXLAN and NVGRE need one.}
      - {name: source-mac, type: binary, checks: {exact-len: 6},
         doc: That of the outgoing interface if left out.}
      - {name: session, type: u32, checks: {min: 1}, doc: Of L2TPv3.}
      - {name: cookie, type: binary, checks: {max-len: cookie-len-max}}
      - {name: port, type: u16, checks: {min: 1},
         doc: The UDP destination. The type's own if left out.}
      - {name: ds, type: u16, checks: {max: 255},
         doc: The outer DS field. The packet's DSCP if left out.}
      - {name: ttl, type: u8, checks: {min: 1}, doc: "Outer, and 64 if left out."}
      - {name: payload, type: u8, enum: payload}
      - {name: colors, type: binary, sub-type: u32, checks: {max-len: 64}}
      - {name: routes-only, type: flag, doc: No rule finds it by its endpoint.}
      - {name: drop-on-down, type: flag}
      - {name: learned, type: flag,
         doc: "A daemon's, and so no part of the saved configuration."}
      - {name: oper, type: u8, enum: oper}
      - {name: looped, type: flag,
         doc: "Down, as the way to the endpoint nests too deep or for ever."}
      - {name: dev, type: string, doc: The first interface that it leaves by.}
      - {name: mtu, type: u32, doc: The largest IP packet that fits.}
      - {name: packets, type: u64}
      - {name: octets, type: u64, doc: Labels and outer headers included.}
      - {name: errors, type: u64}
      - {name: discards, type: u64}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: prefix-set
    doc: |
      Ranges of addresses that rules can name. They may overlap, and are kept as they
      were given, but only once each. A large set takes a prefix-set-add and then many
      prefix-add in one transaction.
    attributes:
      - {name: limit, type: u32}
      - {name: name, type: string, checks: {max-len: name-len-max}}
      - {name: ipv4, type: binary,
         doc: "Ranges, each as its first and its last address."}
      - {name: ipv6, type: binary}
      - {name: ipv4-count, type: u32}
      - {name: ipv6-count, type: u32}
      - {name: uses, type: u32, doc: How many fields of rules name it.}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
  - name: fastpath
    doc: |
      An interface whose frames may be steered in XDP. The row only allows that:
      ler-fastpath attaches the program.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: name, type: string, checks: {max-len: ifname-len-max}}
      - {name: bypass-firewall, type: flag}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
      - {name: ifindex, type: u32, doc: Left out while the interface is absent.}
      - {name: mode, type: u8, enum: fastpath-mode}
      - {name: obstacle, type: u8, enum: pass,
         doc: What makes every frame pass at the moment.}
      - {name: sent, type: u64}
      - {name: dropped, type: u64}
      - {name: errors, type: u64, doc: Of those sent; the egress did not take them.}
      - {name: passed-not-plain, type: u64}
      - {name: passed-no-rule, type: u64}
      - {name: passed-local, type: u64}
      - {name: passed-routed, type: u64}
      - {name: passed-ttl, type: u64}
      - {name: passed-too-big, type: u64}
      - {name: passed-neighbour, type: u64}
      - {name: passed-egress, type: u64}
      - {name: passed-claimed, type: u64}
      - {name: passed-vlan-offload, type: u64}
      - {name: passed-netfilter, type: u64}
      - {name: passed-ipsec, type: u64}
      - {name: passed-tc, type: u64}
  - name: transit
    doc: |
      A row without a key. While it is there, labelled packets are counted in
      in-segments.
    attributes:
      - {name: limit, type: u32}
      - {name: origin, type: string, checks: {max-len: origin-len-max}}
      - {name: meter, type: flag,
         doc: Also meter those that leave again without passing through IP.}
  - name: in-segment
    doc: |
      A label that has a route in AF_MPLS, whoever made that. The rows come and go
      with the routes and are in no transaction. The key is label.
    attributes:
      - {name: pad, type: pad}
      - {name: limit, type: u32}
      - {name: label, type: u32, checks: {max: label-max}}
      - {name: protocol, type: u8, doc: "Of the route, as in rtnetlink."}
      - {name: local, type: flag,
         doc: The route hands its packets to the loopback interface.}
      - {name: created, type: u64, doc: When the counters began.}
      - {name: packets, type: u64}
      - {name: octets, type: u64, doc: Labels included.}
      - {name: errors, type: u64,
         doc: Those of the packets whose TTL ran out or that were cut short.}
      - {name: discards, type: u64,
         doc: Further packets on interfaces whose MPLS input is off.}

operations:
  list:
    - name: info-get
      doc: Read the generation, the sizes of the tables and free indexes.
      attribute-set: info
      do:
        reply:
          attributes: [generation, instance, version, table, next-ftn,
                       next-out-segment, next-stack, next-xc, next-tunnel,
                       tunnels-up]
    - name: stats-get
      doc: Read the named counters of the namespace.
      attribute-set: stats
      do:
        reply:
          attributes: [counter]
    - name: txn-begin
      doc: Queue this socket's changes from now on. Await the acknowledgement.
      attribute-set: txn
      flags: [uns-admin-perm]
      do: {}
    - name: txn-commit
      doc: Run the queued changes, and end the transaction even on failure.
      attribute-set: txn
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [count, generation, check, origin]
        reply:
          attributes: [generation, failed-seq, ftn]
    - name: txn-abort
      doc: Forget the queued changes, as closing the socket does.
      attribute-set: txn
      flags: [uns-admin-perm]
      do: {}
    - name: change-ntf
      doc: A transaction took effect.
      attribute-set: change
      mcgrp: events
      event:
        attributes: [generation, tables, portid, count, row, origin, program, uid,
                     request]

    - name: ftn-add
      doc: Add a rule.
      attribute-set: ftn
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id, descr, fields, family, src-min, src-max, dst-min,
                       dst-max, sport-min, sport-max, dport-min, dport-max,
                       proto, dscp, action, target, disabled, storage, iif,
                       after, drop-on-missing, if-routed, mark, mark-mask,
                       src-list, src-set, dst-list, dst-set, sport-list,
                       dport-list, proto-list, dscp-list, length, flow-label,
                       icmp-type, icmp-code, negated, tcp-flags, tcp-flags-mask,
                       fragment, police-rate, police-packets, police-burst,
                       exceed-dscp, set-dscp, drop-on-fallback, name, before,
                       origin, log]
    - name: ftn-set
      doc: Replace a rule, in all the lists that hold it.
      attribute-set: ftn
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id, descr, fields, family, src-min, src-max, dst-min,
                       dst-max, sport-min, sport-max, dport-min, dport-max,
                       proto, dscp, action, target, disabled, storage,
                       drop-on-missing, if-routed, mark, mark-mask,
                       src-list, src-set, dst-list, dst-set, sport-list,
                       dport-list, proto-list, dscp-list, length, flow-label,
                       icmp-type, icmp-code, negated, tcp-flags, tcp-flags-mask,
                       fragment, police-rate, police-packets, police-burst,
                       exceed-dscp, set-dscp, drop-on-fallback, name, origin,
                       log]
    - name: ftn-del
      doc: Delete a rule, and take it off all lists.
      attribute-set: ftn
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id]
    - name: ftn-get
      doc: Read rules.
      attribute-set: ftn
      do:
        request:
          attributes: [id, name]
        reply: &ftn-reply
          attributes: [id, descr, fields, family, src-min, src-max, dst-min,
                       dst-max, sport-min, sport-max, dport-min, dport-max,
                       proto, dscp, action, target, disabled, storage, packets,
                       octets, map, map-count, drop-on-missing, if-routed,
                       origin, mark, mark-mask,
                       src-list, src-set, dst-list, dst-set, sport-list,
                       dport-list, proto-list, dscp-list, length, flow-label,
                       icmp-type, icmp-code, negated, tcp-flags, tcp-flags-mask,
                       fragment, police-rate, police-packets, police-burst,
                       exceed-dscp, set-dscp, drop-on-fallback,
                       conform-packets, conform-octets, exceed-packets,
                       exceed-octets, name, cleared-packets, cleared-octets,
                       cleared-conform-packets, cleared-conform-octets,
                       cleared-exceed-packets, cleared-exceed-octets, log]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [id, limit]
        reply: *ftn-reply
    - name: ftn-match
      doc: Ask the classifier which rule a packet would meet. Nothing is counted.
      attribute-set: probe
      do:
        request:
          attributes: [iif, src, dst, proto, sport, dport, dscp, mark, length,
                       flow-label, icmp-type, icmp-code, tcp-flags, fragment]
        reply:
          attributes: [rule]

    - name: map-add
      doc: Attach a rule to a list.
      attribute-set: map
      flags: [uns-admin-perm]
      do: &map-change
        request:
          attributes: [iif, ftn, after, storage, before, origin]
    - name: map-set
      doc: Move a rule within a list, or change the storage type of its place.
      attribute-set: map
      flags: [uns-admin-perm]
      do: *map-change
    - name: map-del
      doc: Take a rule off a list.
      attribute-set: map
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [iif, ftn]
    - name: map-get
      doc: Read places. A dump covers the list iif alone, or all if it is left out.
      attribute-set: map
      do:
        request:
          attributes: [iif, ftn]
        reply: &map-reply
          attributes: [iif, ftn, after, before, storage, ifindex, packets,
                       octets, created, origin, cleared-packets, cleared-octets]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [iif, ftn, in-order, limit]
        reply: *map-reply
    - name: list-get
      doc: Read the lists that hold rules.
      attribute-set: list
      do:
        request:
          attributes: [iif]
        reply: &list-reply
          attributes: [iif, ifindex, rules, first, last]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [iif, limit]
        reply: *list-reply

    - name: lsp-add
      doc: Add a path, with the rows that its hops stand for.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do: &lsp-change
        request:
          attributes: [name, hop, follow, inner, pipe-ttl, tc, tc-map, entropy,
                       drop-on-down, backup, admin, require-label, follow-label,
                       follow-vrf, endpoint, color, preference, adjacent, descr,
                       origin]
    - name: lsp-set
      doc: Replace a path.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do: *lsp-change
    - name: lsp-del
      doc: Delete a path with its cross-connects and the rows that only they use.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [name]
    - name: lsp-get
      doc: Read paths.
      attribute-set: lsp
      do:
        request:
          attributes: [name]
        reply: &lsp-reply
          attributes: [name, index, hop, follow, inner, pipe-ttl, tc, tc-map,
                       entropy, drop-on-down, backup, admin, oper, on-backup,
                       packets, octets, errors, discards, require-label, reason,
                       origin, follow-label, follow-vrf, endpoint, color,
                       preference, adjacent, unrecognised, descr, cleared-packets,
                       cleared-octets, cleared-errors, cleared-discards]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [name, limit]
        reply: *lsp-reply
    - name: lsp-state-ntf
      doc: A path went up or down, or onto its backup or off it.
      attribute-set: lsp
      mcgrp: events
      event:
        attributes: [name, index, oper, on-backup]

    - name: out-segment-add
      doc: Add an out-segment.
      attribute-set: out-segment
      flags: [uns-admin-perm]
      do: &out-segment-change
        request:
          attributes: [index, dev, label, no-push, via, disabled, storage, owner,
                       origin]
    - name: out-segment-set
      doc: Replace an out-segment.
      attribute-set: out-segment
      flags: [uns-admin-perm]
      do: *out-segment-change
    - name: out-segment-del
      doc: Delete an out-segment.
      attribute-set: out-segment
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [index]
    - name: out-segment-get
      doc: Read out-segments.
      attribute-set: out-segment
      do:
        request:
          attributes: [index]
        reply: &out-segment-reply
          attributes: [index, dev, label, no-push, via, disabled, storage, owner,
                       ifindex, xc, packets, octets, errors, discards,
                       fragmented, created, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [index, limit]
        reply: *out-segment-reply

    - name: label-add
      doc: Add a label to a stack.
      attribute-set: label
      flags: [uns-admin-perm]
      do: &label-change
        request:
          attributes: [stack, position, label, disabled, storage, origin]
    - name: label-set
      doc: Replace a label of a stack.
      attribute-set: label
      flags: [uns-admin-perm]
      do: *label-change
    - name: label-del
      doc: Delete a label of a stack.
      attribute-set: label
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [stack, position]
    - name: label-get
      doc: Read the labels of stacks.
      attribute-set: label
      do:
        request:
          attributes: [stack, position]
        reply: &label-reply
          attributes: [stack, position, label, disabled, storage, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [stack, position, limit]
        reply: *label-reply

    - name: xc-add
      doc: Add a cross-connect. The first of its index makes a path.
      attribute-set: xc
      flags: [uns-admin-perm]
      do: &xc-change
        request:
          attributes: [index, in-segment, out-segment, lsp-id, stack, admin,
                       disabled, storage, owner, weight, origin]
    - name: xc-set
      doc: Replace a cross-connect.
      attribute-set: xc
      flags: [uns-admin-perm]
      do: *xc-change
    - name: xc-del
      doc: Delete a cross-connect. The last of its index takes the path along.
      attribute-set: xc
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [index, in-segment, out-segment]
    - name: xc-get
      doc: Read cross-connects.
      attribute-set: xc
      do:
        request:
          attributes: [index, in-segment, out-segment]
        reply: &xc-reply
          attributes: [index, in-segment, out-segment, lsp-id, stack, admin,
                       disabled, storage, owner, oper, lsp, origin, weight]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [index, in-segment, out-segment, limit]
        reply: *xc-reply
    - name: xc-state-ntf
      doc: A cross-connect without an in-segment went up or down.
      attribute-set: xc
      mcgrp: events
      event:
        attributes: [index, in-segment, out-segment, oper]

    - name: tunnel-add
      doc: Add a tunnel.
      attribute-set: tunnel
      flags: [uns-admin-perm]
      do: &tunnel-change
        request:
          attributes: [id, instance, ingress, egress, name, descr, target,
                       interface, admin, disabled, storage, owner, userdata, origin]
    - name: tunnel-set
      doc: Replace a tunnel.
      attribute-set: tunnel
      flags: [uns-admin-perm]
      do: *tunnel-change
    - name: tunnel-del
      doc: Delete a tunnel.
      attribute-set: tunnel
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id, instance, ingress, egress, name]
    - name: tunnel-get
      doc: Read tunnels.
      attribute-set: tunnel
      do:
        request:
          attributes: [id, instance, ingress, egress, name]
        reply: &tunnel-reply
          attributes: [id, instance, ingress, egress, name, descr, target,
                       interface, admin, disabled, storage, owner, userdata,
                       oper, on-backup, ifindex, packets, octets, errors,
                       created, first-up, up-time, transitions, path-changes,
                       path-changed, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [id, instance, ingress, egress, limit]
        reply: *tunnel-reply
    - name: tunnel-state-ntf
      doc: A tunnel went up or down, or onto a backup or off it.
      attribute-set: tunnel
      mcgrp: events
      event:
        attributes: [id, instance, ingress, egress, name, admin, oper, on-backup]

    - name: record-add
      doc: Add a record.
      attribute-set: record
      flags: [uns-admin-perm]
      do: &record-change
        request:
          attributes: [kind, key, value, origin]
    - name: record-set
      doc: Replace a record.
      attribute-set: record
      flags: [uns-admin-perm]
      do: *record-change
    - name: record-del
      doc: Delete a record.
      attribute-set: record
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [kind, key]
    - name: record-get
      doc: Read records.
      attribute-set: record
      do:
        request:
          attributes: [kind, key]
        reply: &record-reply
          attributes: [kind, key, value, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [kind, key, limit]
        reply: *record-reply

    - name: meter-set
      doc: Replace the meter's settings.
      attribute-set: meter
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [max-flows, flood-mark, inactivity, unlisted, flood-mode]
    - name: meter-get
      doc: Read the meter's settings and totals.
      attribute-set: meter
      do:
        request:
          attributes: [ifindex]
        reply:
          attributes: [max-flows, flood-mark, inactivity, unlisted, flood-mode,
                       unlisted-metered, flows, now, seen, counted, ignored,
                       skipped, lost, unlisted-lost]
    - name: meter-state-ntf
      doc: The flood mark or a high-water mark was reached.
      attribute-set: meter-state
      mcgrp: events
      event:
        attributes: [flows, flood-mode, task]

    - name: ruleset-add
      doc: Add a rule set.
      attribute-set: ruleset
      flags: [uns-admin-perm]
      do: &ruleset-change
        request:
          attributes: [id, name, owner, size, disabled, userdata, origin]
    - name: ruleset-set
      doc: Replace a rule set's row.
      attribute-set: ruleset
      flags: [uns-admin-perm]
      do: *ruleset-change
    - name: ruleset-del
      doc: Delete a rule set that no task names.
      attribute-set: ruleset
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id]
    - name: ruleset-get
      doc: Read rule sets.
      attribute-set: ruleset
      do:
        request:
          attributes: [id]
        reply: &ruleset-reply
          attributes: [id, name, owner, size, disabled, userdata, changed,
                       flows, tasks, running, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [id, limit]
        reply: *ruleset-reply

    - name: meter-rule-set
      doc: Replace one rule of a rule set.
      attribute-set: meter-rule
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [ruleset, index, selector, mask, value, action, parameter]
    - name: meter-rule-get
      doc: Read rules. A dump runs on into the next rule set.
      attribute-set: meter-rule
      do:
        request:
          attributes: [ruleset, index]
        reply: &meter-rule-reply
          attributes: [ruleset, index, selector, mask, value, action, parameter]
      dump:
        request:
          attributes: [ruleset, index, limit]
        reply: *meter-rule-reply

    - name: task-add
      doc: Add a task.
      attribute-set: task
      flags: [uns-admin-perm]
      do: &task-change
        request:
          attributes: [id, current, standby, high-water, owner, disabled, scale,
                       on-standby, origin]
    - name: task-set
      doc: Replace a task.
      attribute-set: task
      flags: [uns-admin-perm]
      do: *task-change
    - name: task-del
      doc: Delete a task. Its flows stay.
      attribute-set: task
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id]
    - name: task-get
      doc: Read tasks.
      attribute-set: task
      do:
        request:
          attributes: [id]
        reply: &task-reply
          attributes: [id, current, standby, high-water, owner, disabled, scale,
                       on-standby, changed, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [id, limit]
        reply: *task-reply

    - name: meter-if-add
      doc: List an interface.
      attribute-set: meter-if
      flags: [uns-admin-perm]
      do: &meter-if-change
        request:
          attributes: [name, mode, sample, origin]
    - name: meter-if-set
      doc: Change how an interface is metered.
      attribute-set: meter-if
      flags: [uns-admin-perm]
      do: *meter-if-change
    - name: meter-if-del
      doc: Take an interface off the list.
      attribute-set: meter-if
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [name]
    - name: meter-if-get
      doc: Read the listed interfaces.
      attribute-set: meter-if
      do:
        request:
          attributes: [name]
        reply: &meter-if-reply
          attributes: [name, mode, sample, ifindex, seen, counted, ignored,
                       skipped, lost, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [name, limit]
        reply: *meter-if-reply

    - name: reader-add
      doc: Register a reader.
      attribute-set: reader
      flags: [uns-admin-perm]
      do: &reader-change
        request:
          attributes: [id, ruleset, owner, timeout, disabled, acks, userdata,
                       origin]
    - name: reader-set
      doc: Replace a reader.
      attribute-set: reader
      flags: [uns-admin-perm]
      do: *reader-change
    - name: reader-del
      doc: Delete a reader.
      attribute-set: reader
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id]
    - name: reader-get
      doc: Read readers.
      attribute-set: reader
      do:
        request:
          attributes: [id]
        reply: &reader-reply
          attributes: [id, ruleset, owner, timeout, disabled, acks, userdata,
                       last-time, previous-time, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [id, limit]
        reply: *reader-reply
    - name: reader-collect
      doc: Finish any collection and begin the next. This is no change.
      attribute-set: reader
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id, done]
        reply: *reader-reply

    - name: subscriber-add
      doc: Give a prefix a name.
      attribute-set: subscriber
      flags: [uns-admin-perm]
      do: &subscriber-change
        request:
          attributes: [address, prefix-len, name, origin]
    - name: subscriber-set
      doc: Rename a prefix.
      attribute-set: subscriber
      flags: [uns-admin-perm]
      do: *subscriber-change
    - name: subscriber-del
      doc: Delete a prefix.
      attribute-set: subscriber
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [address, prefix-len]
    - name: subscriber-get
      doc: Read prefixes.
      attribute-set: subscriber
      do:
        request:
          attributes: [address, prefix-len]
        reply: &subscriber-reply
          attributes: [address, prefix-len, name, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [address, prefix-len, limit]
        reply: *subscriber-reply

    - name: flow-get
      doc: |
        Read flows. A dump covers one rule set from index on, or all if ruleset is
        left out. It is never interrupted, and shows no flow twice.
      attribute-set: flow
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [ruleset, index]
        reply: &flow-reply
          attributes: [ruleset, index, first-time, last-time, to-packets,
                       to-octets, from-packets, from-octets, sample, peer-type,
                       idle, key, acked]
      dump:
        request:
          attributes: [ruleset, index, since, reader, attribute, nonzero, limit]
        reply: *flow-reply
    - name: flow-ack
      doc: Note what a reader has of some flows, passing over any that are gone.
      attribute-set: flow
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [reader, acked]

    - name: meg-add
      doc: Add a maintenance entity group.
      attribute-set: meg
      flags: [uns-admin-perm]
      do: &meg-change
        request:
          attributes: [id, name, operator, cc, icc, umc, service, location,
                       flow, disabled, storage, interval, multiplier,
                       wait-to-restore, global-id, peer-global-id, origin]
    - name: meg-set
      doc: Replace a maintenance entity group.
      attribute-set: meg
      flags: [uns-admin-perm]
      do: *meg-change
    - name: meg-del
      doc: Delete a maintenance entity group.
      attribute-set: meg
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id]
    - name: meg-get
      doc: Read maintenance entity groups.
      attribute-set: meg
      do:
        request:
          attributes: [id]
        reply: &meg-reply
          attributes: [id, name, operator, cc, icc, umc, service, location,
                       flow, disabled, storage, interval, multiplier,
                       wait-to-restore, global-id, peer-global-id, faults,
                       origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [id, limit]
        reply: *meg-reply
    - name: meg-state-ntf
      doc: The faults of a MEG changed.
      attribute-set: meg
      mcgrp: events
      event:
        attributes: [id, name, faults, me-name, me, mp]

    - name: me-add
      doc: Add a maintenance point.
      attribute-set: me
      flags: [uns-admin-perm]
      do: &me-change
        request:
          attributes: [meg, id, mp, name, dev, source-mep, sink-mep, kind,
                       direction, target, pw, disabled, storage, in-label,
                       peer-tunnel, peer-instance, origin]
    - name: me-set
      doc: Replace a maintenance point.
      attribute-set: me
      flags: [uns-admin-perm]
      do: *me-change
    - name: me-del
      doc: Delete a maintenance point.
      attribute-set: me
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [meg, id, mp]
    - name: me-get
      doc: Read maintenance points.
      attribute-set: me
      do:
        request:
          attributes: [meg, id, mp]
        reply: &me-reply
          attributes: [meg, id, mp, name, dev, source-mep, sink-mep, kind,
                       direction, target, pw, disabled, storage, in-label,
                       peer-tunnel, peer-instance, ifindex, link, faults, role,
                       state, diag, remote-state, remote-diag, hold,
                       misconnected, learned-label, tx-interval, detect-time,
                       changed, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [meg, id, mp, limit]
        reply: *me-reply
    - name: me-send
      doc: |
        Send a packet in the associated channel, along the path itself whatever
        its hold. This and me-report never wait for a transaction.
      attribute-set: me
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [meg, id, mp, data]
    - name: me-report
      doc: Give the state of a session. Only the channel's listener may.
      attribute-set: me
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [meg, id, mp, state, diag, remote-state, remote-diag, hold,
                       misconnected, learned-label, tx-interval, detect-time]

    - name: pw-add
      doc: Add a pseudowire.
      attribute-set: pw
      flags: [uns-admin-perm]
      do: &pw-change
        request:
          attributes: [id, name, descr, dev, target, in-label, out-label,
                       admin, origin]
    - name: pw-set
      doc: Replace a pseudowire.
      attribute-set: pw
      flags: [uns-admin-perm]
      do: *pw-change
    - name: pw-del
      doc: Delete a pseudowire.
      attribute-set: pw
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id]
    - name: pw-get
      doc: Read pseudowires.
      attribute-set: pw
      do:
        request:
          attributes: [id]
        reply: &pw-reply
          attributes: [id, name, descr, dev, target, in-label, out-label,
                       admin, oper, circuit-down, tunnel-down, failed, ifindex,
                       mtu, out-packets, out-octets, in-packets, in-octets,
                       errors, created, changed, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [id, limit]
        reply: *pw-reply

    - name: channel-listen
      doc: Have channel-ntf sent to this socket, and no other, until it closes.
      attribute-set: channel
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [echo]
    - name: channel-ntf
      doc: A packet for the listener.
      attribute-set: channel
      event:
        attributes: [ifindex, depth, data]
    - name: channel-count
      doc: Add the packets that a listener has dropped to the counters.
      attribute-set: channel
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [malformed, unexpected]
    - name: lsp-send
      doc: Send an IP packet along a path itself, whatever its hold.
      attribute-set: channel
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [lsp, ttl, data]

    - name: encap-add
      doc: Add an encapsulation.
      attribute-set: encap
      flags: [uns-admin-perm]
      do: &encap-change
        request:
          attributes: [name, id, type, endpoint, source, labels, key, vni, mac,
                       source-mac, session, cookie, port, ds, ttl, payload,
                       colors, routes-only, drop-on-down, learned, origin]
    - name: encap-set
      doc: Replace an encapsulation.
      attribute-set: encap
      flags: [uns-admin-perm]
      do: *encap-change
    - name: encap-del
      doc: Delete an encapsulation.
      attribute-set: encap
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [name]
    - name: encap-get
      doc: Read encapsulations. Keys and cookies are not for everyone's eyes.
      attribute-set: encap
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [name]
        reply: &encap-reply
          attributes: [name, id, type, endpoint, source, labels, key, vni, mac,
                       source-mac, session, cookie, port, ds, ttl, payload,
                       colors, routes-only, drop-on-down, learned, oper, looped,
                       dev, mtu, packets, octets, errors, discards, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [name, limit]
        reply: *encap-reply

    - name: prefix-set-add
      doc: Add a prefix set.
      attribute-set: prefix-set
      flags: [uns-admin-perm]
      do: &prefix-change
        request:
          attributes: [name, ipv4, ipv6, origin]
    - name: prefix-set-set
      doc: Replace all that a set holds.
      attribute-set: prefix-set
      flags: [uns-admin-perm]
      do: *prefix-change
    - name: prefix-set-del
      doc: Delete a set. Fails with EBUSY while a rule names it.
      attribute-set: prefix-set
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [name]
    - name: prefix-set-get
      doc: Read sets, without what they hold.
      attribute-set: prefix-set
      do:
        request:
          attributes: [name]
        reply: &prefix-set-reply
          attributes: [name, ipv4-count, ipv6-count, uses, origin]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [name, limit]
        reply: *prefix-set-reply
    - name: prefix-add
      doc: Put ranges into a set. Those that it has already are no error.
      attribute-set: prefix-set
      flags: [uns-admin-perm]
      do: *prefix-change
    - name: prefix-del
      doc: Take exactly these ranges out of a set. Those that it lacks are no error.
      attribute-set: prefix-set
      flags: [uns-admin-perm]
      do: *prefix-change
    - name: prefix-get
      doc: Read the ranges of one set in order, many to a message.
      attribute-set: prefix-set
      dump:
        request:
          attributes: [name]
        reply:
          attributes: [ipv4, ipv6]

    - name: fastpath-add
      doc: Allow the fast path on an interface.
      attribute-set: fastpath
      flags: [uns-admin-perm]
      do: &fastpath-change
        request:
          attributes: [name, bypass-firewall, origin]
    - name: fastpath-set
      doc: Replace its settings. The counters stay.
      attribute-set: fastpath
      flags: [uns-admin-perm]
      do: *fastpath-change
    - name: fastpath-del
      doc: Leave an interface's frames to the kernel again.
      attribute-set: fastpath
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [name]
    - name: fastpath-get
      doc: Read interfaces of the fast path.
      attribute-set: fastpath
      do:
        request:
          attributes: [name]
        reply: &fastpath-reply
          attributes: [name, bypass-firewall, origin, ifindex, mode, obstacle, sent,
                       dropped, errors, passed-not-plain, passed-no-rule,
                       passed-local, passed-routed, passed-ttl, passed-too-big,
                       passed-neighbour, passed-egress, passed-claimed,
                       passed-vlan-offload, passed-netfilter, passed-ipsec, passed-tc]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [name, limit]
        reply: *fastpath-reply

    - name: ftn-clear
      doc: Note where the counters of a rule stand, or with no id those of all.
      attribute-set: ftn
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id]
    - name: lsp-clear
      doc: Note where the counters of a path stand, or with no name those of all.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [name]
    - name: stats-clear
      doc: Note where the named counters stand.
      attribute-set: stats
      flags: [uns-admin-perm]
      do: {}
    - name: trace
      doc: Ask what would become of a packet. Nothing is sent, and ler counts nothing.
      attribute-set: probe
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [iif, src, dst, proto, sport, dport, dscp, mark, length,
                       flow-label, icmp-type, icmp-code, tcp-flags, fragment]
        reply:
          attributes: [verdict, reason, vrf, list, rule, never-steered, route,
                       exceeds, dscp, path, on-backup, hop, fastpath, passed]

    - name: transit-add
      doc: Start counting labelled packets.
      attribute-set: transit
      flags: [uns-admin-perm]
      do: &transit-change
        request:
          attributes: [origin, meter]
    - name: transit-set
      doc: Replace the row. The counters stay.
      attribute-set: transit
      flags: [uns-admin-perm]
      do: *transit-change
    - name: transit-del
      doc: Stop counting and forget the counts, unless a socket watches them.
      attribute-set: transit
      flags: [uns-admin-perm]
      # A command without attributes gets no policy, and so takes any.
      do:
        request:
          attributes: [origin]
    - name: transit-get
      doc: Read the row.
      attribute-set: transit
      do:
        reply: &transit-reply
          attributes: [origin, meter]
      dump:
        post: ler-table-dump-done
        request:
          attributes: [limit]
        reply: *transit-reply
    - name: in-segment-watch
      doc: Count labelled packets until this socket closes, with no transit row.
      attribute-set: in-segment
      flags: [uns-admin-perm]
      do: {}
    - name: in-segment-get
      doc: Read in-segments. Fails with ENODATA while nothing is counted.
      attribute-set: in-segment
      do:
        request:
          attributes: [label]
        reply: &in-segment-reply
          attributes: [label, protocol, local, created, packets, octets, errors,
                       discards]
      dump:
        request:
          attributes: [label, limit]
        reply: *in-segment-reply
    - name: follower-get
      doc: Read the paths that follow a route, in the order of their indexes.
      attribute-set: lsp
      dump:
        post: ler-table-dump-done
        request:
          attributes: [index, limit]
        reply: *lsp-reply

mcast-groups:
  list:
    - name: events
