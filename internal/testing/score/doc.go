// Package score holds the tests that measure the suite: defects caught, and false alarms raised.
package score
