package attr

import (
	"strings"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// RID is an a=rid line (RFC 8851 §10).
type RID struct {
	ID           string
	Send         bool
	PayloadTypes []uint8  // nil for all
	Restrictions []string // each NAME or NAME=VALUE
}

// ParseRID reads ID send|recv [pt=LIST;][RESTRICTION;...].
func ParseRID(value string) (RID, bool) {
	id, rest := sdptext.CutField(value)
	direction, params := sdptext.CutField(rest)
	r := RID{ID: id, Send: direction == "send"}
	if params != "" {
		r.Restrictions = strings.Split(params, ";")
		if list, ok := strings.CutPrefix(r.Restrictions[0], "pt="); ok {
			r.Restrictions = r.Restrictions[1:]
			for item := range strings.SplitSeq(list, ",") {
				number, ok := rtpmap.PayloadType(item)
				if !ok {
					return r, false
				}
				r.PayloadTypes = append(r.PayloadTypes, number)
			}
		}
	}
	return r, IsRIDName(id) && (r.Send || direction == "recv")
}

// IsRIDName reports whether text is a legal rid-id.
func IsRIDName(text string) bool {
	for i := range len(text) {
		if c := text[i]; !isAlphanumeric(c) && c != '-' && c != '_' {
			return false
		}
	}
	return text != ""
}

// Simulcast is an a=simulcast line (RFC 8853 §5.1): for each direction its
// streams, and for each stream the rids that are alternatives. The ~ of a
// paused one is not kept.
type Simulcast struct {
	Send, Receive [][]string
}

// ParseSimulcast reads one or two of send|recv LIST.
func ParseSimulcast(value string) (Simulcast, bool) {
	var s Simulcast
	fields := strings.Fields(value)
	if len(fields) != 2 && len(fields) != 4 {
		return s, false
	}
	for i := 0; i < len(fields); i += 2 {
		streams := &s.Receive
		if fields[i] == "send" {
			streams = &s.Send
		} else if fields[i] != "recv" {
			return Simulcast{}, false
		}
		if *streams != nil {
			return Simulcast{}, false
		}
		for stream := range strings.SplitSeq(fields[i+1], ";") {
			ids := strings.Split(stream, ",")
			for j := range ids {
				if ids[j] = strings.TrimPrefix(ids[j], "~"); !IsRIDName(ids[j]) {
					return Simulcast{}, false
				}
			}
			*streams = append(*streams, ids)
		}
	}
	return s, true
}
