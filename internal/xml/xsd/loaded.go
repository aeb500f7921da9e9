package xsd

// #include "bridge.h"
import "C"

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
)

// mostLoaded bounds the sources of the schemas that stay compiled, in bytes. libxml2 takes some twenty times as much.
const mostLoaded = 4 << 20

// loaded lists those schemas. Its lock also keeps compilations apart, which libxml2 needs.
var loaded struct {
	sync.Mutex
	schemas []*Schema
	size    int
	clock   atomic.Int64
}

// load compiles the schema, in place of those that were used least recently.
func (s *Schema) load(sources []Source) error {
	loaded.Lock()
	defer loaded.Unlock()
	if slices.Contains(loaded.schemas, s) {
		return nil
	}
	compiled, size, err := compile(sources)
	if err != nil {
		return err
	}
	for len(loaded.schemas) > 0 && loaded.size+size > mostLoaded {
		oldest := slices.MinFunc(loaded.schemas, func(a, b *Schema) int { return cmp.Compare(a.lastUse.Load(), b.lastUse.Load()) })
		loaded.schemas = slices.DeleteFunc(loaded.schemas, func(other *Schema) bool { return other == oldest })
		loaded.size -= oldest.size
		oldest.replace(nil)
	}
	s.replace(compiled)
	s.lastUse.Store(loaded.clock.Add(1))
	s.size, loaded.size, loaded.schemas = size, loaded.size+size, append(loaded.schemas, s)
	return nil
}

func (s *Schema) replace(compiled C.xmlSchemaPtr) {
	s.inUse.Lock()
	defer s.inUse.Unlock()
	C.ec_free_schema(s.compiled)
	s.compiled = compiled
}

// hold returns with the schema compiled, and inUse held for reading.
func (s *Schema) hold() error {
	for s.inUse.RLock(); s.compiled == nil; s.inUse.RLock() {
		s.inUse.RUnlock()
		if err := s.load(s.sources()); err != nil {
			return err
		}
	}
	s.lastUse.Store(loaded.clock.Add(1))
	return nil
}
