{{- if and (not .Values.persistence.existingClaim) (or (not (include "egret.distributed" .)) .Values.persistence.shared) }}
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  {{- include "egret.metadata" (list . "data") | nindent 2 }}
  annotations:
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Delete=false,Prune=false
spec:
  {{- include "egret.claimSpec" (list (.Values.persistence.shared | ternary "ReadWriteMany" "ReadWriteOnce") .Values.persistence) | nindent 2 }}
{{- end }}
