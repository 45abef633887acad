apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: galata
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: galata
      app.kubernetes.io/component: validator
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            # An expression, which an overlay's commonLabels leave alone: RPC nodes and validators are all peers.
            matchExpressions:
              - { key: app.kubernetes.io/name, operator: In, values: [galata] }
      ports:
        - port: peer
        - port: pub-sub
    - from:
        - namespaceSelector:
            matchLabels:
              galata.io/rpc: allowed
      ports:
        - port: rpc
    - from:
        - namespaceSelector:
            matchLabels:
              galata.io/management: allowed
      ports:
        - port: management
