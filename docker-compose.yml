# Put POSTGRES_PASSWORD and REDIS_PASSWORD in .env, with any WINSOR_ settings. Then make a key, and start:
#   docker compose build
#   docker compose run --rm api winsor keys add NAME
#   docker compose up
x-winsor: &winsor
  image: winsor:local
  # Never a registry's image of that name.
  pull_policy: never
  env_file: .env
  # Only defaults, since a setting here would outrank .env. Compose 1 garbles nested variables.
  environment:
    WINSOR_DATABASE_URL_DEFAULT: postgresql://winsor:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres/winsor
    WINSOR_BROKER_URL_DEFAULT: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD}@redis/0
  # Time for open requests to end, and for running fits to go back to the queue.
  stop_grace_period: 40s
  restart: unless-stopped

services:
  api:
    <<: *winsor
    build: .
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, winsor, health]
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}

  worker:
    <<: *winsor
    command: [winsor, worker, --worker-file, /tmp/worker]
    healthcheck:
      test: [CMD, winsor, health, --worker-file, /tmp/worker]
    depends_on:
      api: {condition: service_healthy}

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
