apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: galata
spec:
  serviceName: galata
  # No node can make a block alone, so none waits for another to start.
  podManagementPolicy: Parallel
  # A rolling update lets each node rejoin consensus before it stops the next.
  minReadySeconds: 10
  selector:
    matchLabels:
      app.kubernetes.io/name: galata
      app.kubernetes.io/component: validator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: galata
        app.kubernetes.io/component: validator
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8645"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 120
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      affinity:
        podAntiAffinity:
          # Preferred, so that a small cluster can run it. Make the first required where there are machines enough.
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels:
                    app.kubernetes.io/name: galata
                    app.kubernetes.io/component: validator
            - weight: 50
              podAffinityTerm:
                topologyKey: topology.kubernetes.io/zone
                labelSelector:
                  matchLabels:
                    app.kubernetes.io/name: galata
                    app.kubernetes.io/component: validator
      initContainers:
        # A sidecar: it is up before the node starts, and stops after the node has.
        - name: postgres
          image: postgres:17
          restartPolicy: Always
          command:
            - sh
            - -ec
            - |
              if [ ! -d "$PGDATA" ]; then
                rm -rf "$PGDATA.new"
                initdb --pgdata "$PGDATA.new" --username galata --pwfile /etc/database/password \
                  --auth scram-sha-256 --encoding UTF8 --locale C --data-checksums
                mv "$PGDATA.new" "$PGDATA"
              fi
              chmod 700 "$PGDATA"
              exec postgres -c listen_addresses=127.0.0.1 -c unix_socket_directories=
          env:
            - name: PGDATA
              value: /var/lib/database/postgres
          startupProbe:
            exec:
              command: [pg_isready, --host, 127.0.0.1, --username, galata, --dbname, postgres]
            periodSeconds: 2
            failureThreshold: 900
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 1Gi }
          securityContext:
            runAsUser: 999 # The image's postgres user.
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: database, mountPath: /var/lib/database }
            - { name: database-login, mountPath: /etc/database, readOnly: true }
      containers:
        - name: galata
          image: galata:0.2.0
          command:
            - sh
            - -ec
            - |
              # A replica that has no key in the Secret makes its own, and keeps it on its volume.
              if [ ! -f "$GALATA_KEY" ]; then
                GALATA_KEY=$GALATA_DATA/node.key
                [ -f "$GALATA_KEY" ] || galata key new "$GALATA_KEY" >/dev/null
              fi
              exec galata node
          env:
            # A patch moves its variables to the front, so one that uses POD_NAME must name it first.
            - name: POD_NAME
              valueFrom:
                fieldRef: { fieldPath: metadata.name }
            - name: POD_NAMESPACE
              valueFrom:
                fieldRef: { fieldPath: metadata.namespace }
            - { name: JAVA_OPTS, value: "-XX:MaxRAMPercentage=50" }
            - { name: GALATA_LOG_FORMAT, value: json }
            - { name: GALATA_GENESIS, value: /etc/galata/network/genesis.json }
            - { name: GALATA_DATA, value: /var/lib/galata }
            - { name: GALATA_KEY, value: /etc/galata/node.key }
            - { name: GALATA_DATABASE_URL, value: "jdbc:postgresql://127.0.0.1/postgres" }
            - { name: GALATA_DATABASE_USER, value: galata }
            - name: GALATA_DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: { name: galata-database, key: password }
            - { name: GALATA_RPC_HOST, value: 0.0.0.0 }
            - name: GALATA_RPC_ALLOWED_HOSTS
              value: localhost,galata-api,galata-api.$(POD_NAMESPACE),galata-api.$(POD_NAMESPACE).svc,galata-api.$(POD_NAMESPACE).svc.cluster.local
            # Behind a mesh's sidecar every caller comes from loopback. `galata vote` in the pod finds the node's token.
            - { name: GALATA_RPC_TRUST_LOOPBACK, value: "false" }
            - { name: GALATA_MANAGEMENT_HOST, value: 0.0.0.0 }
            # Names without a dot, and those that end in .svc or .cluster.local, pass anyway.
            - name: GALATA_MANAGEMENT_ALLOWED_HOSTS
              value: galata.$(POD_NAMESPACE),$(POD_NAME).galata.$(POD_NAMESPACE)
            - { name: GALATA_PEER_HOST, value: 0.0.0.0 }
            - { name: GALATA_PEER_ADVERTISED_HOST, value: "$(POD_NAME).galata" }
            - name: GALATA_PEER_URLS
              value: galata-0.galata:8745,galata-1.galata:8745,galata-2.galata:8745,galata-3.galata:8745
            - { name: GALATA_PEER_TLS_CERTIFICATE, value: /etc/galata/tls/tls.crt }
            - { name: GALATA_PEER_TLS_KEY, value: /etc/galata/tls/tls.key }
            - { name: GALATA_PEER_TLS_AUTHORITY, value: /etc/galata/network/ca.pem }
          ports:
            - { name: rpc, containerPort: 8545 }
            - { name: management, containerPort: 8645 }
            - { name: peer, containerPort: 8745 }
            - { name: pub-sub, containerPort: 8845 }
          # Up to six hours, as a node that has lost its state folder rebuilds it before it serves.
          startupProbe:
            httpGet: { path: /alive, port: management }
            periodSeconds: 3
            timeoutSeconds: 3
            failureThreshold: 7200
          livenessProbe:
            httpGet: { path: /alive, port: management }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /ready, port: management }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: { cpu: "1", memory: 2Gi }
            limits: { memory: 2Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: data, mountPath: /var/lib/galata }
            - { name: tmp, mountPath: /tmp }
            - { name: network, mountPath: /etc/galata/network, readOnly: true }
            - { name: tls, mountPath: /etc/galata/tls, readOnly: true }
            # Replicas share one template, and so one Secret. The container is shown only its own entry.
            - { name: keys, mountPath: /etc/galata/node.key, subPathExpr: "$(POD_NAME).key", readOnly: true }
      volumes:
        - name: tmp
          emptyDir: { sizeLimit: 512Mi }
        - name: network
          configMap: { name: galata-network }
        - name: tls
          secret: { secretName: galata-tls, defaultMode: 288 } # 0440
        - name: keys
          secret: { secretName: galata-keys, defaultMode: 288 }
        - name: database-login
          secret: { secretName: galata-database, defaultMode: 288 }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 50Gi }
    - metadata:
        name: database
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 50Gi }
