package xsd

// #include "bridge.h"
import "C"

import (
	"runtime"
	"slices"
	"strings"
	"sync"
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
	compiled C.xmlSchemaPtr
	// idFinder is nil unless the schema uses xs:ID.
	idFinder func() (*Schema, error)
}

var compileLock sync.Mutex

// Compile compiles the first source. Imports resolve to the other sources and to nothing else.
func Compile(sources []Source) (*Schema, error) {
	schema, err := compile(sources)
	if err == nil && slices.ContainsFunc(sources, mentionsID) {
		schema.idFinder = sync.OnceValues(func() (*Schema, error) { return compile(withoutIDs(sources)) })
	}
	return schema, err
}

func compile(sources []Source) (*Schema, error) {
	initialise()
	var pool stringPool
	table := make([]C.ec_source, len(sources))
	for i, source := range sources {
		table[i] = C.ec_source{url: pool.add(source.URL), content: pool.add(string(source.Content)), content_len: C.int32_t(len(source.Content))}
	}
	problems := C.ec_problems{max: 1}
	defer C.ec_free_problems(&problems)

	compileLock.Lock()
	compiled := C.ec_compile(pool.address(), &table[0], C.int32_t(len(table)), &problems)
	compileLock.Unlock()
	if compiled == nil {
		if kept := keptProblems(&problems); len(kept) > 0 {
			return nil, &CompileError{URL: C.GoString(kept[0].file), Message: messageOf(kept[0])}
		}
		return nil, errNoMemory
	}
	schema := &Schema{compiled: compiled}
	runtime.AddCleanup(schema, func(compiled C.xmlSchemaPtr) { C.xmlSchemaFree(compiled) }, compiled)
	return schema, nil
}

// maxViolations bounds the memory that a broken message can take. Those past it are counted.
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
	status := C.ec_validate(s.compiled, flat.strings.address(), &flat.items[0], C.int32_t(len(flat.items)),
		unsafe.SliceData(flat.attrs), &problems)
	runtime.KeepAlive(s)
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
