# The whole service on one machine, published on its loopback alone:
#
#   export REDIS_PASSWORD=$(openssl rand -hex 24) GRAFANA_PASSWORD=$(openssl rand -hex 12)
#   docker compose --file deploy/compose.yaml up --build

name: taktline

x-hardened: &hardened
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-taktline: &taktline
  <<: *hardened
  image: taktline:0.1.0
  init: true
  read_only: true
  tmpfs: [/tmp]
  stop_grace_period: 30s
  depends_on: [redis]
  environment:
    TAKTLINE_REDIS: redis://:${REDIS_PASSWORD:?set it to letters and digits}@redis:6379
    TAKTLINE_METRICS: 0.0.0.0:9090
  healthcheck:
    test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:9090/readyz')"]
    interval: 10s

services:
  redis:
    <<: *hardened
    image: valkey/valkey:9.1
    user: "999:999"
    read_only: true
    command: [valkey-server, /etc/valkey.conf, --requirepass, "${REDIS_PASSWORD:?}"]
    networks: [store]
    volumes:
      - ./kubernetes/base/valkey.conf:/etc/valkey.conf:ro
      - jobs:/data

  front-end:
    <<: *taktline
    build: {context: .., dockerfile: deploy/Dockerfile}
    # Before publishing the ports beyond loopback, replace --insecure with credentials.
    command:
      [serve, --workers, "0", --listen, "0.0.0.0:50051", --insecure,
       --http, "0.0.0.0:8080", --http-name, front-end]
    networks: [store, default]
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8080:8080"]

  worker:
    <<: *taktline
    pull_policy: never
    command: [worker, --concurrency, "1"]
    networks: [store]
    deploy:
      replicas: 2
      resources:
        limits: {memory: 1536M}

  prometheus:
    <<: *hardened
    image: prom/prometheus:v3.5.0
    networks: [store, default]
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./monitoring:/etc/prometheus:ro
      - metrics:/prometheus

  grafana:
    <<: *hardened
    image: grafana/grafana:12.1.0
    depends_on: [prometheus]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it to the password for the user admin}
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./monitoring/grafana/datasource.yaml:/etc/grafana/provisioning/datasources/taktline.yaml:ro
      - ./monitoring/grafana/provider.yaml:/etc/grafana/provisioning/dashboards/taktline.yaml:ro
      - ./monitoring/grafana/dashboard.json:/etc/grafana/dashboards/taktline.json:ro

networks:
  store:
    internal: true

volumes:
  jobs:
  metrics:
