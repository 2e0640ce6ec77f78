# Nothing reaches or leaves these pods but what the policies below allow.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: taktline-closed
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: taktline
  policyTypes: [Ingress, Egress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: taktline-callers
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: front-end
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector: {}
          podSelector:
            # Kustomize would add Taktline's own name to `matchLabels`, and shut every caller out.
            matchExpressions:
              - {key: taktline-client, operator: In, values: ["true"]}
      ports: [{port: 50051}, {port: 8080}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: taktline-front-ends-and-workers
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: taktline
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [front-end, worker]}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports: [{port: 9090}]
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/component: redis
      ports: [{port: 6379}]
    # To any address, since a cluster may answer DNS on the node.
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: taktline-redis
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/component: redis
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: taktline
      ports: [{port: 6379}]
