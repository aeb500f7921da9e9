package xsd

// #include "bridge.h"
import "C"

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/egoncheck/egoncheck/internal/xml/xmltree"
)

// Source is one schema document, under the URL by which the others import it.
type Source struct {
	URL     string
	Content []byte
}

// CompileError is libxml2's first complaint about a set of schemas.
type CompileError struct {
	URL, Message string
}

func (e *CompileError) Error() string { return e.URL + ": " + e.Message }

// Schema is a compiled schema. All goroutines may share one.
type Schema struct {
	sources func() []Source
	// idFinder is nil unless the schema uses xs:ID.
	idFinder func() (*Schema, error)

	// inUse is held for reading while compiled is used. That is nil after it has made room for other schemas.
	inUse    sync.RWMutex
	compiled C.xmlSchemaPtr
	size     int
	lastUse  atomic.Int64
}

// Compile compiles the first source. Imports resolve to the other sources and to nothing else.
// The sources are asked for again if the schema has had to make room.
func Compile(sources func() []Source) (*Schema, error) {
	schema, first := &Schema{sources: sources}, sources()
	if slices.ContainsFunc(first, mentionsID) {
		schema.idFinder = sync.OnceValues(func() (*Schema, error) {
			finder := &Schema{sources: func() []Source { return withoutIDs(sources()) }}
			return finder, finder.load(finder.sources())
		})
	}
	if err := schema.load(first); err != nil {
		return nil, err
	}
	return schema, nil
}

func compile(sources []Source) (compiled C.xmlSchemaPtr, size int, err error) {
	initialise()
	var pool stringPool
	table := make([]C.ec_source, len(sources))
	for i, source := range sources {
		table[i] = C.ec_source{url: pool.add(source.URL), content: pool.add(string(source.Content)), content_len: C.int32_t(len(source.Content))}
	}
	problems := C.ec_problems{max: 1}
	defer C.ec_free_problems(&problems)
	if compiled = C.ec_compile(pool.address(), &table[0], C.int32_t(len(table)), &problems); compiled != nil {
		return compiled, len(pool), nil
	}
	if kept := keptProblems(&problems); len(kept) > 0 {
		return nil, 0, &CompileError{URL: C.GoString(kept[0].file), Message: messageOf(kept[0])}
	}
	return nil, 0, errNoMemory
}

// maxViolations bounds the memory that a broken message can take. Past it, only the first of each other kind is kept.
const maxViolations = 1000

var flatTrees = sync.Pool{New: func() any { return new(flatTree) }}

// Validate checks the element in place, with its ancestors' prefixes in scope.
// It returns the first violations and the number of all.
func (s *Schema) Validate(root *xmltree.Node) (violations []Violation, total int) {
	violations, total = s.validate(root, nil, maxViolations)
	// XML Schema ignores white space around numbers and dates, and libxml2 2.9 does not.
	// So the very values that it refuses for that reason are offered again, trimmed.
	if trimmed := paddedValues(violations); len(trimmed) > 0 {
		if total > len(violations) {
			violations, _ = s.validate(root, nil, total)
			trimmed = paddedValues(violations)
		}
		violations, total = s.validate(root, trimmed, maxViolations)
	}
	repeated := s.repeatedIDs(root)
	return append(violations, repeated[:min(len(repeated), maxViolations)]...), total + len(repeated)
}

func (s *Schema) validate(root *xmltree.Node, trimmed map[value]bool, most int) (violations []Violation, total int) {
	flat := flatTrees.Get().(*flatTree)
	defer flatTrees.Put(flat)
	flat.fill(root, trimmed)

	problems := C.ec_problems{max: C.int32_t(most)}
	defer C.ec_free_problems(&problems)
	if err := s.hold(); err != nil {
		return []Violation{{Node: root, Message: err.Error()}}, 1
	}
	status := C.ec_validate(s.compiled, flat.strings.address(), &flat.items[0], C.int32_t(len(flat.items)),
		unsafe.SliceData(flat.attrs), &problems)
	s.inUse.RUnlock()
	if status != C.EC_OK {
		return []Violation{{Node: root, Message: causeOf(status, "").Error()}}, 1
	}
	if problems.total == 0 {
		return nil, 0
	}
	var inOrder []*xmltree.Node
	root.Walk(func(node *xmltree.Node) { inOrder = append(inOrder, node) })
	for _, problem := range keptProblems(&problems) {
		isUnion := problem.code == C.XML_SCHEMAV_CVC_DATATYPE_VALID_1_2_3
		violations = append(violations, Violation{inOrder[problem.item], kindOf(problem.code), messageOf(problem), isUnion})
	}
	return violations, int(problems.total)
}

// Accepts reports whether the element is valid.
func (s *Schema) Accepts(root *xmltree.Node) bool {
	_, total := s.Validate(root)
	return total == 0
}

func keptProblems(problems *C.ec_problems) []C.ec_problem {
	return unsafe.Slice((*C.ec_problem)(problems.kept.data), problems.kept.len)
}

func messageOf(problem C.ec_problem) string {
	return strings.ToValidUTF8(strings.TrimSpace(C.GoString(problem.message)), "?")
}
