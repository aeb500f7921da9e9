package pseudonym

import (
	"crypto/aes"
	"crypto/cipher"
	cryptorand "crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/egoncheck/egoncheck/internal/contract/catalog"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/xml/madeup"
	"github.com/egoncheck/egoncheck/internal/xml/schemamodel"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// key makes stand-ins. Each depends on the key and the value alone, so equal values get equal ones wherever they stand.
// All goroutines may share one.
type key struct {
	secret string
	block  cipher.Block
}

func newKey() key {
	k := key{secret: cryptorand.Text()}
	seed := k.digest("cipher")
	// Any 32 bytes are a key.
	k.block, _ = aes.NewCipher(seed[:])
	return k
}

func (k key) digest(parts ...string) [sha256.Size]byte {
	text := append(make([]byte, 0, 128), k.secret...)
	for _, part := range parts {
		text = append(append(text, part...), 0)
	}
	return sha256.Sum256(text)
}

func (k key) random(parts ...string) *rand.Rand {
	seed := k.digest(parts...)
	return rand.New(rand.NewPCG(binary.BigEndian.Uint64(seed[:]), binary.BigEndian.Uint64(seed[8:])))
}

// standIn returns a value that its type accepts if and only if it accepts the original, as far as one can be found.
func (k key) standIn(value string, simple *schemamodel.SimpleType) string {
	switch {
	case simple.Builtin == "list":
		words := strings.Fields(value)
		for i, word := range words {
			words[i] = k.standIn(word, simple.Item)
		}
		return strings.Join(words, " ")
	case catalog.PlainSubject(value) != value:
		// Both spellings of an SPUU have to remain one subject.
		return k.standIn(catalog.PlainSubject(value), simple) + catalog.SPUUSuffix
	case slices.Contains(simple.Enumeration, value):
		return k.among(simple.Enumeration, value)
	case simple.Builtin == "boolean" && madeup.Fits(simple, value):
		return k.among([]string{"false", "true"}, strconv.FormatBool(value == "true" || value == "1"))
	case simple.Builtin == "base64Binary" && madeup.Fits(simple, value):
		return k.binary(value)
	}
	const attempts = 60
	isValid, candidate := madeup.Fits(simple, value), value
	for attempt := range attempts {
		// Digits are walked through one permutation, so that two numbers of one type never meet in one stand-in.
		if !isDigits(value) {
			candidate = value
		}
		if candidate = k.candidate(candidate, attempt); madeup.Fits(simple, candidate) == isValid {
			return candidate
		}
	}
	if isValid {
		return madeup.Any(simple, k.random("any", value))
	}
	return candidate
}

func (k key) among(choices []string, value string) string {
	turn := k.random(append([]string{"among"}, choices...)...).IntN(len(choices))
	return choices[(slices.Index(choices, value)+turn)%len(choices)]
}

func (k key) binary(value string) string {
	// A longer one is a file, whose size need not show.
	const longest = 256
	original, _ := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(value), ""))
	data := make([]byte, min(len(original), longest))
	// Reading from the generator cannot fail.
	_, _ = rand.NewChaCha8(k.digest("binary", string(original))).Read(data)
	return base64.StdEncoding.EncodeToString(data)
}

func (k key) candidate(value string, attempt int) string {
	if isDigits(value) {
		return k.number(value)
	}
	random := k.random(value, strconv.Itoa(attempt))
	day, isDated := xstime.DayOf(value)
	switch isWords := strings.ContainsFunc(value, unicode.IsLetter) && (strings.Contains(value, " ") || !strings.ContainsAny(value, digits)); {
	case isDated && attempt == 0:
		return k.day(day) + timeLike(value[len(day):], random)
	case isWords && attempt == 0:
		// Not even the length of a name shows.
		return word(10, random)
	case isWords && attempt == 1:
		return word(utf8.RuneCountInString(value), random)
	}
	return sameShape(value, random)
}

const digits = "0123456789"

func isDigits(text string) bool {
	return text != "" && len(text) <= 40 && strings.Trim(text, digits) == ""
}

// number keeps the length, whether it starts with a zero, and whether it is an IČO with a right check digit.
func (k key) number(value string) string {
	// An IČO may lack its leading zeros. Among shorter numbers too few would be left to choose from.
	const shortest, whole = 4, 8
	isIco := func(number string) bool {
		return len(number) >= shortest && len(number) <= whole && madeup.IsIco(strings.Repeat("0", whole-len(number))+number)
	}
	if !isIco(value) {
		standIn := k.shuffle(value, len(value))
		for isIco(standIn) {
			standIn = k.shuffle(standIn, len(value))
		}
		return standIn
	}
	// Each start has one check digit, so two IČOs never meet in one stand-in.
	start, check := k.shuffle(value[:len(value)-1], len(value)), 0
	for !isIco(start + digits[check:check+1]) {
		check++
	}
	return start + digits[check:check+1]
}

// shuffle is permute that keeps whether the digits start with a zero.
func (k key) shuffle(value string, family int) string {
	if value[0] == '0' {
		return "0" + k.permute(value[1:], family)
	}
	standIn := k.permute(value, family)
	for standIn[0] == '0' {
		standIn = k.permute(standIn, family)
	}
	return standIn
}

// permute maps the strings of digits of one length onto themselves, one to one, in another way for each family. It is a Feistel network.
func (k key) permute(value string, family int) string {
	const rounds = 6
	text, half := []byte(value), len(value)/2
	changed, other := text[half:], text[:half]
	var offsets [2 * aes.BlockSize]byte
	for round := range rounds {
		// A half has up to 20 digits, so one block holds it with the three numbers, at two digits to a byte.
		clear(offsets[:])
		for i, digit := range other {
			offsets[i/2] = offsets[i/2]<<4 | (digit - '0')
		}
		copy(offsets[aes.BlockSize-3:], []byte{byte(round), byte(len(value)), byte(family)})
		if k.block.Encrypt(offsets[:], offsets[:]); len(changed) > aes.BlockSize {
			k.block.Encrypt(offsets[aes.BlockSize:], offsets[:])
		}
		for i := range changed {
			changed[i] = '0' + byte((int(changed[i]-'0')+int(offsets[i]))%10)
		}
		changed, other = other, changed
	}
	return string(text)
}

// day maps the days from 1900 to 2029 onto themselves. The dates that programs write for none stay.
func (k key) day(value string) string {
	const span, day = 47_482, 24 * time.Hour
	first := time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC)
	if isNoDate(value) {
		return value
	}
	date, _ := time.Parse(time.DateOnly, value)
	number := (int((date.Unix()-first.Unix())/int64(day.Seconds()))%span + span) % span
	for isMoved := false; !isMoved || number >= span; isMoved = true {
		number, _ = strconv.Atoi(k.permute(fmt.Sprintf("%05d", number), 0))
	}
	return first.Add(time.Duration(number) * day).Format(time.DateOnly)
}

func isNoDate(value string) bool {
	return strings.HasPrefix(value, "0001-01-01") || strings.HasPrefix(value, "9999-12-31")
}

var timeOfDay = lazy.Pattern(`^(?:([T ])\d\d:\d\d:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?$`)

// timeLike replaces what follows a date, apart from its offset.
func timeLike(rest string, random *rand.Rand) string {
	parts := timeOfDay().FindStringSubmatch(rest)
	if parts == nil {
		return sameShape(rest, random)
	} else if parts[1] == "" {
		return rest
	}
	clock := time.Time{}.Add(time.Duration(random.Int64N(int64(24 * time.Hour)))).Format(time.TimeOnly)
	return parts[1] + clock + sameShape(parts[2], random) + parts[3]
}

// word makes up a word that can be read aloud, and that nobody would take for a real name.
func word(length int, random *rand.Rand) string {
	letters := make([]byte, length)
	for i := range letters {
		alphabet := []string{"bdfgklmnprstvz", "aeiou"}[i%2]
		letters[i] = alphabet[random.IntN(len(alphabet))]
	}
	return "Q" + string(letters[1:])
}

// sameShape replaces each letter by a letter and each digit by a digit. It has no x, which loggers write for a hidden value.
func sameShape(value string, random *rand.Rand) string {
	lower := "abcdefghijklmnopqrstuvwyz"
	if strings.Trim(strings.ToLower(value), digits+"abcdef-") == "" {
		lower = "abcdef"
	}
	return strings.Map(func(char rune) rune {
		switch {
		case unicode.IsDigit(char):
			return '0' + random.Int32N(10)
		case unicode.IsUpper(char):
			return unicode.ToUpper(rune(lower[random.IntN(len(lower))]))
		case char >= utf8.RuneSelf || unicode.IsLetter(char):
			return rune(lower[random.IntN(len(lower))])
		}
		return char
	}, value)
}
