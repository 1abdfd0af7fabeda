# SPDX-License-Identifier: GPL-2.0
#
# For a Prometheus on the router itself, once "systemctl enable --now
# ler-metrics.socket" has been run. See monitoring.rst.

rule_files:
- /usr/share/ler/prometheus-alerts.yml

scrape_configs:
- job_name: ler
  scrape_interval: 15s
  static_configs:
  - targets: ["127.0.0.1:9814"]
