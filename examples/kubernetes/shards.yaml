# Four shards as an Indexed Job. When it has ended, well or not, apply merge.yaml.
# The secret `apiconform` has the key `header`, such as "Authorization: Bearer ...".
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: apiconform
spec:
  # It holds the reports and the journals of all the pods.
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 1Gi
---
apiVersion: batch/v1
kind: Job
metadata:
  name: apiconform-shards
spec:
  completionMode: Indexed
  # Keep this equal to the number after the slash in --shard.
  completions: 4
  parallelism: 4
  # A shard with findings is not tried again, and does not stop the others.
  backoffLimitPerIndex: 0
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
              # The index counts from 0, shards from 1.
              shard=$((JOB_COMPLETION_INDEX + 1))
              exec apiconform run --wait 60s --shard "$shard/4" --json "shards/$shard.json"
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
