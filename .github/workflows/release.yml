name: release
on:
  push:
    tags: ['v*']
permissions:
  contents: write
jobs:
  release:
    runs-on: ubuntu-latest
    container: golang:1.26-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD" && make dist VERSION="$GITHUB_REF_NAME" && .ci/releases
      - uses: softprops/action-gh-release@v2
        with: {files: 'dist/*', draft: true}
