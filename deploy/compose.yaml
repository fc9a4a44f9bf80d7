# A coordinator, a Ray head and any number of workers. docs/cluster.md says how to make the secrets.
#   docker compose --file deploy/compose.yaml up --detach --scale worker=4
name: fairline

x-node: &node
  image: fairline:0.1.0
  pull_policy: never
  init: true
  restart: unless-stopped
  shm_size: 256mb # Holds Ray's object store.
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    RAY_AUTH_TOKEN_PATH: /run/secrets/ray-token
  secrets: [ray-token]
  networks: [ray]

services:
  head:
    <<: *node
    command: [fairline, node, --head, "head:6379"]
    healthcheck:
      test: [CMD, python, -c, "import socket; socket.create_connection(('head', 6379), 2)"]
      interval: 5s
      start_period: 60s

  worker:
    <<: *node
    command: [fairline, node, --join, "head:6379", --cpus, "${FAIRLINE_WORKER_CPUS:-1}"]
    depends_on: [head]
    deploy:
      replicas: 2

  coordinator:
    <<: *node
    # Ray needs a node beside its driver. With no CPUs, this one gets no workers.
    command:
      [
        fairline, node, --join, "head:6379", --cpus, "0", "--",
        fairline, serve, --ray, "head:6379", --data, /var/lib/fairline,
        --listen, "0.0.0.0:50051", --metrics, "0.0.0.0:9090",
        --tls-cert, /run/secrets/tls-cert, --tls-key, /run/secrets/tls-key, --tokens, /run/secrets/tokens,
      ]
    depends_on: [head]
    secrets: [ray-token, tls-cert, tls-key, tokens]
    networks: [ray, clients]
    ports:
      - "${FAIRLINE_BIND:-127.0.0.1}:50051:50051"
      - "127.0.0.1:9090:9090"
    volumes: ["jobs:/var/lib/fairline"]
    stop_grace_period: 60s
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:9090/readyz', timeout=2)"]
      interval: 10s
      start_period: 180s

networks:
  ray:
    internal: true # Ray's traffic is not encrypted, and it has no business outside.
  clients: {}

volumes:
  jobs: {}

secrets:
  ray-token: { file: secrets/ray-token }
  tls-cert: { file: secrets/tls.crt }
  tls-key: { file: secrets/tls.key }
  tokens: { file: secrets/tokens }
