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
              value: jdbc:postgresql://postgres.example.org/$(POD_NAME)?sslmode=verify-full&sslrootcert=/etc/galata/database/ca.pem
          volumeMounts:
            - { name: database-authority, mountPath: /etc/galata/database, readOnly: true }
      volumes:
        # Who signed the server's certificate: kubectl create configmap galata-database-authority --from-file ca.pem=FILE
        - name: database-authority
          configMap: { name: galata-database-authority }
        - { name: database-login, $patch: delete }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 50Gi }
