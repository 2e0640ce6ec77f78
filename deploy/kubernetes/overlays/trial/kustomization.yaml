# For a small cluster: one of each, with API keys but no TLS.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: taktline
resources: [../../base]
replicas:
  - {name: taktline-front-end, count: 1}
patches:
  - target: {kind: Deployment|StatefulSet}
    patch: |
      - op: replace
        path: /spec/template/spec/containers/0/resources/requests
        value: {cpu: 250m, memory: 256Mi}
  - target: {kind: Deployment, name: taktline-worker}
    patch: |
      - op: replace
        path: /spec/template/spec/containers/0/args/1
        value: --concurrency=1
