# One set of nodes. The validators are one, and the RPC nodes another.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - statefulset.yaml
  - api-service.yaml
  - disruption-budget.yaml
  - network-policy.yaml
