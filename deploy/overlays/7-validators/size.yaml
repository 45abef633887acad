apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: galata
spec:
  replicas: 7
  template:
    spec:
      containers:
        - name: galata
          env:
            - name: GALATA_PEER_URLS
              value: galata-0.galata:8745,galata-1.galata:8745,galata-2.galata:8745,galata-3.galata:8745,galata-4.galata:8745,galata-5.galata:8745,galata-6.galata:8745
---
# As many as the validators can lose and keep their quorum.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: galata
spec:
  maxUnavailable: 2
