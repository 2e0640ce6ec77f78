apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: taktline-worker
spec:
  scaleTargetRef:
    name: taktline-worker
  # A pod takes longer to start than most deadlines, so some stay warm.
  minReplicaCount: 2
  maxReplicaCount: 50
  fallback: {failureThreshold: 3, replicas: 4}
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus-server.monitoring.svc
        # Running lanes count too, or an empty queue would scale busy workers away.
        query: max(taktline_queue_depth + taktline_running_lanes)
        threshold: "2" # a worker's --concurrency
        ignoreNullValues: "false"
