# Keep --threads at the CPU request, and the memory limit 1 GiB over --memory, which counts tensors alone.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ttn-worker
spec:
  replicas: 3
  selector:
    matchLabels: {app.kubernetes.io/name: ttn, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ttn, app.kubernetes.io/component: worker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654 # For the credentials. Most shared volumes ignore it: see own-data.yaml.
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: ttn
          args:
            - worker
            - --join=ttn-coordinator:7410
            - --listen=0.0.0.0:7410
            - --advertise=$(POD_IP)
            - --data=/data
            - --threads=4
            - --memory=7G
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: TTN_CREDENTIALS, value: /credentials}
          ports:
            - {name: cluster, containerPort: 7410}
          readinessProbe:
            exec:
              command: [ttn, health, --worker]
            periodSeconds: 15
            timeoutSeconds: 10
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {memory: 8Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: credentials, mountPath: /credentials, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: ttn-data}
        - name: credentials
          secret: {secretName: ttn-credentials, defaultMode: 0440}
        - name: tmp
          emptyDir: {}
