name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          # The last becomes python3, and runs the tests. The other builds the compiled wheel.
          python-version: |
            3.13
            3.11
      # The real graphs are not in the repository, so the tests that read them are skipped.
      - run: .ci/run
