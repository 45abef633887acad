# Four validators on one machine, for trying Galata out: docker compose -f deploy/compose.yaml up --build
# Node i has JSON-RPC on localhost:8545+i and its console on localhost:8645+i.
# They share one volume, and so can read each other's keys.
name: galata

x-container: &container
  image: galata:0.2.0
  pull_policy: never
  read_only: true
  tmpfs: ["/tmp:exec,mode=1777"] # Native libraries are unpacked there.
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["data:/var/lib/galata"]

x-node: &node
  <<: *container
  init: true # Reaps the embedded Postgres.
  restart: unless-stopped
  stop_grace_period: 2m
  depends_on:
    init: { condition: service_completed_successfully }
  environment:
    JAVA_OPTS: -Xmx1g
    GALATA_RPC_HOST: 0.0.0.0
    GALATA_MANAGEMENT_HOST: 0.0.0.0

services:
  init:
    <<: *container
    build: ..
    entrypoint: [sh, -ec]
    command: ["[ -d network ] || galata init --out network --host node-0,node-1,node-2,node-3"]
  node-0:
    <<: *node
    command: [node, --config, network/node-0/galata.conf]
    ports: ["127.0.0.1:8545:8545", "127.0.0.1:8645:8645"]
  node-1:
    <<: *node
    command: [node, --config, network/node-1/galata.conf]
    ports: ["127.0.0.1:8546:8545", "127.0.0.1:8646:8645"]
  node-2:
    <<: *node
    command: [node, --config, network/node-2/galata.conf]
    ports: ["127.0.0.1:8547:8545", "127.0.0.1:8647:8645"]
  node-3:
    <<: *node
    command: [node, --config, network/node-3/galata.conf]
    ports: ["127.0.0.1:8548:8545", "127.0.0.1:8648:8645"]

volumes:
  data:
