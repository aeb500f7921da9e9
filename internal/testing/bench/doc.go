// Package bench holds the benchmarks that measure the built command beside xmllint. make bench runs them.
package bench
