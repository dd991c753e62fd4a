package conformance

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// checkSources applies RFC 8830 and RFC 5576.
func (s *section) checkSources() {
	for line := range s.All(sdptext.MSID) {
		if _, _, ok := attr.ParseMSID(line.Value); !ok {
			s.found.add(rule.MSIDSyntax.At(int(line.Number), "%q is not one or two tokens of at most 64 characters", rule.Excerpt(line.Value)))
		}
	}
	declared := s.checkSSRCs()
	for line := range s.All(sdptext.SSRCGroup) {
		_, ids, ok := attr.ParseSSRCGroup(line.Value)
		if !ok || len(ids) == 0 {
			f := rule.SSRCSyntax.At(int(line.Number), "%q is not SEMANTICS SSRC...", rule.Excerpt(line.Value))
			f.Cite = "RFC 5576 §4.2"
			s.found.add(f)
		} else if i := slices.IndexFunc(ids, func(id uint32) bool { return declared[id] == 0 }); i >= 0 {
			s.found.add(rule.SSRCUndeclared.At(int(line.Number), "the source %d has no a=ssrc line", ids[i]))
		}
	}
}

// checkSSRCs returns the first line of each source.
func (s *section) checkSSRCs() map[uint32]int {
	declared, named := map[uint32]int{}, map[uint32]bool{}
	for line := range s.All(sdptext.SSRC) {
		source, ok := attr.ParseSSRC(line.Value)
		if !ok {
			s.found.add(rule.SSRCSyntax.At(int(line.Number), "%q is not SSRC NAME[:VALUE]", rule.Excerpt(line.Value)))
			continue
		}
		if declared[source.ID] == 0 {
			declared[source.ID] = int(line.Number)
		}
		named[source.ID] = named[source.ID] || strings.EqualFold(source.Name, "cname")
	}
	for id, at := range declared { // findings are sorted by line later
		if !named[id] {
			s.found.add(rule.SSRCCNAME.At(at, "the source %d has no cname", id))
		}
	}
	return declared
}

// A directedRID is a rid as a=simulcast must name it.
type directedRID struct {
	id   string
	send bool
}

// checkSimulcast applies RFC 8851 and RFC 8853.
func (s *section) checkSimulcast() {
	defined := s.checkRIDs()
	for line := range s.All(sdptext.Simulcast) {
		switch simulcast, ok := attr.ParseSimulcast(line.Value); {
		case line.Number != s.First(sdptext.Simulcast).Number:
			s.found.add(rule.SimulcastRepeated.At(int(line.Number), "the section has an earlier a=simulcast"))
		case !ok:
			s.found.add(rule.SimulcastSyntax.At(int(line.Number), "%q is not send or recv with a list of rids", rule.Excerpt(line.Value)))
		default:
			s.checkLayers(int(line.Number), simulcast, defined)
		}
	}
}

// checkRIDs returns the rids that the section defines.
func (s *section) checkRIDs() map[directedRID]bool {
	lines, defined := map[string]int{}, map[directedRID]bool{}
	for line := range s.All(sdptext.RID) {
		at := int(line.Number)
		rid, ok := attr.ParseRID(line.Value)
		if !ok {
			s.found.add(rule.RIDSyntax.At(at, "%q is not NAME send|recv [pt=LIST;][RESTRICTIONS]", rule.Excerpt(line.Value)))
			continue
		}
		if earlier := lines[rid.ID]; earlier != 0 {
			s.found.against(s.doc, rule.RIDRepeated.At(at, "the rid %q is defined twice", rule.Excerpt(rid.ID)).Against(earlier))
		}
		lines[rid.ID], defined[directedRID{rid.ID, rid.Send}] = at, true
	}
	return defined
}

// checkLayers reports the first fault of an a=simulcast line.
func (s *section) checkLayers(at int, simulcast attr.Simulcast, defined map[directedRID]bool) {
	listed := map[string]bool{}
	for i, alternatives := range slices.Concat(simulcast.Send, simulcast.Receive) {
		for _, id := range alternatives {
			switch {
			case listed[id]:
				s.found.add(rule.SimulcastRepeated.At(at, "the rid %q is listed twice", rule.Excerpt(id)))
				return
			case !defined[directedRID{id, i < len(simulcast.Send)}]:
				s.found.add(rule.SimulcastRID.At(at, "no a=rid defines %q in that direction", rule.Excerpt(id)))
				return
			}
			listed[id] = true
		}
	}
}
