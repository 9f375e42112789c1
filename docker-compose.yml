# Put POSTGRES_PASSWORD, REDIS_PASSWORD and WINSOR_WRITE_KEYS in .env. None has a default.
x-connections: &connections
  WINSOR_DATABASE_URL: postgresql://winsor:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres/winsor
  WINSOR_BROKER_URL: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD}@redis/0

services:
  api:
    build: .
    command: [winsor, serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *connections
      WINSOR_WRITE_KEYS: ${WINSOR_WRITE_KEYS:?set WINSOR_WRITE_KEYS}
      WINSOR_READ_KEYS: ${WINSOR_READ_KEYS:-}
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health', timeout=5)"]
      interval: 10s
      start_period: 60s
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    stop_grace_period: 40s
    restart: unless-stopped

  worker:
    build: .
    command: [winsor, worker]
    environment: *connections
    healthcheck:
      test: [CMD, python, -c, "import os, redis; redis.from_url(os.environ['WINSOR_BROKER_URL']).ping()"]
      interval: 15s
    depends_on:
      api: {condition: service_healthy}
    restart: unless-stopped

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: winsor
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes: [store:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, winsor]
      interval: 5s
    restart: unless-stopped

  # It needs no volume: the database is the record of what is queued.
  redis:
    image: redis:7
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set REDIS_PASSWORD}
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
    restart: unless-stopped

volumes:
  store:
