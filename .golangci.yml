version: "2"

run:
  tests: true

linters:
  default: standard
  enable: [bodyclose, errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam, usestdlibvars]
  settings:
    errcheck:
      # Nobody is left to tell when the console cannot be written to, and closing what was only read loses nothing.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln, (*os.File).Close, (io.Closer).Close, (io.ReadCloser).Close, (net.Conn).Close, (*github.com/gofrs/flock.Flock).Close]
    gocritic:
      # The first fires on the code that cgo generates, the second on tests that slice their own fixed text.
      disabled-checks: [dupSubExpr, offBy1]
    misspell:
      ignore-rules: [proces] # Czech
    revive:
      enable-default-rules: true
      rules:
        - name: dot-imports
          arguments: [{allowedPackages: [github.com/onsi/gomega, github.com/onsi/ginkgo/v2]}]
    staticcheck:
      dot-import-whitelist: [github.com/onsi/gomega, github.com/onsi/ginkgo/v2]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
