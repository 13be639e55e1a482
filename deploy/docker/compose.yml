# docker compose up -d; then "docker compose logs" shows the admin's password. Open https://HOST:8971.
name: egret

services:
  egret:
    image: egret:0.1.0
    build:
      context: ../..
      dockerfile: deploy/docker/Dockerfile
    command: [serve, --config=/config/config.yml, --data=/data, --listen=0.0.0.0:8971]
    restart: unless-stopped
    # Time to close the open recordings.
    stop_grace_period: 30s
    ports:
      - "8971:8971"
      # The RTSP restream, once config.yml opens it.
      - "8554:8554"
    environment:
      TZ: ${TZ:-UTC}
    # For FRIGATE_PASSWORD, EGRET_METRICS_TOKEN, OTEL_EXPORTER_OTLP_ENDPOINT and the like.
    env_file:
      - path: egret.env
        required: false
    volumes:
      # A folder, since a single mounted file does not follow an editor that saves by renaming.
      - ./config:/config:ro
      - data:/data
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  data:
