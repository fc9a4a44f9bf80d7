# Ray runs the code that it is sent, so only Fairline's own pods may reach its ports.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: fairline-ray
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/part-of: fairline }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/part-of: fairline }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: fairline-service
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: fairline-coordinator }
  policyTypes: [Ingress]
  ingress:
    - ports:
        - { port: 50051 }
        - { port: 9090 }
