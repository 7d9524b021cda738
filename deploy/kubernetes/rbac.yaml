# The least that a driver, and whoever submits one, needs in its namespace. Executors need nothing.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: frames
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: frames
rules:
  - apiGroups: [""]
    resources: [pods]
    verbs: [create, get, list, watch, delete, deletecollection]
  - apiGroups: [""]
    resources: [secrets]
    verbs: [create, delete]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: frames
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: frames
subjects:
  - kind: ServiceAccount
    name: frames
