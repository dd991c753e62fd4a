package negotiate

import (
	"encoding/json"
	"fmt"
	"net/netip"
	"unicode/utf8"

	"github.com/sdpneg/sdpneg/mediatype"
)

// saveVersion is the format that Save writes. Restore reads it and every earlier one.
const saveVersion = 1

type savedSession struct {
	Version  int            `json:"version"`
	Origin   savedOrigin    `json:"origin"`
	LastSent savedText      `json:"last_sent,omitzero"`
	Current  *savedExchange `json:"current,omitempty"`
	Pending  *savedExchange `json:"pending,omitempty"`
	Early    *savedExchange `json:"early,omitempty"`
	Holding  bool           `json:"holding,omitempty"`
}

// The numbers are strings, because many JSON stores round large ones.
type savedOrigin struct {
	ID      uint64  `json:"id,string"`
	Version uint64  `json:"version,string"`
	Address Address `json:"address,omitzero"`
}

// savedText is Text if it is UTF-8, which JSON strings must be, and Bytes if not.
type savedText struct {
	Text  string `json:"text,omitempty"`
	Bytes []byte `json:"bytes,omitempty"`
}

type savedExchange struct {
	Offer      savedText        `json:"offer"`
	Answer     savedText        `json:"answer,omitzero"`
	WeOffered  bool             `json:"we_offered"`
	At         []netip.AddrPort `json:"at,omitempty"`
	Secured    []mediatype.Kind `json:"secured,omitempty"`
	HostUfrag  string           `json:"host_ufrag,omitempty"`
	Streams    []savedSlot      `json:"streams,omitempty"`
	Deviations []Deviation      `json:"deviations,omitempty"`
}

type savedSlot struct {
	Media      mediatype.Kind `json:"media"`
	Protocol   string         `json:"protocol"`
	Stub       string         `json:"stub"`
	Address    Address        `json:"address,omitzero"`
	Joined     bool           `json:"joined,omitempty"`
	SSRC       uint32         `json:"ssrc,omitempty"`
	Secured    bool           `json:"secured,omitempty"`
	Changed    Change         `json:"changed,omitempty"`
	Numbers    []savedBinding `json:"numbers,omitempty"`
	Extensions []Extension    `json:"extensions,omitempty"`
	Rejected   *Cause         `json:"rejected,omitempty"`
	Dropped    []Drop         `json:"dropped,omitempty"`
}

type savedBinding struct {
	PayloadType uint8  `json:"payload_type"`
	Encoding    string `json:"encoding"`
	Params      string `json:"params,omitempty"`
	Ours        bool   `json:"ours,omitempty"`
}

// Save returns the session as versioned JSON, pending offer included, for
// [Restore] in this or another process. The policy and the options are not in
// it. It holds the SDP of both sides, keys included, so store it as a secret.
func (s *Session) Save() ([]byte, error) {
	data, err := json.Marshal(savedSession{
		Version:  saveVersion,
		Origin:   savedOrigin{s.origin.id, s.origin.version, s.origin.address},
		LastSent: saveText(s.lastSent),
		Current:  s.current.save(),
		Pending:  s.pending.save(),
		Early:    s.early.save(),
		Holding:  s.holding,
	})
	if err != nil {
		return nil, fmt.Errorf("saving the session: %w", err)
	}
	return data, nil
}

func saveText(text string) savedText {
	if utf8.ValidString(text) {
		return savedText{Text: text}
	}
	return savedText{Bytes: []byte(text)}
}

func (e *exchange) save() *savedExchange {
	if e == nil {
		return nil
	}
	saved := &savedExchange{Offer: saveText(e.offer), Answer: saveText(e.answer), WeOffered: e.weOffered, At: e.at, Secured: e.secured, HostUfrag: e.hostUfrag, Deviations: e.deviations}
	for i := range e.slots {
		saved.Streams = append(saved.Streams, e.slots[i].save())
	}
	if !e.weOffered {
		// These reasons come from the policy, which Restore may be given another of.
		streams := e.streams()
		for i := range streams {
			saved.Streams[i].Dropped = streams[i].Dropped
		}
	}
	return saved
}

func (sl *slot) save() savedSlot {
	saved := savedSlot{
		Media: sl.kind, Protocol: sl.proto, Stub: sl.stub,
		Address: sl.address, Joined: sl.joined, SSRC: sl.ssrc, Secured: sl.secured, Changed: sl.changed, Extensions: sl.extensionIDs, Rejected: sl.rejected,
	}
	for _, b := range sl.history {
		saved.Numbers = append(saved.Numbers, savedBinding{b.PayloadType, string(b.AppendEncoding(nil)), b.Params.String(), b.Ours})
	}
	for _, d := range sl.dropped {
		saved.Dropped = append(saved.Dropped, Drop{d.payloadType, d.format, *d.cause})
	}
	return saved
}
