// Package inputs finds the messages in what people have saved: files, folders, HAR files, HTTP dumps and runs.
package inputs

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/glob"
	"github.com/egoncheck/egoncheck/internal/text/lazy"
	"github.com/egoncheck/egoncheck/internal/text/say"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Extensions lists the files that are read in a folder, in any letter case. A file that is named is read whatever it is called.
var Extensions = []string{".xml", ".txt", ".soap", ".har", ".http", ".dump", ".raw", ".mtom", ".mime", ".gz"}

// Unit is a file to judge, with the file that may be the other half of its exchange.
type Unit struct {
	Path, Partner string
	// Optional says that the file may well hold no message, and is then only counted.
	Optional bool
}

// Listing is what the arguments come to.
type Listing struct {
	Units []Unit
	// PassedOver counts the files in folders that are no logs and have none of the Extensions.
	PassedOver int
	// Problems lists the paths that cannot be read, or that hold nothing to read.
	Problems []Problem

	allFiles bool
	// logs holds the logs that were found in folders. One of them may well hold no message.
	logs map[string]bool
}

// Problem is a path that was given and comes to nothing.
type Problem struct {
	Path string
	Err  error
}

// List expands the arguments in order, and each folder in lexical order. allFiles takes a folder's files whatever they are called.
func List(arguments []string, allFiles bool) Listing {
	listing := Listing{allFiles: allFiles, logs: map[string]bool{}}
	var paths []string
	isNamed := map[string]bool{}
	arguments = expanded(arguments)
	for _, argument := range arguments {
		info, err := os.Stat(argument)
		switch {
		case argument == Stdin || err == nil && !info.IsDir():
			paths, isNamed[argument] = append(paths, argument), true
		case err != nil:
			listing.Problems = append(listing.Problems, Problem{argument, err})
		default:
			before := len(paths)
			if paths = listing.walk(argument, paths); len(paths) == before {
				err := say.Errorf("%s holds no log, and no file that ends in %s; --all-files reads any", argument, strings.Join(Extensions, ", "))
				listing.Problems = append(listing.Problems, Problem{argument, err})
			}
		}
	}
	if len(paths) == 2 && slices.Equal(paths, arguments) && !slices.ContainsFunc(paths, runfolder.IsRecord) {
		listing.Units = []Unit{{Path: paths[0], Partner: paths[1]}}
	} else {
		listing.Units = pairByName(paths)
	}
	for i, unit := range listing.Units {
		listing.Units[i].Optional = (allFiles || listing.logs[unit.Path]) && !isNamed[unit.Path] && !isNamed[unit.Partner]
	}
	return listing
}

func expanded(arguments []string) (paths []string) {
	for _, argument := range arguments {
		paths = append(paths, glob.Files(argument)...)
	}
	return paths
}

func (l *Listing) walk(folder string, paths []string) []string {
	entries, err := os.ReadDir(folder)
	if err != nil {
		l.Problems = append(l.Problems, Problem{folder, err})
	}
	has := func(name string) bool {
		_, found := slices.BinarySearchFunc(entries, name, func(entry fs.DirEntry, name string) int {
			return strings.Compare(entry.Name(), name)
		})
		return found
	}
	// The exchanges of a case are read in the order of their numbers, so 100 comes after 99.
	inOrder := slices.Clone(entries)
	if slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return runfolder.IsRecord(entry.Name()) }) {
		slices.SortStableFunc(inOrder, func(a, b fs.DirEntry) int { return strings.Index(a.Name(), "-") - strings.Index(b.Name(), "-") })
	}
	rotated := map[string]bool{}
	for _, entry := range entries {
		name := strings.ToLower(entry.Name())
		if strings.HasSuffix(name, ".gz") {
			rotated[stemOf(name)] = true
		}
	}
	for _, entry := range inOrder {
		name := entry.Name()
		path := filepath.Join(folder, name)
		isKnown := runfolder.IsRecord(name) || slices.Contains(Extensions, strings.ToLower(filepath.Ext(name)))
		isLog := logName().MatchString(name) || rotated[stemOf(name)] && stemOf(name) != ""
		switch {
		case name == runfolder.LedgerFile:
			paths = append(paths, path)
		case strings.HasPrefix(name, ".") && name != runfolder.Staging, runfolder.IsJournal(path):
		case entry.IsDir():
			paths = l.walk(path, paths)
		case isReadOtherwise(name, has):
		case (isKnown || isLog || l.allFiles) && entry.Type()&^fs.ModeSymlink == 0:
			paths, l.logs[path] = append(paths, path), isLog && !isKnown
		default:
			l.PassedOver++
		}
	}
	return paths
}

// logName knows app.log, app.log.1, app.log-20260101 and access_log.
var logName = lazy.Pattern(`(?i)[._](?:svc)?log(?:$|[^a-z])`)

// stemOf returns what the files of one log have in common: the name up to its first dot or digit.
func stemOf(name string) string {
	if at := strings.IndexAny(name, ".0123456789"); at >= 0 {
		name = name[:at]
	}
	return strings.ToLower(strings.TrimRight(name, "-_ "))
}

// isReadOtherwise is true of a run's reports, and of the files that an exchange's record stands for.
func isReadOtherwise(name string, has func(sibling string) bool) bool {
	if runfolder.IsExchangeFile(name) {
		return !runfolder.IsRecord(name) && has(runfolder.RecordOf(name))
	}
	ofRun := []string{runfolder.Manifest, runfolder.ReportJSON, runfolder.ReportHTML, runfolder.JUnitXML, runfolder.RequirementsCSV}
	return slices.Contains(ofRun, name) && has(runfolder.Manifest)
}

var halves = [][2]string{
	{"request", "response"}, {"req", "resp"}, {"req", "res"}, {"zadost", "odpoved"}, {"žádost", "odpověď"}, {"dotaz", "odpoved"},
	{"_c.txt", "_s.txt"},
}

// pairByName joins files such as a-request.xml and a-response.xml.
func pairByName(paths []string) []Unit {
	runfolder.InOrderOfCalls(paths)
	// wanted maps the name that a response would have to its request's place.
	wanted := map[string]int{}
	for i, path := range paths {
		folder, name := filepath.Split(path)
		for _, words := range halves {
			if lower := strings.ToLower(name); strings.Contains(lower, words[0]) {
				wanted[folder+strings.Replace(lower, words[0], words[1], 1)] = i
			}
		}
	}
	units := make([]Unit, len(paths))
	for i, path := range paths {
		units[i].Path = path
	}
	for i, path := range paths {
		folder, name := filepath.Split(path)
		if request, found := wanted[folder+strings.ToLower(name)]; found && units[request].Path != "" &&
			units[request].Partner == "" && units[i].Partner == "" {
			units[request].Partner, units[i].Path = path, ""
		}
	}
	return slices.DeleteFunc(units, func(unit Unit) bool { return unit.Path == "" })
}
