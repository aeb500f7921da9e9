// Package translation holds the tests that keep the Czech catalogue whole.
package translation
