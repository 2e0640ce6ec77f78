apiVersion: 1
providers:
  - name: taktline
    options: {path: /etc/grafana/dashboards}
