{{- $name := include "egret.name" . }}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "egret.metadata" (list .) | nindent 2 }}
  {{- with .Values.serviceAccount.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
automountServiceAccountToken: false
{{- with include "egret.configMapName" . }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "egret.metadata" (list $) | nindent 2 }}
rules:
  - apiGroups: [""]
    resources: [configmaps]
    resourceNames: [{{ quote . }}]
    verbs: [list, watch]
---
{{ include "egret.roleBinding" (list $) }}
{{- end }}
