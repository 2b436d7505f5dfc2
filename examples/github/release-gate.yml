# Before a release: no warning, enough coverage, and no break with the last release's spec.
# Save under .github/workflows/, pin the action to a commit, and let the job that publishes need this one.
name: API release gate

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - name: Take the spec of the last release, if there was one
        run: |
          if released=$(git describe --tags --match 'v*' --abbrev=0 HEAD^); then
            git show "$released:openapi.yaml" > released.yaml
            echo APICONFORM_AGAINST=released.yaml >> "$GITHUB_ENV"
          fi
      - uses: apiconform/apiconform@main
        with:
          base-url: ${{ vars.API_URL }}
          spec: openapi.yaml
          header: "Authorization: Bearer ${{ secrets.API_TOKEN }}"
          args: --wait 60s --fail-on warn --min-coverage 95 --json out/report.json --html out/report.html
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: report
          path: out/
          overwrite: true
