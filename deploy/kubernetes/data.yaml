# Jobs, results and checkpoints. Every member mounts it, so it needs a storage class with ReadWriteMany.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: ttn-data
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 100Gi
