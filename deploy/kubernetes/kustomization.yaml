# Needs the secret ttn-credentials: see docs/cluster.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - data.yaml
  - coordinator.yaml
  - workers.yaml
images:
  # Where you pushed the image of docker/Dockerfile. Give each build a tag of its own, so that all members run the same one.
  - name: ttn
    newName: registry.example.com/ttn
    newTag: 0.2.0
