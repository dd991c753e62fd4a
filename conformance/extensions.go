package conformance

import (
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/policy"
)

// An extension is what an ID stands for. One URI may have several, with other attributes (RFC 8285 §5).
type extension struct{ uri, attributes string }

// extensionIndex finds a=extmap lines by either half of their mapping.
type extensionIndex struct {
	byID      map[int]layout.ExtMap
	byMeaning map[extension]layout.ExtMap
}

func (x *extensionIndex) add(e layout.ExtMap) {
	if x.byID == nil {
		x.byID, x.byMeaning = map[int]layout.ExtMap{}, map[extension]layout.ExtMap{}
	}
	if x.byMeaning[extension{e.URI, e.Attributes}] = e; e.Usable() {
		x.byID[e.ID] = e
	}
}

// like returns the lines with the ID and with the meaning of e. One that is missing has Line 0.
func (x *extensionIndex) like(e layout.ExtMap) (sameID, sameMeaning layout.ExtMap) {
	return x.byID[e.ID], x.byMeaning[extension{e.URI, e.Attributes}]
}

// checkExtMaps checks the a=extmap lines of a level whose stream has a direction.
func checkExtMaps(found *faults, d *document, level *sdptext.Level, direction sdptext.Attr) {
	var earlier extensionIndex
	for line := range level.All(sdptext.ExtMap) {
		parsed, ok := attr.ParseExtMap(line.Value)
		e := layout.ExtMap{ExtMap: parsed, Line: int(line.Number)}
		if !ok {
			found.add(illegalExtMap(line))
			continue
		}
		switch sameID, sameMeaning := earlier.like(e); {
		case sameID.Line != 0:
			found.against(d, rule.ExtMapRepeated.At(e.Line, "ID %d is mapped twice", e.ID).Against(sameID.Line))
		case sameMeaning.Line != 0:
			found.against(d, rule.ExtMapRepeated.At(e.Line, "%q is mapped twice", rule.Excerpt(e.URI)).Against(sameMeaning.Line))
		}
		earlier.add(e)
		if e.Direction == policy.SendOnly && direction == sdptext.RecvOnly || e.Direction == policy.RecvOnly && direction == sdptext.SendOnly {
			found.add(rule.ExtMapDirection.At(e.Line, "the extension is %s, and its stream %s", e.Direction, direction))
		}
	}
}

// illegalExtMap blames the ID if the line would be legal with another.
func illegalExtMap(line sdptext.Line) rule.Finding {
	rest := strings.TrimLeft(line.Value, "0123456789")
	id, err := strconv.Atoi(strings.TrimSuffix(line.Value, rest))
	if _, ok := attr.ParseExtMap("1" + rest); ok && err == nil {
		return rule.ExtMapRange.At(int(line.Number), "no header extension can have the ID %d", id)
	}
	return rule.ExtMapSyntax.At(int(line.Number), "%q is not ID[/DIRECTION] URI", rule.Excerpt(line.Value))
}

func (s *section) checkFeedback() {
	for line := range s.All(sdptext.RTCPFeedback) {
		switch f, ok := attr.ParseFeedback(line.Value); {
		case !ok:
			s.found.add(rule.FeedbackSyntax.At(int(line.Number), "%q is not PAYLOAD-TYPE KIND", rule.Excerpt(line.Value)))
		case f.PayloadType != attr.AnyPayloadType && numbered(s.entries, uint8(f.PayloadType)) == nil:
			s.found.add(rule.FeedbackUnlisted.At(int(line.Number), "a=rtcp-fb is for %d, which the m= line does not list", f.PayloadType))
		}
	}
}
