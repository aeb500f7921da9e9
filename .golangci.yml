version: "2"

run:
  tests: true

linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, gocritic, lll, misspell, nolintlint, revive, unconvert, unparam, usestdlibvars]
  settings:
    depguard:
      # A wing imports only those before it. Tests may import any.
      rules:
        text:
          files: ['**/internal/text/**', '!$test']
          deny:
            - &xml {pkg: github.com/egoncheck/egoncheck/internal/xml, desc: see docs/development.md}
            - &wire {pkg: github.com/egoncheck/egoncheck/internal/wire, desc: see docs/development.md}
            - &contract {pkg: github.com/egoncheck/egoncheck/internal/contract, desc: see docs/development.md}
            - &evidence {pkg: github.com/egoncheck/egoncheck/internal/evidence, desc: see docs/development.md}
            - &config {pkg: github.com/egoncheck/egoncheck/internal/config, desc: see docs/development.md}
            - &reference {pkg: github.com/egoncheck/egoncheck/internal/reference, desc: see docs/development.md}
            - &runner {pkg: github.com/egoncheck/egoncheck/internal/runner, desc: see docs/development.md}
            - &stored {pkg: github.com/egoncheck/egoncheck/internal/stored, desc: see docs/development.md}
            - &live {pkg: github.com/egoncheck/egoncheck/internal/live, desc: see docs/development.md}
            - &testing {pkg: github.com/egoncheck/egoncheck/internal/testing, desc: see docs/development.md}
            - &suites {pkg: github.com/egoncheck/egoncheck/suites, desc: see docs/development.md}
        xml:
          files: ['**/internal/xml/**', '!$test']
          deny: [*wire, *contract, *evidence, *config, *reference, *runner, *stored, *live, *testing, *suites]
        wire:
          files: ['**/internal/wire/**', '!$test']
          deny: [*contract, *evidence, *config, *reference, *runner, *stored, *live, *testing, *suites]
        contract:
          files: ['**/internal/contract/**', '!$test']
          deny: [*evidence, *config, *reference, *runner, *stored, *live, *testing, *suites]
        evidence:
          files: ['**/internal/evidence/**', '!$test']
          deny: [*config, *reference, *runner, *stored, *live, *testing, *suites]
        config:
          files: ['**/internal/config/**', '!$test']
          deny: [*reference, *runner, *stored, *live, *testing, *suites]
        reference:
          # If it knew the contract, the suite would only agree with itself.
          files: ['**/internal/reference/**', '!$test']
          deny: [*contract, *evidence, *config, *runner, *stored, *live, *testing, *suites]
        runner:
          files: ['**/internal/runner/**', '!$test']
          deny: [*stored, *live, *testing, *suites]
        stored:
          files: ['**/internal/stored/**', '!$test']
          deny: [*live, *testing, *suites]
        live:
          files: ['**/internal/live/**', '!$test']
          deny: [*testing, *suites]
    errcheck:
      # Nobody is left to tell when the console cannot be written to, and closing what was only read loses nothing.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln, (*os.File).Close, (io.Closer).Close, (io.ReadCloser).Close, (net.Conn).Close, (*crypto/tls.Conn).Close, (*github.com/gofrs/flock.Flock).Close]
    gocritic:
      # The first fires on the code that cgo generates, the second on tests that slice their own fixed text.
      disabled-checks: [dupSubExpr, offBy1]
    lll: {line-length: 140}
    misspell:
      ignore-rules: [proces] # Czech
    revive:
      enable-default-rules: true
      rules:
        - name: dot-imports
          arguments: [{allowedPackages: [github.com/onsi/gomega, github.com/onsi/ginkgo/v2]}]
    staticcheck:
      dot-import-whitelist: [github.com/onsi/gomega, github.com/onsi/ginkgo/v2]
  exclusions:
    rules:
      # A struct tag cannot be broken, and neither can a test's expected text.
      - {linters: [lll], source: 'doc:"'}
      - {linters: [lll], path: _test\.go, source: '["`<]'}

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
