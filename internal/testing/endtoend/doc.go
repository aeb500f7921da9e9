// Package endtoend holds the tests that run go test, ginkgo and the built command as their users do.
package endtoend
