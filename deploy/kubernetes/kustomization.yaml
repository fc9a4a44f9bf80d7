# kubectl apply --kustomize deploy/kubernetes, once the secrets of docs/cluster.md exist.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: fairline
resources: [ray-cluster.yaml, coordinator.yaml, network-policy.yaml]
images:
  - name: fairline
    newName: fairline # Your registry's name for the image.
    newTag: 0.1.0
