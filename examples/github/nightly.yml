# Every night on shared staging, marking what is new. Save under .github/workflows/, and pin the action to a commit.
name: API nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: api-nightly

jobs:
  nightly:
    runs-on: ubuntu-latest
    # Longer than --max-time, so that the run has time to clean up.
    timeout-minutes: 45
    env:
      APICONFORM_BASE_URL: ${{ vars.API_URL }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/cache/restore@v5
        with:
          path: out/report.json
          key: api-nightly-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: api-nightly-
      - name: Compare with the last night, if there was one
        run: |
          if [ -f out/report.json ]; then
            mv out/report.json previous.json
            echo APICONFORM_PREVIOUS=previous.json >> "$GITHUB_ENV"
          fi
      - uses: apiconform/apiconform@main
        with:
          header: "Authorization: Bearer ${{ secrets.API_TOKEN }}"
          args: --workers 4 --max-time 30m --json out/report.json --html out/report.html
      - name: Delete whatever is left
        if: ${{ always() }}
        env:
          APICONFORM_HEADER: "Authorization: Bearer ${{ secrets.API_TOKEN }}"
        run: apiconform clean
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() }}
        with:
          path: out/report.json
          key: api-nightly-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: report
          path: out/
          overwrite: true
