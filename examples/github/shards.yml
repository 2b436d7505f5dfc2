# Every commit, split over four jobs. Save under .github/workflows/, and pin the action to a commit.
name: API conformance

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v6
      # Start the service here, unless it is deployed already.
      - uses: apiconform/apiconform@main
        # The merge job is the gate.
        continue-on-error: true
        with:
          base-url: ${{ vars.API_URL }}
          header: "Authorization: Bearer ${{ secrets.API_TOKEN }}"
          summary: "false"
          args: >-
            --wait 60s
            --shard ${{ matrix.shard }}/${{ strategy.job-total }}
            --json shards/${{ matrix.shard }}.json
      - uses: actions/upload-artifact@v7
        with:
          name: shard-${{ matrix.shard }}
          path: shards/
          overwrite: true

  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          merge-multiple: true
          path: shards/
      - uses: apiconform/apiconform@main
        with:
          command: report
          args: shards/*.json --json out/report.json --junit out/junit.xml --html out/report.html
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: report
          path: out/
          overwrite: true
