# The Ray head and the workers. KubeRay adds the start commands, the probes, the token and the autoscaler.
# Ray's network settings are in the image.
apiVersion: ray.io/v1
kind: RayCluster
metadata:
  name: fairline
spec:
  rayVersion: 2.61.0
  authOptions:
    mode: token
    secretName: fairline-ray
  enableInTreeAutoscaling: true
  autoscalerOptions:
    version: v2
    idleTimeoutSeconds: 120
    securityContext: &container-security
      allowPrivilegeEscalation: false
      capabilities: { drop: [ALL] }
  headGroupSpec:
    rayStartParams:
      node-ip-address: $POD_IP
      num-cpus: "0"
      num-gpus: "0"
      object-store-memory: "209715200"
    template:
      metadata:
        labels: &labels
          app.kubernetes.io/part-of: fairline
      spec:
        securityContext: &pod-security
          runAsNonRoot: true
          runAsUser: 10001
          runAsGroup: 10001
          fsGroup: 10001
          seccompProfile: { type: RuntimeDefault }
        containers:
          - name: ray-head
            image: fairline:0.1.0
            env: &environment
              - name: POD_IP
                valueFrom: { fieldRef: { fieldPath: status.podIP } }
            ports:
              - { name: gcs-server, containerPort: 6379 }
            resources:
              requests: { cpu: 500m, memory: 2Gi }
              limits: { memory: 4Gi }
            securityContext: *container-security
  workerGroupSpecs:
    - groupName: workers
      replicas: 0
      minReplicas: 0
      maxReplicas: 8
      rayStartParams:
        node-ip-address: $POD_IP
        num-cpus: "2"
        num-gpus: "0"
        object-store-memory: "209715200"
      template:
        metadata:
          labels: *labels
        spec:
          automountServiceAccountToken: false
          securityContext: *pod-security
          containers:
            - name: ray-worker
              image: fairline:0.1.0
              env: *environment
              resources:
                requests: { cpu: "2", memory: 4Gi }
                limits: { cpu: "2", memory: 4Gi }
              securityContext: *container-security
