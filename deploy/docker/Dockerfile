# syntax=docker/dockerfile:1
# From the repository's root:
#   docker build -f deploy/docker/Dockerfile -t egret:0.1.0 .                                  amd64 or arm64
#   docker build -f deploy/docker/Dockerfile -t egret:0.1.0-cuda --build-arg FLAVOUR=cuda .    amd64
ARG FLAVOUR=cpu

FROM --platform=$BUILDPLATFORM node:22-slim AS pages
WORKDIR /src/services/gateway/web
COPY services/gateway/web/package*.json services/gateway/web/.npmrc ./
RUN npm ci --no-audit --no-fund
COPY services/gateway/web ./
RUN npm run build

# It compiles for the target on the builder's own processor, which is much faster than emulating the other.
FROM --platform=$BUILDPLATFORM mcr.microsoft.com/dotnet/sdk:10.0 AS program
ARG FLAVOUR TARGETARCH
WORKDIR /src
COPY . .
COPY --from=pages /src/artifacts/web artifacts/web
RUN dotnet publish services/host --arch "$TARGETARCH" --no-self-contained --output /out \
      -p:Gpu="$([ "$FLAVOUR" = cuda ] && echo true || echo false)" -p:RunAnalyzers=false -p:TreatWarningsAsErrors=false
ADD --checksum=sha256:c789161ed43c8269fcd4e67c67eeeb4e80c622da2eb296a20bc6007bd18a0b7d \
    https://github.com/Megvii-BaseDetection/YOLOX/releases/download/0.1.1rc0/yolox_nano.onnx /out/models/
# The GPU package brings 200 MB of libraries for Windows along.
RUN rm -f /out/onnxruntime*.dll && chmod -R a+rX /out

FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble AS cpu

FROM nvidia/cuda:13.0.1-cudnn-runtime-ubuntu24.04 AS cuda
COPY --from=cpu /usr/share/dotnet /usr/share/dotnet
# "video" is for decoding on the GPU.
ENV DOTNET_ROOT=/usr/share/dotnet NVIDIA_DRIVER_CAPABILITIES=compute,utility,video

FROM $FLAVOUR
# git and ssh are for "egret config follow", and curl for the health check.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
      ca-certificates curl ffmpeg fonts-dejavu-core git libturbojpeg openssh-client tzdata va-driver-all \
      gstreamer1.0-tools gstreamer1.0-plugins-base-apps gstreamer1.0-plugins-good gstreamer1.0-plugins-bad gstreamer1.0-libav \
 && rm -rf /var/lib/apt/lists/* \
 && groupadd --gid 10001 egret \
 && useradd --uid 10001 --gid egret --home-dir /tmp --no-create-home egret \
 && install -d -o egret -g egret /data \
 && ln -s /opt/egret/egret /usr/local/bin/egret
COPY --from=program /out /opt/egret
ENV EGRET_MODELS=/opt/egret/models
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8971 8554
HEALTHCHECK --start-period=30s CMD ["curl", "-fsS", "-o", "/dev/null", "http://127.0.0.1:8971/healthz"]
ENTRYPOINT ["egret"]
CMD ["serve", "--config=/data/config.yml", "--create-config", "--data=/data", "--listen=0.0.0.0:8971"]
