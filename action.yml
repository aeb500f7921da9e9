name: egoncheck
description: Fails the job unless a SOAP endpoint of the Czech base registers conforms
inputs:
  endpoint:
    description: Base URL of the services
    required: true
  config:
    description: Configuration file
  cert:
    description: Client certificate, as a PKCS#12 file in base64
  cert-password:
    description: Its password
  out:
    description: Folder for the reports
    default: egoncheck-report
runs:
  using: composite
  steps:
    - uses: actions/setup-go@v5
      with:
        # go.mod names the oldest Go that will do, which lacks the later security fixes.
        go-version: 1.26.x
        check-latest: true
        cache: false
    - shell: bash
      env:
        ACTION_REF: ${{ github.action_ref }}
      # Without a ref the Action is in a checkout, and make asks git for the version.
      # The job's own variables of these names are about its own build.
      run: env -u VERSION -u DESTDIR -u GOOS -u GOARCH make -C "$GITHUB_ACTION_PATH" install PREFIX="$RUNNER_TEMP/egoncheck" ${ACTION_REF:+VERSION="$ACTION_REF"}
    - shell: bash
      env:
        ENDPOINT: ${{ inputs.endpoint }}
        CONFIG: ${{ inputs.config }}
        CERT: ${{ inputs.cert }}
        EGONCHECK_CERT_PASSWORD: ${{ inputs.cert-password }}
        OUT: ${{ inputs.out }}
      run: |
        if [ -n "$CERT" ]; then
          EGONCHECK_CERT=$(mktemp)
          export EGONCHECK_CERT
          trap 'rm -f "$EGONCHECK_CERT"' EXIT
          printf %s "$CERT" >"$EGONCHECK_CERT"
        fi
        PATH="$RUNNER_TEMP/egoncheck/bin:$PATH" egoncheck run --endpoint "$ENDPOINT" --out "$OUT" ${CONFIG:+--config "$CONFIG"}
