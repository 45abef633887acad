# The older spellings of `resources` and `patches`, which every kubectl reads, Debian 12's included.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
bases:
  - ../../base
patchesStrategicMerge:
  - size.yaml
