# Needs a Secret "skein" with the key "token". See docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - coordinator.yaml
  - workers
images:
  - name: skein
    newName: skein # the name under which you pushed the image
    newTag: latest
