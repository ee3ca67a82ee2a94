# Each pod solves one job at a time, since all processes of a container that runs out of memory are killed.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: skein-worker
spec:
  replicas: 4
  selector:
    matchLabels: {app.kubernetes.io/name: skein-worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: skein-worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: skein
          args:
            - worker
            - --nats=nats://skein-coordinator:4222
            - --workers=1
            - --metrics=:9464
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
            - {name: metrics, containerPort: 9464}
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
