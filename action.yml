name: apiconform
description: Check a running REST service against its OpenAPI document, HTTP and your guideline
branding:
  icon: check-circle
  color: green

inputs:
  command:
    description: run, lint, replay or report
    default: run
  base-url:
    description: The service's URL
    default: ""
  spec:
    description: The OpenAPI document, a file or a URL. By default it is looked for at the service.
    default: ""
  config:
    description: The config file. By default apiconform.yaml, if there is one.
    default: ""
  header:
    description: 'Headers for every request, one "Name: value" a line'
    default: ""
  fail-on-leftovers:
    description: Whether a record that the run left or changed fails the step, true or false
    default: ""
  args:
    description: >-
      More arguments. They are split at white space and * matches files; quotes and $ mean nothing.
      Give a value that has a space as an APICONFORM_<FLAG> variable.
    default: ""
  summary:
    description: Whether to write the job summary, true or false
    default: "true"
  working-directory:
    description: The folder to run in
    default: .

runs:
  using: composite
  steps:
    # setup-go changes GOTOOLCHAIN and PATH for the rest of the job.
    - name: Note the job's Go
      shell: bash
      run: |
        echo "GOTOOLCHAIN=${GOTOOLCHAIN-}" > "$RUNNER_TEMP/apiconform-job-env"
        if root=$(GOTOOLCHAIN=local go env GOROOT 2>/dev/null); then
          echo "$root/bin"
        fi > "$RUNNER_TEMP/apiconform-job-path"

    # The newest patch release: go.mod names the first, which lacks the security fixes.
    - uses: actions/setup-go@v6
      with:
        go-version: 1.26.x
        check-latest: true
        cache: false

    - name: Build apiconform
      id: build
      shell: bash
      env:
        SOURCE: ${{ github.action_path }}
        VERSION: ${{ github.action_ref }}
      run: |
        # The job's own Go settings are for another program.
        unset GOOS GOARCH GOROOT
        CGO_ENABLED=0 GOWORK=off go -C "$SOURCE" build -mod=readonly -buildvcs=false -trimpath \
          -ldflags "-s -w -X github.com/apiconform/apiconform/internal/version.stamp=$VERSION" \
          -o "$RUNNER_TEMP/apiconform/" ./cmd/apiconform
        echo "$RUNNER_TEMP/apiconform" >> "$GITHUB_PATH"

    # A step cannot unset a variable for later ones, but Go takes an empty GOTOOLCHAIN for none.
    - name: Give the job its Go back
      if: ${{ always() }}
      shell: bash
      run: |
        if [ -f "$RUNNER_TEMP/apiconform-job-path" ]; then
          cat "$RUNNER_TEMP/apiconform-job-env" >> "$GITHUB_ENV"
          cat "$RUNNER_TEMP/apiconform-job-path" >> "$GITHUB_PATH"
        fi

    - name: Run apiconform
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        APICONFORM_BASE_URL: ${{ inputs.base-url || env.APICONFORM_BASE_URL }}
        APICONFORM_SPEC: ${{ inputs.spec || env.APICONFORM_SPEC }}
        APICONFORM_CONFIG: ${{ inputs.config || env.APICONFORM_CONFIG }}
        APICONFORM_HEADER: ${{ inputs.header || env.APICONFORM_HEADER }}
        APICONFORM_FAIL_ON_LEFTOVERS: ${{ inputs.fail-on-leftovers || env.APICONFORM_FAIL_ON_LEFTOVERS }}
        COMMAND: ${{ inputs.command }}
        ARGS: ${{ inputs.args }}
        SUMMARY: ${{ inputs.summary }}
      run: |
        set -- "$COMMAND"
        if [ "$SUMMARY" = true ]; then
          set -- "$@" --markdown "$GITHUB_STEP_SUMMARY"
        fi
        # With exec, the exit code is the step's, and the signal of a cancelled job starts the clean-up.
        # shellcheck disable=SC2086
        exec apiconform "$@" $ARGS

    # A cancelled step is killed after some seconds, which may be before its clean-up is over.
    - name: Delete what a cancelled run left
      if: ${{ cancelled() && steps.build.outcome == 'success' && (inputs.command == 'run' || inputs.command == 'replay') }}
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        APICONFORM_BASE_URL: ${{ inputs.base-url || env.APICONFORM_BASE_URL }}
        APICONFORM_SPEC: ${{ inputs.spec || env.APICONFORM_SPEC }}
        APICONFORM_CONFIG: ${{ inputs.config || env.APICONFORM_CONFIG }}
        APICONFORM_HEADER: ${{ inputs.header || env.APICONFORM_HEADER }}
      run: exec apiconform clean
