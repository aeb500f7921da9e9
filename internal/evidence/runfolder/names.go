package runfolder

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/egoncheck/egoncheck/internal/text/lazy"
)

// Stem returns the path under which the numbered exchange of a case is saved.
func Stem(caseID string, number int) string {
	steps := strings.Split(caseID, "/")
	for i, step := range steps {
		steps[i] = strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("._-@", r) {
				return r
			}
			return '_'
		}, step)
		steps[i] = fitForWindows(steps[i])
	}
	return fmt.Sprintf("%s/%s/%02d", Exchanges, strings.Join(steps, "/"), number)
}

var deviceName = lazy.Pattern(`(?i)^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)|\.$`)

// fitForWindows keeps a folder's name from being a device's, and a run's paths under 260 characters.
func fitForWindows(name string) string {
	const longest = 80
	if runes := []rune(name); len(runes) > longest {
		name = fmt.Sprintf("%.4x_%s", sha256.Sum256([]byte(name)), string(runes[len(runes)-longest+9:]))
	}
	if strings.Trim(name, ".") == "" {
		return "_"
	} else if deviceName().MatchString(name) {
		return "_" + name + "_"
	}
	return name
}

// RequestFile and ResponseFile name the bodies of the exchange with this stem.
func RequestFile(stem string) string { return stem + requestSuffix }

// ResponseFile is RequestFile for the response.
func ResponseFile(stem string) string { return stem + responseSuffix }

// IsRecord reports whether a name is that of a saved exchange's record.
func IsRecord(name string) bool {
	return strings.HasSuffix(name, RecordSuffix) && IsExchangeFile(name)
}

// IsExchangeFile reports whether a name is one that saved exchanges use.
func IsExchangeFile(name string) bool {
	return slices.ContainsFunc([]string{RecordSuffix, requestSuffix, responseSuffix, ReplaySuffix, BatchSuffix}, func(suffix string) bool {
		stem, found := strings.CutSuffix(name, suffix)
		return found && stem != "" && stem[len(stem)-1] >= '0' && stem[len(stem)-1] <= '9'
	})
}

// RecordOf names the record of the exchange that a file belongs to.
func RecordOf(file string) string { return file[:strings.LastIndex(file, "-")] + RecordSuffix }

var receivedStem = lazy.Pattern(`^(.*?)[/\\]?` + Exchanges + `[/\\][^/\\]+[/\\]` + Received + `[/\\]\d+[/\\](\d+)-`)

// ReceivedAs returns the folder of the recording that a file belongs to, and the number of its call there. It is 0 for any other file.
func ReceivedAs(file string) (recording string, number int) {
	if !IsRecord(file) {
		return "", 0
	}
	found := receivedStem().FindStringSubmatch(file)
	if found == nil {
		return "", 0
	}
	number, _ = strconv.Atoi(found[2])
	return found[1], number
}

// InOrderOfCalls sorts the records of each recording by their numbers, which run across its services. Other files keep their places.
func InOrderOfCalls(files []string) {
	places, numbers := map[string][]int{}, map[string]int{}
	for i, file := range files {
		if recording, number := ReceivedAs(file); number > 0 {
			places[recording], numbers[file] = append(places[recording], i), number
		}
	}
	for _, indexes := range places {
		records := make([]string, len(indexes))
		for i, at := range indexes {
			records[i] = files[at]
		}
		slices.SortStableFunc(records, func(a, b string) int { return numbers[a] - numbers[b] })
		for i, at := range indexes {
			files[at] = records[i]
		}
	}
}
