# For the Prometheus Operator. It is not in the kustomization, since it needs the operator's resource definitions.
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: ttn
  labels: {app.kubernetes.io/name: ttn}
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: ttn, app.kubernetes.io/component: coordinator}
  endpoints:
    - port: https
      scheme: https
      path: /metrics
      authorization:
        credentials: {name: ttn-credentials, key: token}
      tlsConfig:
        serverName: localhost # Every certificate of `ttn credentials` has this name.
        ca:
          secret: {name: ttn-credentials, key: certificate.pem}
