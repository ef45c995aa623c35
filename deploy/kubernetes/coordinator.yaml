# Headless: the name that workers join must resolve to the coordinator's own address.
apiVersion: v1
kind: Service
metadata:
  name: ttn-coordinator
  labels: {app.kubernetes.io/name: ttn, app.kubernetes.io/component: coordinator}
  annotations: # A scraper also needs the token and the certificate: see monitor.yaml.
    prometheus.io/scrape: "true"
    prometheus.io/scheme: https
    prometheus.io/port: "7411"
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: ttn, app.kubernetes.io/component: coordinator}
  ports:
    - {name: cluster, port: 7410}
    - {name: https, port: 7411}
---
# A StatefulSet, because two coordinators must never use one data folder at once.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: ttn-coordinator
spec:
  serviceName: ttn-coordinator
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: ttn, app.kubernetes.io/component: coordinator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ttn, app.kubernetes.io/component: coordinator}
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
        - name: coordinator
          image: ttn
          args:
            - coordinator
            - --http=0.0.0.0:7411
            - --listen=0.0.0.0:7410
            - --advertise=$(POD_IP)
            - --data=/data
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - {name: TTN_CREDENTIALS, value: /credentials}
            - {name: TTN_COORDINATOR, value: "https://localhost:7411"}
          ports:
            - {name: cluster, containerPort: 7410}
            - {name: https, containerPort: 7411}
          readinessProbe:
            exec:
              command: [ttn, health]
            periodSeconds: 15
            timeoutSeconds: 10
          resources:
            requests: {cpu: "1", memory: 2Gi}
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
