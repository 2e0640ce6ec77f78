apiVersion: apps/v1
kind: Deployment
metadata:
  name: taktline-front-end
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      app.kubernetes.io/component: front-end
  template:
    metadata:
      labels:
        app.kubernetes.io/component: front-end
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/component: front-end
      containers:
        - name: front-end
          image: taktline
          args:
            - serve
            - --workers=0
            - --listen=0.0.0.0:50051
            - --http=0.0.0.0:8080
            - --api-keys-file=/etc/taktline/keys/api-keys
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: http, containerPort: 8080}
            - {name: metrics, containerPort: 9090}
          envFrom:
            - configMapRef: {name: taktline-settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: taktline, key: redis-password}
            - name: TAKTLINE_REDIS
              value: redis://:$(REDIS_PASSWORD)@taktline-redis:6379
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            periodSeconds: 2
            timeoutSeconds: 2
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          lifecycle:
            # Callers learn that the pod is leaving before it stops taking calls.
            preStop:
              exec: {command: [sleep, "5"]}
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {memory: 3Gi} # four processes that read uploaded files may take 512Mi each
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
            - {name: keys, mountPath: /etc/taktline/keys, readOnly: true}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 64Mi}
        - name: keys
          secret:
            secretName: taktline
            defaultMode: 288 # 0440
            items: [{key: api-keys, path: api-keys}]
---
# Headless: a cluster IP would pin each gRPC connection to one pod. With one DNS record for each
# ready pod, a client that uses round_robin spreads its calls over them all.
apiVersion: v1
kind: Service
metadata:
  name: taktline
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/component: front-end
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
---
# JSON over HTTP and the planner's page. Any pod answers any request, so an Ingress needs no affinity.
apiVersion: v1
kind: Service
metadata:
  name: taktline-http
spec:
  selector:
    app.kubernetes.io/component: front-end
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: taktline-front-end
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/component: front-end
