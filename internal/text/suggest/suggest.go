// Package suggest finds the word that someone probably meant.
package suggest

import (
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/egoncheck/egoncheck/internal/text/say"
)

// longestWord keeps the quadratic comparison away from text that is no name.
const longestWord = 200

// Closest returns the candidate that is nearest to word, or "" if none is near.
func Closest(word string, candidates []string) string {
	if len(word) > longestWord {
		return ""
	}
	best, bestDistance := "", min(max(len(word)/3, 1), 4)+1
	for _, candidate := range candidates {
		if distance := distance(strings.ToLower(word), strings.ToLower(candidate)); distance < bestDistance {
			best, bestDistance = candidate, distance
		}
	}
	return best
}

// distance counts the edits between two words. Two swapped neighbours count as one edit.
func distance(a, b string) int {
	for i := 0; len(a) == len(b) && i+1 < len(a); i++ {
		if a[i] != a[i+1] && a[:i]+string(a[i+1])+string(a[i])+a[i+2:] == b {
			return 1
		}
	}
	return levenshtein.ComputeDistance(a, b)
}

// Hint returns advice to end a message with: the nearest candidate, or all the candidates if there are few.
func Hint(word string, candidates []string) say.Phrase {
	const mostToList = 30
	if closest := Closest(word, candidates); closest != "" || len(candidates) == 0 || len(candidates) > mostToList {
		return Meant(closest)
	}
	return say.Phrase{}.Advise("use one of %s", strings.Join(candidates, ", "))
}

// Meant is Hint for the one word that was probably meant, which may be none.
func Meant(word string) say.Phrase {
	if word == "" {
		return say.Phrase{}
	}
	return say.Phrase{}.Advise("did you mean %s?", word)
}
