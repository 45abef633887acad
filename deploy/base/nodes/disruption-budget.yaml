# Counted downwards, so that it stays right when replicas are added that are not validators yet.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: galata
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: galata
      app.kubernetes.io/component: validator
