package page

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"

	"github.com/egoncheck/egoncheck/internal/evidence/runfolder"
	"github.com/egoncheck/egoncheck/internal/text/charset"
	"github.com/egoncheck/egoncheck/internal/text/say"
	"github.com/egoncheck/egoncheck/internal/text/shell"
	"github.com/egoncheck/egoncheck/internal/wire/soap"
	"github.com/egoncheck/egoncheck/reports"
)

// Excerpt is an exchange as the page shows it.
type Excerpt struct {
	Path, Curl        string
	Request, Response Listing
	// Other is the second of two answers that disagree. It is shown in place of the request.
	Other *Listing
	// IsSequel says that Other is the answer before the request, to which a client reacted.
	IsSequel bool
}

// Listing is one message: its HTTP head, and the rows of its body around the offending ones.
type Listing struct {
	Head string
	Rows []ListingRow
	// Shortened says that rows were left out.
	Shortened bool
}

// ListingRow is a line of a body, or an element of a line that has many. Only the first row of a line has its number.
type ListingRow struct {
	Line   int
	Text   string
	Marked bool
}

const (
	mostExcerpts  = 2
	rowsOfCase    = 70
	rowsOfExample = 26
	rowsOfMessage = 12
	longestRow    = 400
	mostTagsInRow = 6
	deepestRow    = 16
)

// Excerpts loads the exchanges that a case's findings point to.
func (p Page) Excerpts(result reports.Case) (excerpts []Excerpt, err error) {
	var stems []string
	for _, finding := range result.Findings {
		if finding.Exchange != "" && len(stems) < mostExcerpts && !slices.Contains(stems, finding.Exchange) {
			stems = append(stems, finding.Exchange)
		}
	}
	for _, stem := range stems {
		isElsewhere := func(finding reports.Finding) bool { return finding.Exchange != stem }
		excerpt, err := p.excerpt(result.ID, slices.DeleteFunc(slices.Clone(result.Findings), isElsewhere), rowsOfCase)
		if err != nil {
			return nil, err
		}
		if excerpt != nil {
			excerpts = append(excerpts, *excerpt)
		}
	}
	return excerpts, nil
}

// Example loads the exchange of a cause's example, if it has one.
func (p Page) Example(cause reports.Cause) (*Excerpt, error) {
	if cause.Example.Finding.Exchange == "" {
		return nil, nil
	}
	return p.excerpt(cause.Example.Case, []reports.Finding{cause.Example.Finding}, rowsOfExample)
}

// excerpt shows the exchange that these findings are about. It returns nil for one that a full disk did not take.
func (p Page) excerpt(caseID string, findings []reports.Finding, mostRows int) (*Excerpt, error) {
	stem := findings[0].Exchange
	saved, err := runfolder.Load(filepath.Join(p.Folder, stem), p.Limit)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var inRequest, inResponse []reports.Finding
	isOfRequest := p.Client && !strings.Contains(caseID, "/response/")
	for _, finding := range findings {
		switch {
		case finding.RequestLine > 0:
			inRequest = append(inRequest, reports.Finding{Line: finding.RequestLine, XPath: finding.RequestXPath})
		case isOfRequest:
			inRequest = append(inRequest, finding)
		default:
			inResponse = append(inResponse, finding)
		}
	}
	x := saved.Exchange
	if shell.IsWindows {
		saved.Curl = filepath.FromSlash("./" + stem + runfolder.BatchSuffix)
	} else if strings.Contains(saved.Curl, " --cert ") || !strings.HasPrefix(saved.Curl, "curl ") {
		// The script finds a certificate that has moved since, and the line does not.
		saved.Curl = "sh " + stem + runfolder.ReplaySuffix
	}
	other, err := p.otherAnswer(findings, mostRows)
	return &Excerpt{
		Path: stem, Curl: saved.Curl, Other: other, IsSequel: isOfRequest && other != nil,
		Request:  p.listing(x.Method+" "+x.URL, x.Request, inRequest, mostRows),
		Response: p.listing(fmt.Sprintf("HTTP %d %s", x.Status, http.StatusText(x.Status)), x.Response, inResponse, mostRows),
	}, err
}

func (p Page) otherAnswer(findings []reports.Finding, mostRows int) (*Listing, error) {
	at := slices.IndexFunc(findings, func(finding reports.Finding) bool { return finding.Other != nil })
	if at < 0 {
		return nil, nil
	}
	other := findings[at].Other
	saved, err := runfolder.Load(filepath.Join(p.Folder, other.Exchange), p.Limit)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	marked := []reports.Finding{{Line: other.Line, XPath: other.XPath}}
	return new(p.listing(other.Exchange, saved.Exchange.Response, marked, mostRows)), nil
}

func (p Page) listing(start string, wire *soap.Message, findings []reports.Finding, mostRows int) Listing {
	if wire == nil {
		return Listing{}
	}
	head := []string{say.Safe(start)}
	for _, name := range slices.Sorted(maps.Keys(wire.Header)) {
		head = append(head, clip(name+": "+strings.Join(wire.Header[name], ", ")))
	}
	body := wire.Body
	if unpacked, err := wire.Unpack(p.Limit); err == nil {
		if body, _ = charset.XML(unpacked.Document, unpacked.Charset); body == nil {
			body = unpacked.Document
		}
	}

	listing := Listing{Head: strings.Join(head, "\n")}
	// Rows slide through a window that stops once the first marked one is in its middle.
	wantsMark, number := slices.ContainsFunc(findings, func(finding reports.Finding) bool { return finding.Line > 0 }), 0
	for line := range strings.Lines(string(body)) {
		number++
		for _, row := range rowsOf(strings.TrimRight(line, "\r\n"), number, findings) {
			if len(listing.Rows) == mostRows {
				listing.Shortened = true
				if !wantsMark || slices.ContainsFunc(listing.Rows[:mostRows/2], func(row ListingRow) bool { return row.Marked }) {
					return listing
				}
				listing.Rows = listing.Rows[1:]
			}
			row.Text = clip(row.Text)
			listing.Rows = append(listing.Rows, row)
		}
	}
	return listing
}

// rowsOf breaks a message that is all one line at its tags, and marks the pieces that the findings name.
func rowsOf(line string, number int, findings []reports.Finding) []ListingRow {
	pieces := []string{line}
	if len(line) > longestRow || strings.Count(line, "><") > mostTagsInRow {
		pieces = strings.Split(strings.ReplaceAll(line, "><", ">\n<"), "\n")
	}
	rows := make([]ListingRow, len(pieces))
	depth := 0
	for i, piece := range pieces {
		change := strings.Count(piece, "<") - 2*strings.Count(piece, "</") - strings.Count(piece, "/>") - strings.Count(piece, "<?")
		rows[i].Text = strings.Repeat("  ", min(max(depth+min(change, 0), 0), deepestRow)) + piece
		depth += change
	}
	rows[0].Line = number
	for _, finding := range findings {
		if finding.Line == number {
			rows[locate(pieces, finding.XPath)].Marked = true
		}
	}
	return rows
}

// locate follows an XPath of local names through the pieces of one line, as far as it leads.
func locate(pieces []string, xpath string) (at int) {
	next := 0
	for step := range strings.SplitSeq(xpath, "/") {
		name, position := step, 1
		if before, index, found := strings.Cut(step, "["); found {
			name = before
			_, _ = fmt.Sscanf(index, "%d", &position)
		}
		for i := next; i < len(pieces) && name != "" && position > 0; i++ {
			tag := strings.TrimPrefix(pieces[i], "<")
			tag = tag[:max(strings.IndexAny(tag, " />"), 0)]
			if tag[strings.Index(tag, ":")+1:] == name {
				at, next, position = i, i+1, position-1
			}
		}
	}
	return at
}

func clip(text string) string {
	if len(text) > longestRow {
		text = text[:longestRow] + "…"
	}
	return say.Safe(strings.ReplaceAll(text, "\t", "  "))
}
