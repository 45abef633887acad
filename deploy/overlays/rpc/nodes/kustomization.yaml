apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
bases:
  - ../../../base/nodes
nameSuffix: -rpc
commonLabels:
  app.kubernetes.io/component: rpc
patchesStrategicMerge:
  - keyless.yaml
