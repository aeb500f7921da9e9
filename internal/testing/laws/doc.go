// Package laws tests the five laws of a verdict, as docs/verdicts.md states them, on seeded combinations of defects, dialects and gateways.
package laws
