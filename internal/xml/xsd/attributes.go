//go:build cgo

package xsd

import "bytes"

// maxAttributes is checked before parsing: libxml2 2.9 compares each attribute of an element with every other,
// so one tag of a few MiB would keep it busy for minutes.
const maxAttributes = 1000

// crowdedTag returns the offset of a tag with too many attributes, or -1.
func crowdedTag(text []byte) int {
	if bytes.Count(text, []byte("=")) <= maxAttributes {
		return -1
	}
	// No attribute value holds a "<", so a tag lies wholly between two of them.
	for start := 0; start < len(text); {
		length := bytes.IndexByte(text[start+1:], '<') + 1
		if length == 0 {
			length = len(text) - start
		}
		tag := text[start : start+length]
		if length > maxAttributes && tag[1] != '!' && tag[1] != '?' && countAttributes(tag) > maxAttributes {
			return start
		}
		start += length
	}
	return -1
}

func countAttributes(tag []byte) (count int) {
	var quote byte
	for _, char := range tag {
		switch {
		case quote != 0 && char == quote:
			quote = 0
		case quote != 0:
		case char == '"' || char == '\'':
			quote, count = char, count+1
		case char == '>':
			return count
		}
	}
	return count
}
