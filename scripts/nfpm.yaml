name: egoncheck
version: ${VERSION}
arch: ${ARCH}
section: devel
license: MIT
maintainer: The egoncheck authors
description: Conformance suite and validator for the SOAP services of the Czech base registers
rpm: {buildhost: egoncheck}
recommends:
  - ca-certificates
contents:
  - {src: dist/stage/egoncheck, dst: /usr/bin/egoncheck}
  - {src: dist/stage/completions/egoncheck.bash, dst: /usr/share/bash-completion/completions/egoncheck}
  - {src: dist/stage/completions/egoncheck.zsh, dst: /usr/share/zsh/vendor-completions/_egoncheck}
  - {src: dist/stage/completions/egoncheck.fish, dst: /usr/share/fish/vendor_completions.d/egoncheck.fish}
  - {src: dist/stage/LICENSE, dst: /usr/share/doc/egoncheck/copyright}
  - {src: dist/stage/LICENSE.libxml2, dst: /usr/share/doc/egoncheck/LICENSE.libxml2}
  - {src: dist/stage/NOTICES.txt, dst: /usr/share/doc/egoncheck/NOTICES.txt}
  - {src: dist/stage/README.cs.md, dst: /usr/share/doc/egoncheck/README.cs.md}
  - {src: dist/stage/README.md, dst: /usr/share/doc/egoncheck/README.md}
  - {src: dist/stage/docs, dst: /usr/share/doc/egoncheck/docs, type: tree}
  - {src: dist/stage/examples, dst: /usr/share/doc/egoncheck/examples, type: tree}
