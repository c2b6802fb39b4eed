name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        debian: [bookworm, trixie]
    container: node:22-${{ matrix.debian }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The tests run streams against the released commit.
      - run: git config --global --add safe.directory "*"
      - run: .ci/run
      - run: npx -y deno@2.9.6 task test:jsr
