# all-in-one: one pod on SQLite. distributed: a workload for each service, on PostgreSQL and Redis.
mode: all-in-one

fullnameOverride: ""

image:
  # A published chart names the image that was published with it.
  repository: egret
  # Empty: the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

# Set at most one of inline, existingConfigMap and gitops.enabled. With none, all-in-one keeps a writable config at
# /data/config.yml, and distributed starts with no cameras.
config:
  # The config, as text or as a map. An upgrade applies it without restarting a pod.
  inline:
  # More files beside an inline config, such as a label map, by name.
  files: {}
  existingConfigMap: ""
  key: config.yaml
  # A Secret whose keys, such as FRIGATE_PASSWORD, fill in the config's {FRIGATE_PASSWORD}.
  credentialsSecret: ""

# Follows a git branch, and builds each good commit into the ConfigMap that Egret watches.
gitops:
  enabled: false
  url: ""
  branch: ""
  path: ""
  intervalSeconds: 30
  # A Secret with the values of the repository's {{ VARIABLES }}. Its key EGRET_GIT_URL stands for a url with a token.
  variablesSecret: ""
  # The variables that are kept out of the ConfigMap, such as "*_PASSWORD".
  secretVariables: []
  # A Secret with the keys ssh-privatekey and known_hosts.
  sshSecret: ""
  resources:
    requests: {cpu: 10m, memory: 128Mi}

secrets:
  # Empty: they are made at install and then kept. Otherwise a Secret with the keys admin-password, metrics-token and,
  # when distributed, internal-secret, postgres-password and redis-password. Argo CD and helm template need one.
  existingSecret: ""

# TLS on the calls between services.
internalTls:
  enabled: false
  # Empty: a certificate is made at install. Otherwise a Secret with tls.crt, tls.key and ca.crt, for the name "egret".
  existingSecret: ""

# The footage. No volume is deleted at uninstall.
persistence:
  # For each recorder, unless shared.
  size: 100Gi
  # Empty: the cluster's default. "-": none.
  storageClass: ""
  # One ReadWriteMany claim with a folder for each recorder, in place of a claim for each.
  shared: false
  # For the hub, when distributed.
  hubSize: 20Gi
  # A claim of your own, for all-in-one or for a shared volume.
  existingClaim: ""

service:
  type: ClusterIP
  port: 8971
  # Whether the pods serve plain HTTP, for an ingress that ends TLS. Otherwise they serve HTTPS. Empty: true with
  # ingress.enabled or the type ClusterIP. A tls section in the config wins.
  plainHttp:
  # The RTSP restream, which answers once the config has "restream: {listen: 0.0.0.0:8554}". 0 leaves the port out.
  rtspPort: 8554
  # Listeners that the config adds, as {name, port, service}. "service" is the one that listens; by default, gateway.
  extraPorts: []
  annotations: {}

ingress:
  enabled: false
  className: ""
  host: ""
  # The Secret with the host's certificate. Empty: plain HTTP.
  tlsSecret: ""
  annotations: {}

# Applies to the pods that detect: all-in-one, or the detectors.
gpu:
  enabled: false
  resource: nvidia.com/gpu
  count: 1
  imageTagSuffix: -cuda
  runtimeClassName: ""
  nodeSelector: {}
  tolerations: []

# For every Egret pod. Each workload below takes the same keys, and adds to these.
common:
  env: []
  envFrom: []
  volumes: []
  volumeMounts: []
  nodeSelector: {}
  tolerations: []
  affinity: {}
  podAnnotations: {}
  podLabels: {}
  priorityClassName: ""

# "[::]" in a cluster with IPv6.
listenAddress: 0.0.0.0

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  # Otherwise each start would walk through all the footage.
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}

allInOne:
  resources:
    requests: {cpu: 500m, memory: 512Mi}

recorder:
  replicas: 2
  resources:
    requests: {cpu: 100m, memory: 256Mi}
decoder:
  replicas: 2
  resources:
    requests: {cpu: 250m, memory: 256Mi}
detector:
  replicas: 2
  resources:
    requests: {cpu: 500m, memory: 384Mi}
  autoscaling:
    enabled: false
    minReplicas: 2
    maxReplicas: 8
    targetCpuPercent: 70
    # In place of the CPU target, which says little about a GPU.
    metrics: []
tracker:
  replicas: 2
  resources:
    requests: {cpu: 50m, memory: 192Mi}
# One works, and the others stand by.
notifier:
  replicas: 2
  resources:
    requests: {cpu: 20m, memory: 192Mi}
# With the transcode proxy.
gateway:
  replicas: 2
  resources:
    requests: {cpu: 100m, memory: 256Mi}
# Only for a config with Watsor's outputs. Name its port in service.extraPorts.
watsor:
  replicas: 0
  resources:
    requests: {cpu: 100m, memory: 192Mi}
# Only for a config with a hub. Name its port in service.extraPorts. It has a claim for its journal and its image folders.
hub:
  replicas: 0
  resources:
    requests: {cpu: 100m, memory: 256Mi}

# Lets a drain take one pod of each service at a time.
disruptionBudgets:
  enabled: true

postgres:
  # A server of your own, such as postgres://egret@db.example.com:5432/egret?sslmode=require. Empty: one is bundled.
  externalUrl: ""
  # The Secret and key of that server's password.
  passwordSecret: {name: "", key: password}
  image: postgres:17
  size: 20Gi
  storageClass: ""
  resources:
    requests: {cpu: 100m, memory: 256Mi}

redis:
  # A server of your own, such as rediss://redis.example.com:6379. Empty: one is bundled.
  externalUrl: ""
  passwordSecret: {name: "", key: password}
  image: redis:7.2
  size: 2Gi
  storageClass: ""
  resources:
    requests: {cpu: 50m, memory: 64Mi}

networkPolicy:
  enabled: true
  # Who may reach the Service's ports, as NetworkPolicy peers. Empty: anyone.
  clients: []
  # Who may reach each pod's metrics.
  monitoring:
    - namespaceSelector: {}
  # Egress rules for cameras, brokers and the Kubernetes API, beside DNS and the release's own pods. Empty: no limit.
  egress: []

monitoring:
  # The first two need the Prometheus operator.
  serviceMonitor: {enabled: false, interval: 30s, labels: {}}
  rules: {enabled: false, labels: {}}
  # A ConfigMap for Grafana's sidecar.
  dashboard:
    enabled: false
    labels: {grafana_dashboard: "1"}
  # Where traces, metrics and logs go, such as http://collector:4317. Set other OTEL_* variables in common.env.
  otlpEndpoint: ""

serviceAccount:
  annotations: {}
