apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: skein-service-state
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 10Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: skein
spec:
  selector: {app.kubernetes.io/name: skein-service}
  ports:
    - {name: http, port: 8480}
---
# The workers look for their broker under this name.
apiVersion: v1
kind: Service
metadata:
  name: skein-coordinator
spec:
  selector: {app.kubernetes.io/name: skein-service}
  ports:
    - {name: nats, port: 4222}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: skein-service
spec:
  # One process has the state folder at a time. The next goes on with the runs that it finds there.
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: skein-service}
  template:
    metadata:
      labels: {app.kubernetes.io/name: skein-service}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: service
          image: skein
          args:
            - serve
            - --listen=0.0.0.0:8480
            - --broker-listen=:4222
            - --workers=1 # so that small problems are answered here, without sending their network
            - --state=/state/service
            - --log-json
          env:
            - name: SKEIN_TOKEN
              valueFrom:
                secretKeyRef: {name: skein, key: token}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          ports:
            - {name: http, containerPort: 8480}
            - {name: nats, containerPort: 4222}
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "2", memory: 2Gi}
          volumeMounts:
            - {name: state, mountPath: /state}
            - {name: temporary, mountPath: /tmp}
      volumes:
        - name: state
          persistentVolumeClaim: {claimName: skein-service-state}
        - name: temporary
          emptyDir: {}
