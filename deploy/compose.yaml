# A coordinator and its workers on one machine: docker compose up --build --detach --scale worker=3
name: ttn

services:
  # Makes the certificate and the token on the first start, and leaves them alone afterwards.
  credentials:
    image: ttn
    pull_policy: never
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: ["credentials", "/credentials"]
    volumes: ["credentials:/credentials"]
    network_mode: none
    healthcheck:
      disable: true

  coordinator:
    image: ttn
    pull_policy: never
    command: ["coordinator", "--listen", "0.0.0.0:7410", "--http", "0.0.0.0:7411", "--data", "/data"]
    environment:
      TTN_CREDENTIALS: /credentials
      TTN_COORDINATOR: "https://localhost:7411"
    ports: ["127.0.0.1:7411:7411"]
    volumes: ["credentials:/credentials:ro", "data:/data"]
    depends_on:
      credentials:
        condition: service_completed_successfully
    restart: unless-stopped
    stop_grace_period: "30s"
    read_only: true
    tmpfs: ["/tmp"]
    cap_drop: ["ALL"]
    security_opt: ["no-new-privileges:true"]

  # The workers share the machine, so each is given its part of it.
  worker:
    image: ttn
    pull_policy: never
    command: ["worker", "--join", "coordinator:7410", "--listen", "0.0.0.0:7410", "--data", "/data", "--threads", "${WORKER_THREADS:-1}", "--memory", "${WORKER_MEMORY:-2G}"]
    environment:
      TTN_CREDENTIALS: /credentials
    volumes: ["credentials:/credentials:ro", "data:/data"]
    depends_on:
      coordinator:
        condition: service_started
    healthcheck:
      test: ["CMD", "ttn", "health", "--worker"]
    deploy:
      replicas: 2
    restart: unless-stopped
    stop_grace_period: "30s"
    read_only: true
    tmpfs: ["/tmp"]
    cap_drop: ["ALL"]
    security_opt: ["no-new-privileges:true"]

volumes:
  credentials: {}
  data: {}
