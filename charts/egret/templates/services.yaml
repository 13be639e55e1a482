{{- $gateway := include "egret.componentOf" (list . "gateway") }}
{{- range $component := include "egret.components" . | splitList " " }}
{{- $ports := include "egret.clientPorts" (list $ $component) | fromYamlArray }}
{{- if $ports }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "egret.metadata" (eq $component $gateway | ternary (list $) (list $ $component)) | nindent 2 }}
  {{- with $.Values.service.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ $.Values.service.type }}
  selector:
    {{- include "egret.selector" (list $ $component) | nindent 4 }}
  ports:
    {{- toYaml $ports | nindent 4 }}
{{- end }}
{{- end }}
---
# Every pod, for Prometheus and for the recorders' names.
apiVersion: v1
kind: Service
metadata:
  {{- include "egret.metadata" (list . "pods") | nindent 2 }}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    {{- include "egret.servingSelector" . | nindent 4 }}
  ports:
    - {name: http, port: 8971, targetPort: http}
{{- if include "egret.distributed" . }}
---
# Its name gives the address of each detector that is ready, and callers share their work among them.
apiVersion: v1
kind: Service
metadata:
  {{- include "egret.metadata" (list . "detectors") | nindent 2 }}
spec:
  clusterIP: None
  selector:
    {{- include "egret.selector" (list . "detector") | nindent 4 }}
  ports:
    - {name: rpc, port: 8972, targetPort: rpc}
{{- end }}
