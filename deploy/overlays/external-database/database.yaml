apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: galata
spec:
  template:
    spec:
      initContainers: null
      containers:
        - name: galata
          env:
            - name: POD_NAME
            # Put your server here. Each pod has a database of its own name, which the user galata owns.
            # With $(POD_NAME) in the host's name, each has its own server too, and no one failure stops the chain.
            - name: GALATA_DATABASE_URL
              value: jdbc:postgresql://postgres.example.org/$(POD_NAME)?sslmode=require
      volumes:
        - { name: database-login, $patch: delete }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 50Gi }
