# The validators, and nodes without a key for clients to call at galata-api-rpc:8545.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
bases:
  - ../4-validators # or ../external-database
  - nodes
