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
      # Debian keeps only the source of its newest glibc, which a release has to come with.
      - run: apt-get update -qq && apt-get install -y -qq libc6-dev
      - run: git config --global --add safe.directory "$PWD" && make release VERSION="$GITHUB_REF_NAME" && .ci/releases
      - uses: softprops/action-gh-release@v2
        with: {files: 'dist/*', draft: true}
