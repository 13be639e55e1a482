{{/* The pod of one "egret serve". Takes the root and its component. */}}
{{- define "egret.servingPod" -}}
{{- $ := first . -}}
{{- $component := last . -}}
{{- $v := $.Values -}}
{{- $name := include "egret.name" $ -}}
{{- $distributed := include "egret.distributed" $ -}}
{{- $own := eq $component "all-in-one" | ternary $v.allInOne (get $v $component) -}}
{{- $gpu := and $v.gpu.enabled (has $component (list "all-in-one" "detector")) | ternary $v.gpu dict -}}
{{- $configMap := include "egret.configMapName" $ -}}
{{- $keepsFootage := has $component (list "all-in-one" "recorder") -}}
{{- $shares := and $keepsFootage $v.persistence.shared -}}
{{- $isGateway := has $component (list "all-in-one" "gateway") -}}
metadata:
  labels:
    {{- include "egret.labels" . | nindent 4 }}
    egret/serves: "true"
    {{- with merge dict ($own.podLabels | default dict) $v.common.podLabels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
  {{- with merge dict ($own.podAnnotations | default dict) $v.common.podAnnotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  {{- include "egret.podBasics" (list $ $v.podSecurityContext) | nindent 2 }}
  serviceAccountName: {{ $name }}
  automountServiceAccountToken: {{ not (empty $configMap) }}
  # A recorder takes up to 25 s to hand its cameras over.
  terminationGracePeriodSeconds: 45
  {{- with $own.priorityClassName | default $v.common.priorityClassName }}
  priorityClassName: {{ . | quote }}
  {{- end }}
  {{- with $gpu.runtimeClassName }}
  runtimeClassName: {{ . | quote }}
  {{- end }}
  {{- with merge dict ($own.nodeSelector | default dict) ($gpu.nodeSelector | default dict) $v.common.nodeSelector }}
  nodeSelector:
    {{- toYaml . | nindent 4 }}
  {{- end }}
  {{- with concat $v.common.tolerations ($gpu.tolerations | default list) ($own.tolerations | default list) }}
  tolerations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
  {{- with $own.affinity | default $v.common.affinity }}
  affinity:
    {{- toYaml . | nindent 4 }}
  {{- end }}
  {{- if $distributed }}
  topologySpreadConstraints:
    - topologyKey: kubernetes.io/hostname
      maxSkew: 1
      whenUnsatisfiable: ScheduleAnyway
      labelSelector:
        matchLabels:
          {{- include "egret.selector" . | nindent 10 }}
  {{- end }}
  containers:
    - name: egret
      {{- include "egret.image" (list $ ($gpu.imageTagSuffix | default "")) | nindent 6 }}
      args:
        - serve
        {{- if $configMap }}
        - --config=configmap://{{ $.Release.Namespace }}/{{ $configMap }}/{{ $v.config.key }}
        {{- else }}
        - --config=/data/config.yml
        - --create-config
        {{- end }}
        - --data=/data{{ if $shares }}/$(EGRET_NODE){{ end }}
        - --listen={{ $v.listenAddress }}:8971
        {{- if and $isGateway (include "egret.plainHttp" $) }}
        - --plain-http
        {{- end }}
        {{- if $distributed }}
        - --rpc-listen={{ $v.listenAddress }}:8972
        - --services={{ $component }}{{ if $isGateway }},transcode-proxy,clip-api{{ end }}
        {{- end }}
      env:
        - name: EGRET_NODE
          valueFrom: {fieldRef: {fieldPath: metadata.name}}
        - {name: CREDENTIALS_DIRECTORY, value: /run/egret/credentials}
        - {name: EGRET_METRICS_TOKEN_FILE, value: /run/egret/secrets/metrics-token}
        {{- if $isGateway }}
        - {name: EGRET_ADMIN_PASSWORD_FILE, value: /run/egret/secrets/admin-password}
        {{- end }}
        {{- if $distributed }}
        {{- include "egret.clusterEnv" $ | nindent 8 }}
        {{- end }}
        {{- if $shares }}
        - {name: EGRET_SHARED_VOLUME, value: /data}
        {{- end }}
        {{- with $v.monitoring.otlpEndpoint }}
        - {name: OTEL_EXPORTER_OTLP_ENDPOINT, value: {{ quote . }}}
        {{- end }}
        {{- /* Kubernetes refuses a name that comes twice, so the workload's own wins here. */}}
        {{- $ownNames := list }}
        {{- range $own.env }}{{ $ownNames = append $ownNames .name }}{{ end }}
        {{- range $v.common.env }}
        {{- if not (has .name $ownNames) }}
        - {{ toJson . }}
        {{- end }}
        {{- end }}
        {{- range $own.env }}
        - {{ toJson . }}
        {{- end }}
      {{- with concat $v.common.envFrom ($own.envFrom | default list) }}
      envFrom:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      ports:
        - {name: http, containerPort: 8971}
        {{- if $distributed }}
        - {name: rpc, containerPort: 8972}
        {{- end }}
        {{- if and $isGateway $v.service.rtspPort }}
        - {name: rtsp, containerPort: 8554}
        {{- end }}
        {{- range $v.service.extraPorts }}
        {{- if eq $component (include "egret.componentOf" (list $ (.service | default "gateway"))) }}
        - {name: {{ quote .name }}, containerPort: {{ .port }}}
        {{- end }}
        {{- end }}
      startupProbe:
        httpGet: {path: /livez, port: http}
        periodSeconds: 2
        timeoutSeconds: 2
        failureThreshold: 150
      livenessProbe:
        httpGet: {path: /livez, port: http}
        timeoutSeconds: 5
        failureThreshold: 6
      readinessProbe:
        httpGet: {path: /readyz, port: http}
        periodSeconds: 5
        timeoutSeconds: 5
      {{- if has $component (list "gateway" "detector") }}
      # Callers go on coming until the Service's endpoints have caught up.
      lifecycle:
        preStop: {exec: {command: [sleep, "5"]}}
      {{- end }}
      {{- $resources := deepCopy ($own.resources | default dict) }}
      {{- if $gpu }}
      {{- $resources = merge $resources (dict "limits" (dict $gpu.resource $gpu.count)) }}
      {{- end }}
      resources:
        {{- toYaml $resources | nindent 8 }}
      securityContext:
        {{- toYaml $v.securityContext | nindent 8 }}
      volumeMounts:
        - {name: data, mountPath: /data}
        - {name: tmp, mountPath: /tmp}
        - {name: secrets, mountPath: /run/egret/secrets, readOnly: true}
        - {name: credentials, mountPath: /run/egret/credentials, readOnly: true}
        {{- if $v.internalTls.enabled }}
        - {name: tls, mountPath: /run/egret/tls, readOnly: true}
        {{- end }}
        {{- range concat $v.common.volumeMounts ($own.volumeMounts | default list) }}
        - {{ toJson . }}
        {{- end }}
  volumes:
    {{- if eq $component "hub" }}
    {{- /* Its StatefulSet adds the claim. */}}
    {{- else if not $keepsFootage }}
    - {name: data, emptyDir: {}}
    {{- else if or (not $distributed) $v.persistence.shared }}
    - name: data
      persistentVolumeClaim:
        claimName: {{ $v.persistence.existingClaim | default (printf "%s-data" $name) | quote }}
    {{- end }}
    - {name: tmp, emptyDir: {}}
    - name: secrets
      projected:
        sources:
          {{- include "egret.secretSources" (list $ $isGateway) | nindent 10 }}
    - name: credentials
      projected:
        {{- $sources := list }}
        {{- with $v.config.credentialsSecret }}
        {{- $sources = append $sources (dict "secret" (dict "name" .)) }}
        {{- end }}
        {{- /* The config builder writes its Secret under the ConfigMap's name. */}}
        {{- if and (or $v.gitops.enabled $v.config.existingConfigMap) (not (has $configMap (list $v.config.credentialsSecret (include "egret.secretName" $)))) }}
        {{- $sources = append $sources (dict "secret" (dict "name" $configMap "optional" true)) }}
        {{- end }}
        sources: {{ toJson $sources }}
    {{- if $v.internalTls.enabled }}
    - name: tls
      secret:
        secretName: {{ $v.internalTls.existingSecret | default (printf "%s-internal-tls" $name) | quote }}
    {{- end }}
    {{- range concat $v.common.volumes ($own.volumes | default list) }}
    - {{ toJson . }}
    {{- end }}
{{- end }}

{{/* Not empty if the pages are served as plain HTTP: where only an ingress or a port-forward reaches them, unless told. */}}
{{- define "egret.plainHttp" -}}
{{- $v := .Values -}}
{{- if kindIs "bool" $v.service.plainHttp | ternary $v.service.plainHttp (or $v.ingress.enabled (eq $v.service.type "ClusterIP")) }}true{{ end }}
{{- end }}

{{/* How a pod finds the others. */}}
{{- define "egret.clusterEnv" -}}
{{- $name := include "egret.name" . -}}
- name: EGRET_ADVERTISE
  valueFrom: {fieldRef: {fieldPath: status.podIP}}
- {name: EGRET_SECRET_FILE, value: /run/egret/secrets/internal-secret}
- {name: EGRET_DETECTORS, value: "{{ $name }}-detectors:8972"}
- name: EGRET_POSTGRES
  value: {{ .Values.postgres.externalUrl | default (printf "postgres://egret@%s-postgres:5432/egret" $name) | quote }}
- name: EGRET_REDIS
  value: {{ .Values.redis.externalUrl | default (printf "redis://%s-redis:6379" $name) | quote }}
{{- range $server := list "postgres" "redis" }}
{{- with index $.Values $server }}
{{- if or (not .externalUrl) .passwordSecret.name }}
- {name: EGRET_{{ upper $server }}_PASSWORD_FILE, value: /run/egret/secrets/{{ $server }}-password}
{{- end }}
{{- end }}
{{- end }}
{{- if .Values.internalTls.enabled }}
- {name: EGRET_TLS_CERT, value: /run/egret/tls/tls.crt}
- {name: EGRET_TLS_KEY, value: /run/egret/tls/tls.key}
- {name: EGRET_TLS_CA, value: /run/egret/tls/ca.crt}
{{- end }}
{{- end }}

{{/* Only the keys that a pod reads. Takes the root and whether it is a gateway. */}}
{{- define "egret.secretSources" -}}
{{- $ := first . -}}
- secret:
    name: {{ include "egret.secretName" $ | quote }}
    items:
      - {key: metrics-token, path: metrics-token}
      {{- if last . }}
      - {key: admin-password, path: admin-password}
      {{- end }}
      {{- if include "egret.distributed" $ }}
      - {key: internal-secret, path: internal-secret}
      {{- end }}
      {{- range include "egret.bundled" $ | splitList " " | compact }}
      - {key: {{ . }}-password, path: {{ . }}-password}
      {{- end }}
{{- range $server := list "postgres" "redis" }}
{{- with (index $.Values $server).passwordSecret }}
{{- if .name }}
- secret:
    name: {{ quote .name }}
    items:
      - {key: {{ quote .key }}, path: {{ $server }}-password}
{{- end }}
{{- end }}
{{- end }}
{{- end }}

{{/* The ports that users reach, as a Service lists them. Takes the root and a component. */}}
{{- define "egret.clientPorts" -}}
{{- $ := first . -}}
{{- $component := last . -}}
{{- if has $component (list "all-in-one" "gateway") }}
- {name: http, port: {{ $.Values.service.port }}, targetPort: http}
{{- with $.Values.service.rtspPort }}
- {name: rtsp, port: {{ . }}, targetPort: rtsp}
{{- end }}
{{- end }}
{{- range $.Values.service.extraPorts }}
{{- if eq $component (include "egret.componentOf" (list $ (.service | default "gateway"))) }}
- {name: {{ quote .name }}, port: {{ .port }}, targetPort: {{ quote .name }}}
{{- end }}
{{- end }}
{{- end }}
