# Two replicas on PostgreSQL behind nginx, at http://127.0.0.1:8080/.
#   ARCHIVE=/srv/archive POSTGRES_PASSWORD=choose-one docker compose -f deploy/compose.yaml up
x-replica: &replica
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  environment:
    METSGATE_SERVER__BASE_URL: ${BASE_URL:-http://127.0.0.1:8080}
    METSGATE_SERVER__TRUSTED_PROXIES: 172.30.0.10
    METSGATE_STATE__DATABASE_URL: postgres://metsgate:${POSTGRES_PASSWORD:?}@database/metsgate
    METSGATE_LOG__FORMAT: json
  volumes:
    - ${ARCHIVE:-../samples}:/archive:ro
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    database:
      condition: service_healthy

services:
  one: *replica
  two: *replica

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: metsgate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 2s
    volumes:
      - catalogue:/var/lib/postgresql/data
    restart: unless-stopped

  balancer:
    image: nginx:stable
    ports:
      - 127.0.0.1:8080:80
    configs:
      - source: balancer
        target: /etc/nginx/conf.d/default.conf
    networks:
      default:
        ipv4_address: 172.30.0.10
    depends_on: [one, two]
    restart: unless-stopped

configs:
  balancer:
    content: |
      upstream replicas {
          # One work's 503 must not count against a replica, or nginx takes both for dead.
          server one:8080 max_fails=0;
          server two:8080 max_fails=0;
      }
      server {
          access_log off;
          location / {
              proxy_pass http://replicas;
              proxy_next_upstream error timeout http_503;
              proxy_http_version 1.1;
              # Replay knows a work by the name of its host.
              proxy_set_header Host $$http_host;
              proxy_set_header X-Forwarded-For $$remote_addr;
              proxy_connect_timeout 2s;
              proxy_read_timeout 600s;
              proxy_max_temp_file_size 0;
          }
      }

networks:
  default:
    ipam:
      config:
        - subnet: 172.30.0.0/24
          ip_range: 172.30.0.128/25

volumes:
  catalogue:
