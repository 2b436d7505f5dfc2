# The gate: it deletes what a killed shard left, and merges the reports into out/ on the volume.
apiVersion: batch/v1
kind: Job
metadata:
  name: apiconform-merge
spec:
  backoffLimit: 0
  template:
    spec:
      restartPolicy: Never
      # Time to clean up after SIGTERM.
      terminationGracePeriodSeconds: 120
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
      containers:
        - name: apiconform
          # The image built from apiconform's Dockerfile.
          image: apiconform:local
          command: [sh, -ec]
          args:
            - |
              # A report of this run must not stand in for a missing one of the next.
              trap 'rm -rf shards' EXIT
              apiconform clean || echo "Records may be left on the service."
              apiconform report shards/*.json --json out/report.json --junit out/junit.xml --html out/report.html
          env:
            - name: APICONFORM_BASE_URL
              value: http://api:8080
            - name: APICONFORM_HEADER
              valueFrom:
                secretKeyRef: {name: apiconform, key: header}
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: apiconform}
