{{- range $component := include "egret.components" . | splitList " " }}
{{- $pod := list $ $component }}
---
apiVersion: apps/v1
kind: {{ has $component (list "recorder" "hub") | ternary "StatefulSet" "Deployment" }}
metadata:
  {{- include "egret.metadata" (eq $component "all-in-one" | ternary (list $) $pod) | nindent 2 }}
spec:
  {{- if eq $component "all-in-one" }}
  replicas: 1
  # Only one process may write to the volume.
  strategy: {type: Recreate}
  {{- else }}
  {{- if not (and (eq $component "detector") $.Values.detector.autoscaling.enabled) }}
  replicas: {{ (index $.Values $component).replicas }}
  {{- end }}
  # A new pod takes its share of the cameras before the next old one is stopped.
  minReadySeconds: 10
  {{- end }}
  {{- if and (eq $component "detector") $.Values.gpu.enabled }}
  # There may be no spare GPU for a new pod to start on.
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 1}
  {{- end }}
  selector:
    matchLabels:
      {{- include "egret.selector" $pod | nindent 6 }}
  template:
    {{- include "egret.servingPod" $pod | nindent 4 }}
  {{- if eq $component "hub" }}
  serviceName: {{ include "egret.name" $ }}-pods
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        {{- include "egret.claimSpec" (list "ReadWriteOnce" (merge (dict "size" $.Values.persistence.hubSize) $.Values.persistence)) | nindent 8 }}
  {{- end }}
  {{- if eq $component "recorder" }}
  serviceName: {{ include "egret.name" $ }}-pods
  # A recorder that cannot start must not keep the others from starting. Updates still go one by one.
  podManagementPolicy: Parallel
  {{- if not $.Values.persistence.shared }}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        {{- include "egret.claimSpec" (list "ReadWriteOnce" $.Values.persistence) | nindent 8 }}
  {{- end }}
  {{- end }}
{{- if and (include "egret.distributed" $) $.Values.disruptionBudgets.enabled }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "egret.metadata" $pod | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "egret.selector" $pod | nindent 6 }}
{{- end }}
{{- end }}
