# Scrapes an Egret on this machine. Put the value of its EGRET_METRICS_TOKEN in the file "egret-token", beside this one.
global:
  scrape_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: egret
    authorization:
      credentials_file: egret-token
    static_configs:
      - targets: ["127.0.0.1:8971"]
