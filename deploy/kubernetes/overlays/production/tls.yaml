apiVersion: apps/v1
kind: Deployment
metadata:
  name: taktline-front-end
spec:
  template:
    spec:
      containers:
        - name: front-end
          env:
            - {name: TAKTLINE_TLS_CERT, value: /etc/taktline/tls/tls.crt}
            - {name: TAKTLINE_TLS_KEY, value: /etc/taktline/tls/tls.key}
          volumeMounts:
            - {name: tls, mountPath: /etc/taktline/tls, readOnly: true}
      volumes:
        - name: tls
          secret:
            secretName: taktline-tls
            defaultMode: 288 # 0440
