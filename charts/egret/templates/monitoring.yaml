{{- $metadata := include "egret.metadata" (list .) | fromYaml }}
{{- with .Values.monitoring.serviceMonitor }}
{{- if .enabled }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- merge (dict "labels" (deepCopy .labels)) $metadata | toYaml | nindent 2 }}
spec:
  # The rules and the dashboard look for job="egret".
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      {{- include "egret.selector" (list $ "pods") | nindent 6 }}
  endpoints:
    - port: http
      interval: {{ .interval }}
      # Otherwise the Service's name would take the place of egret_service_up's own label.
      honorLabels: true
      authorization:
        credentials: {name: {{ include "egret.secretName" $ | quote }}, key: metrics-token}
{{- end }}
{{- end }}
{{- with .Values.monitoring.rules }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- merge (dict "labels" (deepCopy .labels)) $metadata | toYaml | nindent 2 }}
spec:
  {{- $.Files.Get "files/alerts.yml" | nindent 2 }}
{{- end }}
{{- end }}
{{- with .Values.monitoring.dashboard }}
{{- if .enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- merge (dict "labels" (deepCopy .labels)) (include "egret.metadata" (list $ "dashboard") | fromYaml) | toYaml | nindent 2 }}
data:
  egret.json: {{ $.Files.Get "files/dashboard.json" | quote }}
{{- end }}
{{- end }}
