{{- $name := include "egret.name" . }}
{{- if not .Values.secrets.existingSecret }}
{{- $stored := (lookup "v1" "Secret" .Release.Namespace $name).data | default dict }}
apiVersion: v1
kind: Secret
metadata:
  {{- include "egret.metadata" (list .) | nindent 2 }}
  annotations:
    # The volumes outlast an uninstall, and the databases on them know these passwords.
    helm.sh/resource-policy: keep
data:
  {{- range list "admin-password" "metrics-token" "internal-secret" "postgres-password" "redis-password" }}
  {{ . }}: {{ get $stored . | default (randAlphaNum 32 | b64enc) | quote }}
  {{- end }}
{{- end }}
{{- if and .Values.internalTls.enabled (not .Values.internalTls.existingSecret) }}
---
apiVersion: v1
kind: Secret
type: kubernetes.io/tls
metadata:
  {{- include "egret.metadata" (list . "internal-tls") | nindent 2 }}
data:
  {{- with (lookup "v1" "Secret" .Release.Namespace (printf "%s-internal-tls" $name)).data }}
  {{- toYaml . | nindent 2 }}
  {{- else }}
  {{- $authority := genCA "egret-internal" 3650 }}
  {{- $certificate := genSignedCert "egret" nil (list "egret") 3650 $authority }}
  ca.crt: {{ b64enc $authority.Cert }}
  tls.crt: {{ b64enc $certificate.Cert }}
  tls.key: {{ b64enc $certificate.Key }}
  {{- end }}
{{- end }}
