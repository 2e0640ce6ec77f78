apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
# A pod can mount only the ConfigMaps of its own namespace, so this is Prometheus's.
namespace: monitoring
generatorOptions:
  disableNameSuffixHash: true
configMapGenerator:
  - name: taktline-alerts
    files: [alerts.yaml]
  - name: taktline-dashboard
    files: [taktline.json=grafana/dashboard.json]
    options:
      labels: {grafana_dashboard: "1"}
