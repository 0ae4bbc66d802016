# A market behind a proxy on this host that ends TLS. Its settings go in .env: see docs/running.md.
name: fcp

x-fcp: &fcp
  build: .
  env_file: .env
  environment:
    DATABASE_URL: postgresql://fcp:${POSTGRES_PASSWORD:?set it in .env}@postgres/fcp
    REDIS_URL: redis://redis:6379/0
    # The host's proxy reaches the published port from the gateway of the network below.
    FCP_TRUSTED_PROXIES: ${FCP_TRUSTED_PROXIES:-172.30.15.1}
  volumes:
    - data:/data
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  web:
    <<: *fcp
    ports:
      - 127.0.0.1:8000:8000
  worker:
    <<: *fcp
    command: [worker]
  beat:
    <<: *fcp
    command: [beat]
  migrate:
    <<: *fcp
    command: [migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:17
    # A failed statement's text stays out of the log.
    command: [postgres, -c, log_min_messages=log, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse]
    environment:
      POSTGRES_USER: fcp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fcp]
      interval: 2s
      retries: 60
    restart: unless-stopped
  redis:
    image: redis:7
    command: [redis-server, --save, ""]  # deadlines and unsent mail are in PostgreSQL
    restart: unless-stopped

networks:
  default:
    ipam:
      config:
        - subnet: 172.30.15.0/24
          gateway: 172.30.15.1

volumes:
  data:
  postgres:
