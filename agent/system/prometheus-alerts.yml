# SPDX-License-Identifier: GPL-2.0
#
# Alerts on the series of lerctl-metrics(8). They suit a scrape every minute or
# more often, and none needs the series of each rule.
groups:
- name: ler
  rules:
  - alert: LerScrapeFails
    expr: up{job="ler"} == 0
    for: 2m
    labels: {severity: critical}
    annotations:
      summary: "{{ $labels.instance }} gives no metrics. Is the module loaded?"

  - alert: LerPathDown
    expr: ler_lsp_up == 0 and ler_lsp_enabled == 1 and ler_lsp_on_backup == 0
    for: 1m
    labels: {severity: critical}
    annotations:
      summary: "Path {{ $labels.lsp }} is down, and no backup stands in."

  - alert: LerPathOnBackup
    expr: ler_lsp_on_backup == 1 and ler_lsp_enabled == 1
    for: 1m
    labels: {severity: warning}
    annotations:
      summary: "Path {{ $labels.lsp }} is on its backup."

  - alert: LerNextHopDown
    expr: ler_nexthop_up == 0 and on (job, instance, lsp) ler_lsp_up == 1
    for: 1m
    labels: {severity: warning}
    annotations:
      summary: "Path {{ $labels.lsp }} has lost its next hop on {{ $labels.dev }}."

  - alert: LerTunnelDown
    expr: ler_tunnel_up == 0 and ler_tunnel_enabled == 1
    for: 1m
    labels: {severity: critical}
    annotations:
      summary: "Tunnel {{ $labels.tunnel }} is down."

  - alert: LerEncapDown
    expr: ler_encap_up == 0
    for: 1m
    labels: {severity: critical}
    annotations:
      summary: "Encapsulation {{ $labels.encap }} has no way to its endpoint."

  - alert: LerPseudowireDown
    expr: ler_pw_up == 0 and ler_pw_enabled == 1
    for: 1m
    labels: {severity: critical}
    annotations:
      summary: "Pseudowire {{ $labels.pw }} is down."

  # Left out are drops that the configuration asks for, and those that traceroute
  # and path MTU discovery cause.
  - alert: LerDropsPackets
    expr: rate(ler_dropped_packets_total{reason!~"action|policed|firewall|ttl|too_big"}[5m]) > 1
    for: 5m
    labels: {severity: warning}
    annotations:
      summary: "Packets are dropped: {{ $labels.reason }}."

  - alert: LerBypassesPath
    expr: rate(ler_routed_packets_total{reason=~"path_missing|path_down|no_color"}[5m]) > 1
    for: 5m
    labels: {severity: warning}
    annotations:
      summary: "Packets meant for a path are routed as plain IP: {{ $labels.reason }}."

  - alert: LerFastPathOff
    expr: ler_fastpath_up == 0
    for: 5m
    labels: {severity: warning}
    annotations:
      summary: "{{ $labels.iif }} is off the fast path. See lerctl doctor."

  - alert: LerMeterLosesPackets
    expr: increase(ler_meter_lost_packets_total{reason!="malformed"}[5m]) > 0
    labels: {severity: warning}
    annotations:
      summary: "The meter fails to count packets: {{ $labels.reason }}."

  - alert: LerFlowTableFills
    expr: ler_meter_flows / ler_meter_max_flows > 0.9
    for: 5m
    labels: {severity: warning}
    annotations:
      summary: "The flow table is {{ $value | humanizePercentage }} full."

  - alert: LerBfdDown
    expr: ler_bfd_up == 0
    for: 1m
    labels: {severity: critical}
    annotations:
      summary: "BFD of {{ $labels.name }} is not up."

  - alert: LerBgpPeerDown
    expr: ler_bgp_peer_up == 0
    for: 2m
    labels: {severity: critical}
    annotations:
      summary: "The session with {{ $labels.peer }} is down."

  - alert: LerBgpSilent
    expr: ler_bgp_up == 0 and on (job, instance) ler_daemon_running{daemon="ler-bgpd"} == 1
    for: 2m
    labels: {severity: critical}
    annotations:
      summary: "ler-bgpd runs, but does not answer."

  # A router need not run every daemon, so this goes by the past day.
  - alert: LerDaemonGone
    expr: ler_daemon_running == 0 and max_over_time(ler_daemon_running[1d]) == 1
    for: 2m
    labels: {severity: warning}
    annotations:
      summary: "{{ $labels.daemon }} no longer runs."
