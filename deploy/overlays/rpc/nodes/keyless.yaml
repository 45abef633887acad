apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: galata
spec:
  replicas: 2
  template:
    spec:
      containers:
        - name: galata
          command: [galata, node]
          env:
            - name: POD_NAMESPACE
            - { name: GALATA_KEY, $patch: delete }
            - name: GALATA_RPC_ALLOWED_HOSTS
              value: localhost,galata-api-rpc,galata-api-rpc.$(POD_NAMESPACE),galata-api-rpc.$(POD_NAMESPACE).svc,galata-api-rpc.$(POD_NAMESPACE).svc.cluster.local
          volumeMounts:
            - { mountPath: /etc/galata/node.key, $patch: delete }
      volumes:
        - { name: keys, $patch: delete }
