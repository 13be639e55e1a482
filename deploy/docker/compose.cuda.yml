# For an NVIDIA GPU: docker compose -f compose.yml -f compose.cuda.yml up -d
services:
  egret:
    image: egret:0.1.0-cuda
    build:
      args: {FLAVOUR: cuda}
    deploy:
      resources:
        reservations:
          devices:
            - {driver: nvidia, count: all, capabilities: [gpu, compute, utility, video]}
