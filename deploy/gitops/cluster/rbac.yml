# All that the workflow, or egret config follow, needs in Egret's namespace.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: egret-config
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: egret-config
rules:
  # Kubernetes cannot limit create by name.
  - apiGroups: [""]
    resources: [configmaps, secrets]
    verbs: [create]
  - apiGroups: [""]
    resources: [configmaps, secrets]
    resourceNames: [egret-config]
    verbs: [get, update]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: egret-config
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: egret-config
subjects:
  - kind: ServiceAccount
    name: egret-config
