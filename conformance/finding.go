package conformance

// Severity grades a finding.
type Severity string

// The grades.
const (
	// Error is a broken MUST, a value outside its grammar, range or defined
	// clock, or a payload that does not parse.
	Error Severity = "error"
	// Warning is a broken SHOULD, or a known interworking hazard.
	Warning Severity = "warning"
	// Note is worth knowing.
	Note Severity = "note"
)

// Side is a part in one exchange. A [Party] may have either in turn.
type Side string

// The sides.
const (
	Offerer  Side = "offerer"
	Answerer Side = "answerer"
)

// A Source is one description and where it was found.
type Source struct {
	SDP     []byte
	File    string
	Line    int    // of the description's first line in File; 0 is the same as 1
	OneLine bool   // its line ends are escaped in File, as in JSON, so all of it stands on Line
	Packet  int    // in a capture, where lines count from the description's first
	CallID  string // if it came in a message
	Sender  string // who sent it, for people to read: an address or a URI
}

// A Place is one line of a description, or one packet.
type Place struct {
	File   string `json:"file"`
	Line   int    `json:"line"`             // 0 for a whole description, and for RTP
	Packet int    `json:"packet,omitempty"` // in a capture
	Text   string `json:"text,omitempty"`   // the line, printable and with keys masked
}

// A Finding is one place where a rule is broken.
type Finding struct {
	Rule     string   `json:"rule"`
	Severity Severity `json:"severity"`
	Cite     string   `json:"cite"`
	Place
	CallID  string `json:"call_id,omitempty"`
	Side    Side   `json:"side,omitempty"`   // who is at fault; empty for a description alone
	Sender  string `json:"sender,omitempty"` // that of the [Source]
	Message string `json:"message"`
	Fix     string `json:"fix"`
	Related *Place `json:"related,omitempty"` // what it conflicts with, in another description
	Count   int    `json:"count,omitempty"`   // how many packets have the fault; Packet is the first
}
