# The nodes, without their network. `galata init` writes a kustomization on top of this one that adds the ConfigMap
# galata-network and the Secrets galata-keys, galata-tls and galata-database. See docs/manual/consortium.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
bases:
  - nodes
resources:
  - headless-service.yaml
