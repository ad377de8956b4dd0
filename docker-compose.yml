# The API starts only once a key exists. docs/operations.md has the three commands to run.

x-najimi: &najimi
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 40s # Requests get 30 s to finish.
  environment:
    NAJIMI_DATABASE_URL: postgresql://najimi@postgres/najimi
    PGPASSWORD: ${POSTGRES_PASSWORD:?Put POSTGRES_PASSWORD in a file named .env}
    NAJIMI_REDIS_URL: redis://redis
    NAJIMI_BLOB_URL: /blobs # On several machines: s3://BUCKET/FOLDER
  volumes:
    - blobs:/blobs
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  api:
    <<: *najimi
    command: [serve, --host, 0.0.0.0, --processes, "2"]
    ports:
      - ${NAJIMI_PUBLISH:-127.0.0.1:8000}:8000

  worker:
    <<: *najimi
    command: [worker]
    healthcheck:
      disable: true # The image's check is for a server.
    deploy:
      replicas: 2

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: najimi
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put POSTGRES_PASSWORD in a file named .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, najimi]
      interval: 2s
      retries: 30

  redis:
    image: redis:7.2 # The last under the BSD licence. Valkey works too.
    restart: unless-stopped
    command: [redis-server, --save, ""] # It holds nothing that has to last.
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

volumes:
  blobs:
  postgres:
