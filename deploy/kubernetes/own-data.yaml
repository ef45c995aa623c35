# Gives the data volume to the user that ttn runs as. Most ReadWriteMany volumes belong to root whatever fsGroup says.
# It needs root, so it is applied apart, once: kubectl apply --filename deploy/kubernetes/own-data.yaml
apiVersion: batch/v1
kind: Job
metadata:
  name: ttn-own-data
spec:
  backoffLimit: 2
  ttlSecondsAfterFinished: 600
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      containers:
        - name: chown
          image: busybox:1.37
          command: [chown, "1654:1654", /data]
          securityContext:
            runAsUser: 0
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
              add: [CHOWN]
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: ttn-data}
