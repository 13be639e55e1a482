{{- range include "egret.bundled" . | splitList " " | compact }}
---
{{ include "egret.bundledServer" (dict "root" $ "server" . "port" (eq . "postgres" | ternary 5432 6379)) }}
{{- end }}
