apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: skein-state
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: skein-coordinator
spec:
  selector: {app.kubernetes.io/name: skein-coordinator}
  ports:
    - {name: nats, port: 4222}
---
# A pod that replaces a lost one runs the same command, which goes on from the checkpoint.
apiVersion: batch/v1
kind: Job
metadata:
  name: skein-coordinator
spec:
  backoffLimit: 1000 # it counts the failures of the whole run, however much is done between them
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      # Bad input, infeasible and unknown would only repeat.
      - action: FailJob
        onExitCodes: {operator: In, values: [2, 3, 4]}
  template:
    metadata:
      labels: {app.kubernetes.io/name: skein-coordinator}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: skein
          args:
            - solve
            - /usr/local/share/doc/skein/examples/board/problem.yaml
            - --regions=4
            - --gap=1%
            - --listen=:4222
            - --workers=0
            - --state=/state/run
            - --output=/state/result.json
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
            - {name: nats, containerPort: 4222}
            - {name: metrics, containerPort: 9464}
          resources:
            requests: {cpu: "1", memory: 1Gi}
          volumeMounts:
            - {name: state, mountPath: /state}
      volumes:
        - name: state
          persistentVolumeClaim: {claimName: skein-state}
