# SPDX-License-Identifier: GPL-2.0
#
# For "promtool test rules". A sample a minute; what fails does so at the fifth.
rule_files:
- ../../agent/system/prometheus-alerts.yml

tests:
- name: scrapes
  interval: 1m
  input_series:
  - {series: 'up{job="ler",instance="pe1"}', values: 1x4 0x15}
  - {series: 'up{job="ler",instance="pe2"}', values: 1 0 1x18}
  - {series: 'up{job="node",instance="pe3"}', values: 0x20}
  alert_rule_test:
  - alertname: LerScrapeFails
    eval_time: 6m
    exp_alerts: []
  - alertname: LerScrapeFails
    eval_time: 8m
    exp_alerts:
    - exp_labels: {severity: critical, job: ler, instance: pe1}
      exp_annotations: {summary: "pe1 gives no metrics. Is the module loaded?"}

- name: paths
  interval: 1m
  input_series:
  - {series: 'ler_lsp_up{lsp="well"}', values: 1x20}
  - {series: 'ler_lsp_enabled{lsp="well"}', values: 1x20}
  - {series: 'ler_lsp_on_backup{lsp="well"}', values: 0x20}
  - {series: 'ler_lsp_up{lsp="lost"}', values: 1x4 0x15}
  - {series: 'ler_lsp_enabled{lsp="lost"}', values: 1x20}
  - {series: 'ler_lsp_on_backup{lsp="lost"}', values: 0x20}
  - {series: 'ler_lsp_up{lsp="saved"}', values: 1x4 0x15}
  - {series: 'ler_lsp_enabled{lsp="saved"}', values: 1x20}
  - {series: 'ler_lsp_on_backup{lsp="saved"}', values: 0x4 1x15}
  - {series: 'ler_lsp_up{lsp="shut"}', values: 0x20}
  - {series: 'ler_lsp_enabled{lsp="shut"}', values: 0x20}
  - {series: 'ler_lsp_on_backup{lsp="shut"}', values: 0x20}
  - {series: 'ler_lsp_up{lsp="drained"}', values: 0x20}
  - {series: 'ler_lsp_enabled{lsp="drained"}', values: 0x20}
  - {series: 'ler_lsp_on_backup{lsp="drained"}', values: 1x20}
  - {series: 'ler_nexthop_up{lsp="well",dev="eth0"}', values: 1x20}
  - {series: 'ler_nexthop_up{lsp="well",dev="eth1"}', values: 1x4 0x15}
  - {series: 'ler_nexthop_up{lsp="lost",dev="eth1"}', values: 1x4 0x15}
  alert_rule_test:
  - alertname: LerPathDown
    eval_time: 5m
    exp_alerts: []
  - alertname: LerPathDown
    eval_time: 7m
    exp_alerts:
    - exp_labels: {severity: critical, lsp: lost}
      exp_annotations: {summary: "Path lost is down, and no backup stands in."}
  - alertname: LerPathOnBackup
    eval_time: 7m
    exp_alerts:
    - exp_labels: {severity: warning, lsp: saved}
      exp_annotations: {summary: "Path saved is on its backup."}
  - alertname: LerNextHopDown
    eval_time: 7m
    exp_alerts:
    - exp_labels: {severity: warning, lsp: well, dev: eth1}
      exp_annotations: {summary: "Path well has lost its next hop on eth1."}

- name: other ways out
  interval: 1m
  input_series:
  - {series: 'ler_tunnel_up{tunnel="well"}', values: 1x20}
  - {series: 'ler_tunnel_enabled{tunnel="well"}', values: 1x20}
  - {series: 'ler_tunnel_up{tunnel="lost"}', values: 1x4 0x15}
  - {series: 'ler_tunnel_enabled{tunnel="lost"}', values: 1x20}
  - {series: 'ler_tunnel_up{tunnel="shut"}', values: 0x20}
  - {series: 'ler_tunnel_enabled{tunnel="shut"}', values: 0x20}
  - {series: 'ler_pw_up{pw="well"}', values: 1x20}
  - {series: 'ler_pw_enabled{pw="well"}', values: 1x20}
  - {series: 'ler_pw_up{pw="lost"}', values: 1x4 0x15}
  - {series: 'ler_pw_enabled{pw="lost"}', values: 1x20}
  - {series: 'ler_pw_up{pw="shut"}', values: 0x20}
  - {series: 'ler_pw_enabled{pw="shut"}', values: 0x20}
  - {series: 'ler_encap_up{encap="well"}', values: 1x20}
  - {series: 'ler_encap_up{encap="lost"}', values: 1x4 0x15}
  - {series: 'ler_fastpath_up{iif="eth0"}', values: 1x20}
  - {series: 'ler_fastpath_up{iif="eth1"}', values: 1x4 0x15}
  alert_rule_test:
  - alertname: LerTunnelDown
    eval_time: 7m
    exp_alerts:
    - exp_labels: {severity: critical, tunnel: lost}
      exp_annotations: {summary: "Tunnel lost is down."}
  - alertname: LerPseudowireDown
    eval_time: 7m
    exp_alerts:
    - exp_labels: {severity: critical, pw: lost}
      exp_annotations: {summary: "Pseudowire lost is down."}
  - alertname: LerEncapDown
    eval_time: 7m
    exp_alerts:
    - exp_labels: {severity: critical, encap: lost}
      exp_annotations: {summary: "Encapsulation lost has no way to its endpoint."}
  - alertname: LerFastPathOff
    eval_time: 7m
    exp_alerts: []
  - alertname: LerFastPathOff
    eval_time: 11m
    exp_alerts:
    - exp_labels: {severity: warning, iif: eth1}
      exp_annotations: {summary: "eth1 is off the fast path. See lerctl doctor."}

- name: drops
  interval: 1m
  input_series:
  - {series: 'ler_dropped_packets_total{reason="no_neighbour"}', values: 0+600x20}
  - {series: 'ler_dropped_packets_total{reason="policed"}', values: 0+600x20}
  - {series: 'ler_dropped_packets_total{reason="martian"}', values: 0+6x20}
  - {series: 'ler_dropped_packets_total{reason="path_down"}', values: 9000x20}
  - {series: 'ler_routed_packets_total{reason="path_down"}', values: 0+600x20}
  - {series: 'ler_routed_packets_total{reason="local"}', values: 0+600x20}
  alert_rule_test:
  - alertname: LerDropsPackets
    eval_time: 3m
    exp_alerts: []
  - alertname: LerDropsPackets
    eval_time: 10m
    exp_alerts:
    - exp_labels: {severity: warning, reason: no_neighbour}
      exp_annotations: {summary: "Packets are dropped: no_neighbour."}
  - alertname: LerBypassesPath
    eval_time: 10m
    exp_alerts:
    - exp_labels: {severity: warning, reason: path_down}
      exp_annotations: {summary: "Packets meant for a path are routed as plain IP: path_down."}

- name: the meter
  interval: 1m
  input_series:
  - {series: 'ler_meter_lost_packets_total{reason="full"}', values: 0x4 1x15}
  - {series: 'ler_meter_lost_packets_total{reason="malformed"}', values: 0+600x20}
  - {series: 'ler_meter_flows', values: 900x4 950x15}
  - {series: 'ler_meter_max_flows', values: 1000x20}
  alert_rule_test:
  - alertname: LerMeterLosesPackets
    eval_time: 6m
    exp_alerts:
    - exp_labels: {severity: warning, reason: full}
      exp_annotations: {summary: "The meter fails to count packets: full."}
  - alertname: LerMeterLosesPackets
    eval_time: 12m
    exp_alerts: []
  - alertname: LerFlowTableFills
    eval_time: 7m
    exp_alerts: []
  - alertname: LerFlowTableFills
    eval_time: 11m
    exp_alerts:
    - exp_labels: {severity: warning}
      exp_annotations: {summary: "The flow table is 95% full."}

- name: sessions
  interval: 1m
  input_series:
  - {series: 'ler_bfd_up{name="east"}', values: 1x20}
  - {series: 'ler_bfd_up{name="west"}', values: 1x4 0x15}
  - {series: 'ler_bgp_peer_up{peer="192.0.2.1"}', values: 1x20}
  - {series: 'ler_bgp_peer_up{peer="192.0.2.2"}', values: 1x4 0x15}
  alert_rule_test:
  - alertname: LerBfdDown
    eval_time: 7m
    exp_alerts:
    - exp_labels: {severity: critical, name: west}
      exp_annotations: {summary: "BFD of west is not up."}
  - alertname: LerBgpPeerDown
    eval_time: 8m
    exp_alerts:
    - exp_labels: {severity: critical, peer: 192.0.2.2}
      exp_annotations: {summary: "The session with 192.0.2.2 is down."}

- name: daemons
  interval: 1m
  input_series:
  - {series: 'ler_bgp_up{instance="well"}', values: 1x20}
  - {series: 'ler_daemon_running{instance="well",daemon="ler-bgpd"}', values: 1x20}
  - {series: 'ler_bgp_up{instance="hung"}', values: 1x4 0x15}
  - {series: 'ler_daemon_running{instance="hung",daemon="ler-bgpd"}', values: 1x20}
  - {series: 'ler_bgp_up{instance="crashed"}', values: 1x4 0x15}
  - {series: 'ler_daemon_running{instance="crashed",daemon="ler-bgpd"}', values: 1x4 0x15}
  - {series: 'ler_bgp_up{instance="without"}', values: 0x20}
  - {series: 'ler_daemon_running{instance="without",daemon="ler-bgpd"}', values: 0x20}
  alert_rule_test:
  - alertname: LerBgpSilent
    eval_time: 8m
    exp_alerts:
    - exp_labels: {severity: critical, instance: hung}
      exp_annotations: {summary: "ler-bgpd runs, but does not answer."}
  - alertname: LerDaemonGone
    eval_time: 8m
    exp_alerts:
    - exp_labels: {severity: warning, instance: crashed, daemon: ler-bgpd}
      exp_annotations: {summary: "ler-bgpd no longer runs."}
