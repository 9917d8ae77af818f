# Turns the one Redis of docker-compose.yml into a primary, two replicas and three Sentinels.
# docs/operate/deploying.md shows how to turn it on.
#
# They have fixed addresses, because a stopped container's name does not resolve, and a Sentinel stalls on that.

x-group: &group
  REDISCLI_AUTH: "${REDIS_PASSWORD:?set it to random letters and digits}"
  FIRST_PRIMARY: 172.29.79.11
  SENTINELS: 172.29.79.21 172.29.79.22 172.29.79.23

x-node: &node
  image: redis:7.2-alpine
  user: redis
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local
  command: [sh, /etc/rfifo-redis/start.sh, node]
  healthcheck:
    test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
    interval: 5s
    start_period: 60s

x-sentinel: &sentinel
  <<: *node
  command: [sh, /etc/rfifo-redis/start.sh, sentinel]
  healthcheck:
    test: [CMD-SHELL, "redis-cli -p 26379 ping | grep -q PONG"]
    interval: 5s
    start_period: 60s

x-replica: &replica
  environment:
    RFIFO_REDIS_URL: "${RFIFO_REDIS_URL-redis+sentinel://:${REDIS_PASSWORD}@172.29.79.21:26379,172.29.79.22:26379,172.29.79.23:26379/main?sentinel_password=${REDIS_PASSWORD}}"
    RFIFO_WAIT_FOR_REPLICAS: "${RFIFO_WAIT_FOR_REPLICAS:-1}"
  depends_on:
    sentinel-1: {condition: service_healthy}

services:
  rfifo-1: *replica
  rfifo-2: *replica

  # The first primary. It keeps the volume, and all else, that docker-compose.yml gives it.
  redis:
    command: [sh, /etc/rfifo-redis/start.sh, node]
    environment: {<<: *group, SELF: 172.29.79.11}
    networks: {store: {ipv4_address: 172.29.79.11}}
    volumes: ["./deploy/sentinel:/etc/rfifo-redis:ro"]
  redis-2:
    <<: *node
    environment: {<<: *group, SELF: 172.29.79.12}
    networks: {store: {ipv4_address: 172.29.79.12}}
    volumes: ["./deploy/sentinel:/etc/rfifo-redis:ro", "redis-2-data:/data"]
  redis-3:
    <<: *node
    environment: {<<: *group, SELF: 172.29.79.13}
    networks: {store: {ipv4_address: 172.29.79.13}}
    volumes: ["./deploy/sentinel:/etc/rfifo-redis:ro", "redis-3-data:/data"]
  sentinel-1:
    <<: *sentinel
    environment: {<<: *group, SELF: 172.29.79.21}
    networks: {store: {ipv4_address: 172.29.79.21}}
    volumes: ["./deploy/sentinel:/etc/rfifo-redis:ro", "sentinel-1-data:/data"]
  sentinel-2:
    <<: *sentinel
    environment: {<<: *group, SELF: 172.29.79.22}
    networks: {store: {ipv4_address: 172.29.79.22}}
    volumes: ["./deploy/sentinel:/etc/rfifo-redis:ro", "sentinel-2-data:/data"]
  sentinel-3:
    <<: *sentinel
    environment: {<<: *group, SELF: 172.29.79.23}
    networks: {store: {ipv4_address: 172.29.79.23}}
    volumes: ["./deploy/sentinel:/etc/rfifo-redis:ro", "sentinel-3-data:/data"]

networks:
  store:
    ipam:
      # Other containers get addresses from the upper half.
      config: [{subnet: 172.29.79.0/24, ip_range: 172.29.79.128/25}]

volumes:
  redis-2-data: {}
  redis-3-data: {}
  sentinel-1-data: {}
  sentinel-2-data: {}
  sentinel-3-data: {}
