package rules

// A way tells apart the faults of one rule, as in xsd/valid:missing. These are the ways that causes recognise.
// Files of known failures hold them, so none may change.

// The ways in which a message's wrapping is wrong.
const (
	WayOfFault          = "fault"
	WayStaleDeclaration = "stale-declaration"
	WayNotXML           = "not-xml"
	WayLateDeclaration  = "late-declaration"
	WayNoBreakSpace     = "no-break-space"
	WayQuotes           = "quotes"
	WayMandatoryHeader  = "mandatory"
)

// The ways in which a message breaks its schema. WayTable is for a request that only the status table refuses.
const (
	WayNamespace   = "namespace"
	WayMissing     = "missing"
	WayOrder       = "order"
	WayUnknown     = "unknown"
	WayMisspelt    = "misspelt"
	WayNewer       = "newer"
	WayRepeated    = "repeated"
	WayRival       = "rival"
	WayContent     = "content"
	WayEmpty       = "empty"
	WayType        = "type"
	WayLength      = "length"
	WayRange       = "range"
	WayPattern     = "pattern"
	WayEnumeration = "enumeration"
	WayTable       = "table"
)

// The ways in which an answer is wrong for its request. WayAccepted is followed by the way in which the request is invalid.
const (
	WayLetters   = "letters"
	WayForm      = "form"
	WayFuture    = "future"
	WayOKWithout = "ok-without"
	WayOutage    = "outage"
	WayOwnError  = "own-error"
	WayWarning   = "warning"
	WayPage      = "page"
	WayAccepted  = "accepted "
)

// The ways in which a request never gets the service's answer.
const (
	WayDropped    = "dropped"
	WayHanging    = "hanging"
	WayBlocked    = "blocked"
	WayBringsDown = "brings-down"
)

// The ways in which trouble that passes is still worth a warning, besides its share of the calls.
const (
	WayOneKind = "one-kind"
	WayOutages = "outages"
)

// The ways in which the queue goes wrong.
const (
	WayUnacknowledged = "unacknowledged"
	WayNoResult       = "no-result"
	WayStuck          = "stuck"
	WayTicket         = "ticket"
	WayPaging         = "paging"
	WayListed         = "listed"
)

// The ways in which answers disagree.
const (
	WayTwice       = "twice"
	WayLacking     = "lost"
	WayExtra       = "extra"
	WaySilentCut   = "silent-cut"
	WayCarriedOver = "carried-over"
	WayShifted     = "shifted"
	WayUnshared    = "unshared"
)

// The diagnoses, which say why an answer is wrong where an experiment has shown that.
const (
	Varies      = "varies"
	Stopped     = "stopped"
	Overwritten = "overwritten"
	TwelveHours = "twelve-hours"
	OtherDate   = "other-date"
)

// The shapes, which say what a wrong answer lacks. ShapeKind is followed by the name of the records.
const (
	ShapeLone  = "lone"
	ShapeAll   = "all"
	ShapeKind  = "kind="
	ShapeFirst = "first"
	ShapeLast  = "last"
	ShapeEnd   = "end"
)

// The ways in which a client hurries.
const (
	WayEarlyPoll   = "early-poll"
	WayNoPause     = "no-pause"
	WayFirstPage   = "first-page"
	WaySameSubject = "same-subject"
)

// The things that make a client lose a change, or that it cannot read.
const (
	WayCut         = "cut"
	WayBetween     = "between"
	WayEqualTimes  = "equal-times"
	WayOffByOne    = "off-by-one"
	WayFailure     = "failure"
	WayUnfetched   = "unfetched"
	WayGaps        = "gaps"
	WayKind        = "kind"
	WayXML         = "xml"
	WayEncoding    = "encoding"
	WayStatus      = "status"
	WayTime        = "time"
	WayWait        = "wait"
	WayRefused     = "refused"
	WayPacked      = "packed"
	WayShared      = "shared"
	WayFixedOffset = "fixed-offset"
	WayFalseUTC    = "false-utc"
	WayLargeID     = "large-id"
	WayCDATA       = "cdata"
	WayNotHeld     = "not-held"
	WayAltered     = "altered"
)
