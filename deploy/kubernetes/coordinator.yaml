# The service. It is apart from the Ray head, so that either can be restarted without the other's pod.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: fairline-coordinator
spec:
  replicas: 1
  strategy: { type: Recreate } # A second server on the same data refuses to start.
  selector:
    matchLabels: { app.kubernetes.io/name: fairline-coordinator }
  template:
    metadata:
      labels:
        app.kubernetes.io/name: fairline-coordinator
        app.kubernetes.io/part-of: fairline
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: coordinator
          image: fairline:0.1.0
          # Ray needs a node beside its driver. With no CPUs, this one gets no workers.
          command:
            [
              fairline, node, --join, "fairline-head-svc:6379", --cpus, "0", "--",
              fairline, serve, --ray, "fairline-head-svc:6379", --data, /var/lib/fairline,
              --listen, "0.0.0.0:50051", --metrics, "0.0.0.0:9090",
              --tls-cert, /etc/fairline/tls/tls.crt, --tls-key, /etc/fairline/tls/tls.key,
              --tokens, /etc/fairline/access/tokens,
            ]
          env:
            - name: RAY_AUTH_TOKEN
              valueFrom: { secretKeyRef: { name: fairline-ray, key: auth_token } }
          ports:
            - { name: grpc, containerPort: 50051 }
            - { name: metrics, containerPort: 9090 }
          startupProbe: # It may have to wait for the head, and then compile.
            httpGet: { path: /healthz, port: metrics }
            periodSeconds: 5
            failureThreshold: 72
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: metrics }
            timeoutSeconds: 5
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { memory: 8Gi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: jobs, mountPath: /var/lib/fairline }
            - { name: tls, mountPath: /etc/fairline/tls, readOnly: true }
            - { name: access, mountPath: /etc/fairline/access, readOnly: true }
            - { name: object-store, mountPath: /dev/shm }
      volumes:
        - name: jobs
          persistentVolumeClaim: { claimName: fairline-jobs }
        - name: tls
          secret: { secretName: fairline-tls, defaultMode: 288 } # 0440
        - name: access
          secret: { secretName: fairline-tokens, defaultMode: 288 }
        - name: object-store
          emptyDir: { medium: Memory, sizeLimit: 256Mi }
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: fairline-jobs
spec:
  accessModes: [ReadWriteOnce] # SQLite needs a block device, not a network file system.
  resources:
    requests: { storage: 10Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: fairline
spec:
  selector: { app.kubernetes.io/name: fairline-coordinator }
  ports:
    - { name: grpc, port: 50051, targetPort: grpc }
---
# Apart, so that exposing the service does not expose the metrics, which need no token.
apiVersion: v1
kind: Service
metadata:
  name: fairline-metrics
spec:
  selector: { app.kubernetes.io/name: fairline-coordinator }
  ports:
    - { name: metrics, port: 9090, targetPort: metrics }
