# See "Containers" in docs/install.md.
name: peregon

x-peregon: &peregon
  build:
    context: .
    args:
      BASE: ${BASE_IMAGE:-python:3.11-slim-bookworm}
      EXTRAS: ${EXTRAS:-}
  init: true
  restart: unless-stopped
  # Passed on whole, so that no variable has to be listed here.
  env_file: .env
  environment:
    PEREGON_DATA: /data
    DATABASE_URL: ${DATABASE_URL:-postgresql://peregon@postgres:5432/peregon}
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    CELERY_BROKER_URL: ${CELERY_BROKER_URL:-redis://redis:6379/0}
    # These four may also come from the shell.
    PEREGON_ADMIN_PASSWORD: ${PEREGON_ADMIN_PASSWORD:-}
    PEREGON_METRICS_TOKEN: ${PEREGON_METRICS_TOKEN:-}
    PEREGON_URL: ${PEREGON_URL:-}
    PEREGON_ALLOWED_HOSTS: ${PEREGON_ALLOWED_HOSTS:-}
  volumes:
    - data:/data
    # The host's folder under its own name; without one, a volume that stays empty.
    - ${PEREGON_BACKUP_DIR:-spare}:${PEREGON_BACKUP_DIR:-/spare}
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  migrate:
    <<: *peregon
    command: [migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *peregon
    command: [web, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=5)
      interval: 10s
      timeout: 8s
      start_period: 30s

  worker:
    <<: *peregon
    command: [worker]
    volumes:
      - data:/data
      - ${PEREGON_BACKUP_DIR:-spare}:${PEREGON_BACKUP_DIR:-/spare}
      # Here alone, so that no other container waits for a mount that hangs.
      - ${PEREGON_SECOND_COPY:-spare}:${PEREGON_SECOND_COPY:-/no-second-copy}
    healthcheck:
      test: [CMD-SHELL, find /data/worker.alive -mmin -2 | grep -q .]
      start_period: 30s

  beat:
    <<: *peregon
    command: [beat]
    healthcheck:
      test: [CMD-SHELL, find /data/beat.alive -mmin -2 | grep -q .]
      start_period: 30s

  postgres:
    image: postgres:18
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: peregon
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=peregon]
      interval: 5s
      start_period: 30s

  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
  redis:
  spare:
