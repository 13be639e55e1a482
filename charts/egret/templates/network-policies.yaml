{{- with .Values.networkPolicy }}
{{- if .enabled }}
{{- $policy := . }}
{{- $egret := dict "podSelector" (dict "matchLabels" (include "egret.servingSelector" $ | fromYaml)) }}
{{- range $component := include "egret.components" $ | splitList " " }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "egret.metadata" (list $ $component) | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "egret.selector" (list $ $component) | nindent 6 }}
  policyTypes: [Ingress{{ if $policy.egress }}, Egress{{ end }}]
  ingress:
    {{- with include "egret.clientPorts" (list $ $component) | fromYamlArray }}
    - ports:
        {{- range . }}
        - port: {{ quote .targetPort }}
        {{- end }}
      {{- with $policy.clients }}
      from: {{ toJson . }}
      {{- end }}
    {{- end }}
    {{- with $policy.monitoring }}
    - ports: [{port: http}]
      from: {{ toJson . }}
    {{- end }}
    {{- if include "egret.distributed" $ }}
    - ports: [{port: rpc}]
      from: [{{ toJson $egret }}]
    {{- end }}
  {{- with $policy.egress }}
  egress:
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    - to:
        - podSelector:
            matchLabels:
              {{- include "egret.selector" (list $) | nindent 14 }}
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
{{- range include "egret.bundled" $ | splitList " " | compact }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "egret.metadata" (list $ .) | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "egret.selector" (list $ .) | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
    - ports: [{port: {{ . }}}]
      from: [{{ toJson $egret }}]
{{- end }}
{{- if $.Values.gitops.enabled }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "egret.metadata" (list $ "gitops") | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "egret.selector" (list $ "gitops") | nindent 6 }}
  policyTypes: [Ingress]
{{- end }}
{{- end }}
{{- end }}
