# For compose.yaml, where a service's name has one address for each of its replicas.
global:
  scrape_interval: 5s
  evaluation_interval: 15s
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: taktline
    dns_sd_configs:
      - {names: [front-end, worker], type: A, port: 9090, refresh_interval: 5s}
