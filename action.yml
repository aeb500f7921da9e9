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
        go-version-file: ${{ github.action_path }}/go.mod
        cache: false
    - shell: bash
      env:
        ENDPOINT: ${{ inputs.endpoint }}
        CONFIG: ${{ inputs.config }}
        CERT: ${{ inputs.cert }}
        EGONCHECK_CERT_PASSWORD: ${{ inputs.cert-password }}
        OUT: ${{ inputs.out }}
      run: |
        scratch=$(mktemp -d)
        trap 'rm -rf "$scratch"' EXIT
        (cd "$GITHUB_ACTION_PATH" && scripts/static "linux_$(go env GOARCH)" build -o "$scratch/egoncheck" ./tools/egoncheck)
        printf %s "$CERT" >"$scratch/client.p12"
        "$scratch/egoncheck" run --endpoint "$ENDPOINT" --out "$OUT" ${CONFIG:+--config "$CONFIG"} ${CERT:+--cert "$scratch/client.p12"}
