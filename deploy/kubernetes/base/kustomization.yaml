# Needs the Secret `taktline`, with the keys `redis-password` and `api-keys`.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - front-end.yaml
  - worker.yaml
  - redis.yaml
  - network.yaml
labels:
  - pairs:
      app.kubernetes.io/name: taktline
    includeSelectors: true
images:
  - name: taktline
    newTag: 0.1.0
configMapGenerator:
  - name: taktline-redis
    files: [valkey.conf]
  - name: taktline-settings
    literals:
      - TAKTLINE_METRICS=0.0.0.0:9090
      - TAKTLINE_LOG_FORMAT=json
