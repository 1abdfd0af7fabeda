# SPDX-License-Identifier: GPL-2.0
#
# The module "ler" for prometheus-snmp-exporter: counters of rules, paths and
# tunnels, and the state of the meter. Flows are left out, since each would be
# a series of its own; export them with IPFIX. Set auth to match your snmpd.
ler:
  version: 2
  auth:
    community: public
  max_repetitions: 50
  walk:
    - 1.3.6.1.2.1.10.166.2.1.7.1.4  # mplsOutSegmentTopLabel
    - 1.3.6.1.2.1.10.166.2.1.8.1.2  # mplsOutSegmentPerfPackets
    - 1.3.6.1.2.1.10.166.2.1.8.1.3  # mplsOutSegmentPerfErrors
    - 1.3.6.1.2.1.10.166.2.1.8.1.4  # mplsOutSegmentPerfDiscards
    - 1.3.6.1.2.1.10.166.2.1.8.1.5  # mplsOutSegmentPerfHCOctets
    - 1.3.6.1.2.1.10.166.2.1.10.1.10  # mplsXCOperStatus
    - 1.3.6.1.2.1.10.166.3.2.2.1.5  # mplsTunnelName
    - 1.3.6.1.2.1.10.166.3.2.2.1.33  # mplsTunnelStateTransitions
    - 1.3.6.1.2.1.10.166.3.2.2.1.35  # mplsTunnelOperStatus
    - 1.3.6.1.2.1.10.166.3.2.9.1.2  # mplsTunnelPerfHCPackets
    - 1.3.6.1.2.1.10.166.3.2.9.1.3  # mplsTunnelPerfErrors
    - 1.3.6.1.2.1.10.166.3.2.9.1.5  # mplsTunnelPerfHCBytes
    - 1.3.6.1.2.1.10.166.8.1.3.1.3  # mplsFTNDescr
    - 1.3.6.1.2.1.10.166.8.1.6.1.3  # mplsFTNPerfMatchedPackets
    - 1.3.6.1.2.1.10.166.8.1.6.1.4  # mplsFTNPerfMatchedOctets
    - 1.3.6.1.2.1.31.1.1.1.1  # ifName
    - 1.3.6.1.2.1.40.1.1.1.6  # flowRuleInfoName
    - 1.3.6.1.2.1.40.1.1.1.8  # flowRuleInfoFlowRecords
    - 1.3.6.1.2.1.40.1.2.1.2  # flowInterfaceLostPackets
    - 1.3.6.1.2.1.40.1.7  # flowActiveFlows
    - 1.3.6.1.2.1.40.1.8  # flowMaxFlows
    - 1.3.6.1.2.1.40.1.9  # flowFloodMode
  metrics:
    - name: mplsFTNPerfMatchedPackets
      oid: 1.3.6.1.2.1.10.166.8.1.6.1.3
      type: counter
      help: Packets that matched the rule on the interface; index 0 is the list for all.
      indexes: &rule-indexes
        - {labelname: mplsFTNPerfIndex, type: gauge}
        - {labelname: mplsFTNPerfCurrIndex, type: gauge}
      lookups: &rule-lookups
        - {labels: [mplsFTNPerfIndex], labelname: ifName, oid: 1.3.6.1.2.1.31.1.1.1.1, type: DisplayString}
        - {labels: [mplsFTNPerfCurrIndex], labelname: mplsFTNDescr, oid: 1.3.6.1.2.1.10.166.8.1.3.1.3, type: DisplayString}
    - name: mplsFTNPerfMatchedOctets
      oid: 1.3.6.1.2.1.10.166.8.1.6.1.4
      type: counter
      help: IP octets that matched the rule on the interface.
      indexes: *rule-indexes
      lookups: *rule-lookups
    - name: mplsOutSegmentPerfPackets
      oid: 1.3.6.1.2.1.10.166.2.1.8.1.2
      type: counter
      help: Packets sent on the out-segment, in 32 bits.
      indexes: &segment-indexes
        - {labelname: mplsOutSegmentIndex, type: OctetString}
      lookups: &segment-lookups
        - {labels: [mplsOutSegmentIndex], labelname: mplsOutSegmentTopLabel, oid: 1.3.6.1.2.1.10.166.2.1.7.1.4, type: gauge}
    - name: mplsOutSegmentPerfErrors
      oid: 1.3.6.1.2.1.10.166.2.1.8.1.3
      type: counter
      help: Packets that the out-segment could not send.
      indexes: *segment-indexes
      lookups: *segment-lookups
    - name: mplsOutSegmentPerfDiscards
      oid: 1.3.6.1.2.1.10.166.2.1.8.1.4
      type: counter
      help: Packets that the out-segment discarded.
      indexes: *segment-indexes
      lookups: *segment-lookups
    - name: mplsOutSegmentPerfHCOctets
      oid: 1.3.6.1.2.1.10.166.2.1.8.1.5
      type: counter
      help: Octets sent on the out-segment.
      indexes: *segment-indexes
      lookups: *segment-lookups
    - name: mplsXCOperStatus
      oid: 1.3.6.1.2.1.10.166.2.1.10.1.10
      type: gauge
      help: 1 while the cross-connect is up.
      indexes:
        - {labelname: mplsXCIndex, type: OctetString}
        - {labelname: mplsXCInSegmentIndex, type: OctetString}
        - {labelname: mplsXCOutSegmentIndex, type: OctetString}
    - name: mplsTunnelOperStatus
      oid: 1.3.6.1.2.1.10.166.3.2.2.1.35
      type: gauge
      help: 1 while the tunnel is up.
      indexes: &tunnel-indexes
        - {labelname: mplsTunnelIndex, type: gauge}
        - {labelname: mplsTunnelInstance, type: gauge}
        - {labelname: mplsTunnelIngressLSRId, type: gauge}
        - {labelname: mplsTunnelEgressLSRId, type: gauge}
      lookups: &tunnel-lookups
        - {labels: [mplsTunnelIndex, mplsTunnelInstance, mplsTunnelIngressLSRId, mplsTunnelEgressLSRId], labelname: mplsTunnelName, oid: 1.3.6.1.2.1.10.166.3.2.2.1.5, type: DisplayString}
    - name: mplsTunnelStateTransitions
      oid: 1.3.6.1.2.1.10.166.3.2.2.1.33
      type: counter
      help: Times that the tunnel went up or down.
      indexes: *tunnel-indexes
      lookups: *tunnel-lookups
    - name: mplsTunnelPerfHCPackets
      oid: 1.3.6.1.2.1.10.166.3.2.9.1.2
      type: counter
      help: Packets sent into the tunnel.
      indexes: *tunnel-indexes
      lookups: *tunnel-lookups
    - name: mplsTunnelPerfErrors
      oid: 1.3.6.1.2.1.10.166.3.2.9.1.3
      type: counter
      help: Packets that the tunnel dropped.
      indexes: *tunnel-indexes
      lookups: *tunnel-lookups
    - name: mplsTunnelPerfHCBytes
      oid: 1.3.6.1.2.1.10.166.3.2.9.1.5
      type: counter
      help: Octets sent into the tunnel.
      indexes: *tunnel-indexes
      lookups: *tunnel-lookups
    - name: flowRuleInfoFlowRecords
      oid: 1.3.6.1.2.1.40.1.1.1.8
      type: gauge
      help: Flows that the rule set holds.
      indexes:
        - {labelname: flowRuleInfoIndex, type: gauge}
      lookups:
        - {labels: [flowRuleInfoIndex], labelname: flowRuleInfoName, oid: 1.3.6.1.2.1.40.1.1.1.6, type: DisplayString}
    - name: flowInterfaceLostPackets
      oid: 1.3.6.1.2.1.40.1.2.1.2
      type: counter
      help: Packets on the interface that the meter failed to count.
      indexes:
        - {labelname: ifIndex, type: gauge}
      lookups:
        - {labels: [ifIndex], labelname: ifName, oid: 1.3.6.1.2.1.31.1.1.1.1, type: DisplayString}
    - name: flowActiveFlows
      oid: 1.3.6.1.2.1.40.1.7
      type: gauge
      help: Flows in the table.
    - name: flowMaxFlows
      oid: 1.3.6.1.2.1.40.1.8
      type: gauge
      help: Flows that the table can hold.
    - name: flowFloodMode
      oid: 1.3.6.1.2.1.40.1.9
      type: gauge
      help: 1 while the table is past its flood mark, else 2.
