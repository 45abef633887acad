# Gives each pod its name. A node becomes ready by syncing from its peers, so the names must resolve before that.
apiVersion: v1
kind: Service
metadata:
  name: galata
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: galata
  ports:
    - { name: management, port: 8645 }
    - { name: peer, port: 8745 }
    - { name: pub-sub, port: 8845 }
