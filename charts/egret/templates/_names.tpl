{{/* Short enough that a StatefulSet's name, with a service's name and a revision hash, fits in a label. */}}
{{- define "egret.name" -}}
{{- $name := .Values.fullnameOverride | default (contains "egret" .Release.Name | ternary .Release.Name (printf "%s-egret" .Release.Name)) -}}
{{- if gt (len $name) 40 -}}
{{- printf "%s-%s" (trunc 33 $name | trimSuffix "-") (sha256sum $name | trunc 6) -}}
{{- else -}}
{{- $name -}}
{{- end -}}
{{- end }}

{{/* Takes the root and, if the object belongs to one, a component. */}}
{{- define "egret.selector" -}}
app.kubernetes.io/name: egret
app.kubernetes.io/instance: {{ (first .).Release.Name | quote }}
{{- range rest . }}
app.kubernetes.io/component: {{ . }}
{{- end }}
{{- end }}

{{- define "egret.labels" -}}
{{- $ := first . -}}
{{ include "egret.selector" . }}
app.kubernetes.io/version: {{ $.Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ $.Release.Service }}
{{- end }}

{{/* Takes the root and what follows the release's name in the object's, which is also its component. */}}
{{- define "egret.metadata" -}}
{{- $ := first . -}}
name: {{ prepend (rest .) (include "egret.name" $) | join "-" }}
namespace: {{ $.Release.Namespace | quote }}
labels:
  {{- include "egret.labels" . | nindent 2 }}
{{- end }}

{{/* Every pod that runs "egret serve". */}}
{{- define "egret.servingSelector" -}}
{{ include "egret.selector" (list .) }}
egret/serves: "true"
{{- end }}

{{- define "egret.distributed" -}}
{{- if eq .Values.mode "distributed" }}true{{ end -}}
{{- end }}

{{/* The workloads, with spaces between them. */}}
{{- define "egret.components" -}}
{{- include "egret.distributed" . | empty | ternary "all-in-one" "recorder decoder detector tracker notifier gateway" -}}
{{- if and (include "egret.distributed" .) .Values.watsor.replicas }} watsor{{ end -}}
{{- if and (include "egret.distributed" .) .Values.hub.replicas }} hub{{ end -}}
{{- end }}

{{/* Takes the root and a service, and gives the workload that runs it. */}}
{{- define "egret.componentOf" -}}
{{- include "egret.distributed" (first .) | empty | ternary "all-in-one" (last .) -}}
{{- end }}

{{/* The bundled servers, with spaces between them. */}}
{{- define "egret.bundled" -}}
{{- if include "egret.distributed" . -}}
{{- list (.Values.postgres.externalUrl | empty | ternary "postgres" "") (.Values.redis.externalUrl | empty | ternary "redis" "") | compact | join " " -}}
{{- end -}}
{{- end }}

{{- define "egret.secretName" -}}
{{- .Values.secrets.existingSecret | default (include "egret.name" .) -}}
{{- end }}

{{/* Empty when the config is a file on the volume. */}}
{{- define "egret.configMapName" -}}
{{- if .Values.gitops.enabled -}}
{{ include "egret.name" . }}-built
{{- else if .Values.config.existingConfigMap -}}
{{ .Values.config.existingConfigMap }}
{{- else if or .Values.config.inline (include "egret.distributed" .) -}}
{{ include "egret.name" . }}-inline
{{- end -}}
{{- end }}

{{/* Takes the root and a suffix for the tag. */}}
{{- define "egret.image" -}}
{{- $ := first . -}}
image: {{ printf "%s:%s%s" $.Values.image.repository ($.Values.image.tag | default $.Chart.AppVersion) (last .) | quote }}
imagePullPolicy: {{ $.Values.image.pullPolicy }}
{{- end }}

{{/* Takes an access mode and values with size and storageClass. */}}
{{- define "egret.claimSpec" -}}
accessModes: [{{ first . }}]
resources:
  requests:
    storage: {{ (last .).size }}
{{- with (last .).storageClass }}
storageClassName: {{ eq . "-" | ternary "" . | quote }}
{{- end }}
{{- end }}

{{/* What every pod has. Takes the root and the pod's security context. */}}
{{- define "egret.podBasics" -}}
# The variables that Kubernetes would make of these Services' names start with EGRET_ too.
enableServiceLinks: false
securityContext:
  {{- toYaml (last .) | nindent 2 }}
{{- with (first .).Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
{{- end }}

{{/* Joins the ServiceAccount and the Role of one name. Takes what egret.metadata does. */}}
{{- define "egret.roleBinding" -}}
{{- $metadata := include "egret.metadata" . | fromYaml -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  {{- toYaml $metadata | nindent 2 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: {{ $metadata.name }}}
subjects:
  - {kind: ServiceAccount, name: {{ $metadata.name }}, namespace: {{ quote $metadata.namespace }}}
{{- end }}
