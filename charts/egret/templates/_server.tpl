{{/* A bundled server's Service and StatefulSet. Takes a dict of root, server and port. */}}
{{- define "egret.bundledServer" -}}
{{- $ := .root -}}
{{- $pod := list $ .server -}}
{{- $values := index $.Values .server -}}
{{- /* 999 is the server's user in both official images. */ -}}
{{- $security := deepCopy $.Values.podSecurityContext -}}
{{- range list "runAsUser" "runAsGroup" "fsGroup" }}{{ if hasKey $security . }}{{ $_ := set $security . 999 }}{{ end }}{{ end -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "egret.metadata" $pod | nindent 2 }}
spec:
  selector:
    {{- include "egret.selector" $pod | nindent 4 }}
  ports:
    - {name: {{ .server }}, port: {{ .port }}}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "egret.metadata" $pod | nindent 2 }}
spec:
  replicas: 1
  serviceName: {{ include "egret.name" $ }}-{{ .server }}
  selector:
    matchLabels:
      {{- include "egret.selector" $pod | nindent 6 }}
  template:
    metadata:
      # With no version, so that an upgrade of Egret does not restart it.
      labels:
        {{- include "egret.selector" $pod | nindent 8 }}
    spec:
      {{- include "egret.podBasics" (list $ $security) | nindent 6 }}
      automountServiceAccountToken: false
      nodeSelector: {{ toJson ($values.nodeSelector | default $.Values.common.nodeSelector) }}
      tolerations: {{ toJson ($values.tolerations | default $.Values.common.tolerations) }}
      containers:
        - name: {{ .server }}
          image: {{ quote $values.image }}
          ports:
            - {name: {{ .server }}, containerPort: {{ .port }}}
          resources: {{ toJson $values.resources }}
          securityContext: {{ toJson $.Values.securityContext }}
          {{- include (printf "egret.%sContainer" .server) $ | nindent 10 }}
      volumes:
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        {{- include "egret.claimSpec" (list "ReadWriteOnce" $values) | nindent 8 }}
{{- end }}

{{- define "egret.postgresContainer" -}}
args: [-c, max_connections=500]
env:
  - {name: POSTGRES_USER, value: egret}
  - {name: POSTGRES_DB, value: egret}
  - name: POSTGRES_PASSWORD
    valueFrom: {secretKeyRef: {name: {{ include "egret.secretName" . | quote }}, key: postgres-password}}
  # Below the volume's root, which the server does not own.
  - {name: PGDATA, value: /var/lib/postgresql/data/pgdata}
readinessProbe:
  exec: {command: [pg_isready, --host=127.0.0.1, --username=egret]}
  periodSeconds: 5
  timeoutSeconds: 5
volumeMounts:
  - {name: data, mountPath: /var/lib/postgresql/data}
  - {name: tmp, mountPath: /tmp, subPath: tmp}
  - {name: tmp, mountPath: /var/run/postgresql, subPath: run}
{{- end }}

{{- define "egret.redisContainer" -}}
args: [redis-server, --dir, /data, --appendonly, "yes", --save, "", --requirepass, $(REDISCLI_AUTH)]
env:
  - name: REDISCLI_AUTH
    valueFrom: {secretKeyRef: {name: {{ include "egret.secretName" . | quote }}, key: redis-password}}
readinessProbe:
  exec: {command: [redis-cli, -e, ping]}
  periodSeconds: 5
  timeoutSeconds: 5
volumeMounts:
  - {name: data, mountPath: /data}
{{- end }}
