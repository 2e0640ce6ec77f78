# Three front ends with TLS, workers scaled by KEDA, and the alert rules and dashboard as
# ConfigMaps in the namespace `monitoring`.
# Needs KEDA, a Prometheus, and the TLS Secret `taktline-tls`.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
  - ../../../monitoring
  - autoscaling.yaml
replicas:
  - {name: taktline-front-end, count: 3}
patches:
  - path: tls.yaml
transformers:
  - namespace.yaml
