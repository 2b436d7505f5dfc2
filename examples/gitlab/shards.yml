# Every commit, split over four jobs. Add to .gitlab-ci.yml, and set these CI/CD variables:
# CONFORM_IMAGE (the image built from apiconform's Dockerfile), API_URL and API_TOKEN.

api-shard:
  stage: test
  image:
    name: $CONFORM_IMAGE
    entrypoint: [""]
  parallel: 4
  variables:
    APICONFORM_BASE_URL: $API_URL
    APICONFORM_HEADER: "Authorization: Bearer $API_TOKEN"
  script:
    - apiconform run --wait 60s --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --json "shards/$CI_NODE_INDEX.json"
  after_script:
    - apiconform clean
  # The merge job is the gate.
  allow_failure: true
  artifacts:
    when: always
    paths: [shards/]

api-merge:
  stage: test
  image:
    name: $CONFORM_IMAGE
    entrypoint: [""]
  needs: [api-shard]
  script:
    - apiconform report shards/*.json --json out/report.json --junit out/junit.xml --html out/report.html
  artifacts:
    when: always
    paths: [out/]
    reports:
      junit: out/junit.xml
