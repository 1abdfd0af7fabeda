# SPDX-License-Identifier: GPL-2.0

DEMO_PACKAGES := frr iputils-ping snmp snmpd tcpdump
$(call test-packages,curl prometheus-snmp-exporter)
