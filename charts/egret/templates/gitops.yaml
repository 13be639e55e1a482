{{- with .Values.gitops }}
{{- if .enabled }}
{{- $pod := list $ "gitops" }}
{{- $configMap := include "egret.configMapName" $ }}
{{- $resources := empty .secretVariables | ternary "[configmaps]" "[configmaps, secrets]" }}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "egret.metadata" $pod | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "egret.metadata" $pod | nindent 2 }}
rules:
  # Kubernetes cannot limit create by name, so the chart makes the Secret.
  - apiGroups: [""]
    resources: [configmaps]
    verbs: [create]
  - apiGroups: [""]
    resources: {{ $resources }}
    resourceNames: [{{ $configMap }}]
    verbs: [get, update]
---
{{ include "egret.roleBinding" $pod }}
{{- if .secretVariables }}
---
# It has no data here, so an upgrade leaves alone what the builder writes.
apiVersion: v1
kind: Secret
metadata:
  {{- include "egret.metadata" (list $ "built") | nindent 2 }}
{{- end }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "egret.metadata" $pod | nindent 2 }}
spec:
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels:
      {{- include "egret.selector" $pod | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "egret.labels" $pod | nindent 8 }}
    spec:
      {{- include "egret.podBasics" (list $ $.Values.podSecurityContext) | nindent 6 }}
      serviceAccountName: {{ include "egret.name" $ }}-gitops
      nodeSelector: {{ toJson $.Values.common.nodeSelector }}
      tolerations: {{ toJson $.Values.common.tolerations }}
      containers:
        - name: gitops
          {{- include "egret.image" (list $ "") | nindent 10 }}
          args:
            - config
            - follow
            - --apply
            - --configmap={{ $configMap }}
            - --namespace={{ $.Release.Namespace }}
            - --interval={{ .intervalSeconds }}
            {{- range $option, $value := dict "branch" .branch "path" .path "secrets" (join "," .secretVariables) }}
            {{- if $value }}
            - {{ printf "--%s=%s" $option $value | quote }}
            {{- end }}
            {{- end }}
          env:
            {{- with .url }}
            - {name: EGRET_GIT_URL, value: {{ quote . }}}
            {{- end }}
            {{- if .sshSecret }}
            - name: GIT_SSH_COMMAND
              value: ssh -i /run/egret/ssh/ssh-privatekey -o IdentitiesOnly=yes -o UserKnownHostsFile=/run/egret/ssh/known_hosts
            {{- end }}
          {{- with .variablesSecret }}
          envFrom:
            - secretRef: {name: {{ quote . }}}
          {{- end }}
          resources: {{ toJson .resources }}
          securityContext: {{ toJson $.Values.securityContext }}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            {{- if .sshSecret }}
            - {name: ssh, mountPath: /run/egret/ssh, readOnly: true}
            {{- end }}
      volumes:
        - {name: tmp, emptyDir: {}}
        {{- with .sshSecret }}
        - {name: ssh, secret: {secretName: {{ quote . }}}}
        {{- end }}
{{- end }}
{{- end }}
