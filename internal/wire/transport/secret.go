package transport

import (
	"slices"
	"strings"
)

// IsSecretHeader reports whether a header's name says that it carries credentials.
func IsSecretHeader(name string) bool {
	name = strings.ToLower(name)
	words := []string{"auth", "cookie", "token", "key", "secret", "pass", "heslo", "session", "signature", "credential"}
	return name != "www-authenticate" && slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
}
