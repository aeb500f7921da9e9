package catalog

// Feed is a service that lists changes. Its reader resumes from the id or the time of the last change that it has read.
type Feed struct {
	// ID and Since are the filters that serve as a cursor, and Until the one that ends a window. Only Until may be zero.
	ID, Since, Until Filter
}

// Feed returns nil for a service that is no feed.
func (s *Service) Feed() *Feed {
	feed := Feed{}
	for _, filter := range s.Filters {
		switch filter.Test {
		case "at-least", "above":
			feed.ID = filter
		case "not-before":
			feed.Since = filter
		case "not-after":
			feed.Until = filter
		}
	}
	if feed.ID.Parameter == "" || feed.Since.Parameter == "" {
		return nil
	}
	return &feed
}

// IncludesID reports whether a request gets the very change whose id it gives.
func (f *Feed) IncludesID() bool { return f.ID.Test == "at-least" }
