package catalog

// Frame says where a system keeps its header fields, as paths from the request or response element.
type Frame struct {
	Identity, RequestID, RequestTime            []string
	Status, ResponseTime, EchoID, TransactionID []string
}

// The systems that share a header.
const (
	ISZR = "iszr"
	ISSS = "isss"
)

var (
	iszrFrame = Frame{
		Identity: []string{"ZadostInfo"}, RequestID: []string{"ZadostInfo", "AgendaZadostId"}, RequestTime: []string{"ZadostInfo", "CasZadosti"},
		Status: []string{"OdpovedInfo", "Status"}, ResponseTime: []string{"OdpovedInfo", "CasOdpovedi"},
		EchoID: []string{"OdpovedInfo", "AgendaZadostId"}, TransactionID: []string{"OdpovedInfo", "IszrZadostId"},
	}
	isssFrame = Frame{
		Identity: []string{"ZadatelInfo"}, RequestID: []string{"ZadostAgendaInfo", "AgendaZadostId"},
		RequestTime: []string{"ZadostAgendaInfo", "AgendaCasZadosti"},
		Status:      []string{"OdpovedStatus", "Status"}, ResponseTime: []string{"OdpovedStatus", "CasOdpovedi"},
		EchoID: []string{"OdpovedZadostInfo", "AgendaZadostId"}, TransactionID: []string{"OdpovedZadostInfo", "GsbZadostId"},
	}
)

// IsRequestHeader reports whether a child of a request element is a part of its header, in either system.
func IsRequestHeader(name string) bool {
	return name == iszrFrame.Identity[0] || name == isssFrame.Identity[0] || name == isssFrame.RequestID[0]
}

// IsResponseHeader reports whether an element holds the head of a response, in either system.
func IsResponseHeader(name string) bool {
	return name == iszrFrame.Status[0] || name == isssFrame.Status[0]
}

// Frame returns the header layout, or nil for a service that is neither of ISZR nor of ISSS.
func (s *Service) Frame() *Frame {
	switch s.System {
	case ISZR:
		return &iszrFrame
	case ISSS:
		return &isssFrame
	}
	return nil
}
