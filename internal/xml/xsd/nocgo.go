//go:build !cgo

package xsd

// Without cgo this package cannot be built. The compiler prints this text as its one error, in place of a list of undefined names.
const _ int = "egoncheck needs cgo and libxml2: install a C compiler, pkg-config and libxml2's headers, and set CGO_ENABLED=1"
