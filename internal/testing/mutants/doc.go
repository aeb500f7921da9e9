// Package mutants holds the tests that change the reference endpoint's answers by machine, in one place each,
// and count the changes that the suite notices.
package mutants
