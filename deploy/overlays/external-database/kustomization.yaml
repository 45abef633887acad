# The validators, with a Postgres elsewhere in place of their sidecars.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
bases:
  - ../4-validators
patchesStrategicMerge:
  - database.yaml
