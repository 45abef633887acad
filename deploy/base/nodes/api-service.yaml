# For clients: ready nodes only. A client stays with one node, where its filters and pending nonces are.
apiVersion: v1
kind: Service
metadata:
  name: galata-api
spec:
  sessionAffinity: ClientIP
  selector:
    app.kubernetes.io/name: galata
    app.kubernetes.io/component: validator
  ports:
    - { name: rpc, port: 8545 }
