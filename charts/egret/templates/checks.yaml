{{- /* What the schema cannot say well: values that are wrong only together. */ -}}
{{- $v := .Values -}}
{{- $distributed := include "egret.distributed" . -}}
{{- $sources := list -}}
{{- range $key, $set := dict "config.inline" $v.config.inline "config.existingConfigMap" $v.config.existingConfigMap "gitops.enabled" $v.gitops.enabled -}}
  {{- if $set }}{{ $sources = append $sources $key }}{{ end -}}
{{- end -}}
{{- if gt (len $sources) 1 -}}
  {{- fail (printf "%s: the config has one source. Set only one of these." (join ", " $sources)) -}}
{{- end -}}
{{- if and $v.config.files (not $v.config.inline) -}}
  {{- fail "config.files: these go beside config.inline, which is not set." -}}
{{- end -}}
{{- if hasKey $v.config.files $v.config.key -}}
  {{- fail (printf "config.files: %s is the config's own name." $v.config.key) -}}
{{- end -}}
{{- if and $v.gitops.enabled (not (or $v.gitops.url $v.gitops.variablesSecret)) -}}
  {{- fail "gitops.url: name the repository to follow, or put EGRET_GIT_URL in gitops.variablesSecret." -}}
{{- end -}}
{{- if and $v.gitops.enabled (ne $v.config.key "config.yaml") -}}
  {{- fail "config.key: gitops always writes config.yaml." -}}
{{- end -}}
{{- if and $v.ingress.enabled (not $v.ingress.host) -}}
  {{- fail "ingress.host: name the host that Egret is reached at." -}}
{{- end -}}
{{- if and $distributed $v.persistence.existingClaim (not $v.persistence.shared) -}}
  {{- fail "persistence.existingClaim: recorders can use one claim only if persistence.shared is true." -}}
{{- end -}}
{{- with $v.detector.autoscaling -}}
  {{- if gt (int .minReplicas) (int .maxReplicas) -}}
    {{- fail "detector.autoscaling.minReplicas: it is more than maxReplicas." -}}
  {{- end -}}
  {{- if and .enabled (not .metrics) (not (dig "resources" "requests" "cpu" "" $v.detector)) -}}
    {{- fail "detector.resources.requests.cpu: the autoscaler's target is a share of it, so it must be set." -}}
  {{- end -}}
{{- end -}}
{{- range $server := list "postgres" "redis" -}}
  {{- $values := index $v $server -}}
  {{- if regexMatch "^[a-z]+://[^/@]*:[^/]*@|[?&]password=" $values.externalUrl -}}
    {{- fail (printf "%s.externalUrl: it holds a password, which every reader of the pods would see. Use %s.passwordSecret." $server $server) -}}
  {{- end -}}
  {{- if and $values.passwordSecret.name (not $values.externalUrl) -}}
    {{- fail (printf "%s.passwordSecret: it goes with externalUrl. The bundled server's password is in secrets.existingSecret." $server) -}}
  {{- end -}}
{{- end -}}
{{- if not $distributed -}}
  {{- range $key, $set := dict "postgres.externalUrl" $v.postgres.externalUrl "redis.externalUrl" $v.redis.externalUrl "detector.autoscaling.enabled" $v.detector.autoscaling.enabled "internalTls.enabled" $v.internalTls.enabled "persistence.shared" $v.persistence.shared -}}
    {{- if $set }}{{ fail (printf "%s: it has no effect unless mode is distributed." $key) }}{{ end -}}
  {{- end -}}
{{- end -}}
{{- /* Each mode has its own volumes, so an upgrade that forgot the value would seem to have lost all the footage. */ -}}
{{- $other := $distributed | empty | ternary (list "StatefulSet" "-recorder" "distributed") (list "Deployment" "" "all-in-one") -}}
{{- if and .Release.IsUpgrade (lookup "apps/v1" (first $other) .Release.Namespace (print (include "egret.name" .) (index $other 1))) -}}
  {{- fail (printf "mode: this release is %s, and its footage and events would be left behind. To change the mode, uninstall it first." (last $other)) -}}
{{- end -}}
