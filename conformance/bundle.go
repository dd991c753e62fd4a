package conformance

import (
	"strings"

	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// checkGrouping applies RFC 5888 and RFC 9143 to one description.
func checkGrouping(found *faults, d *document) {
	mids := checkMids(found, d)
	if checkGroupLines(found, d, mids) {
		for i := range d.Sections {
			if s := &d.Sections[i]; live(s) && !s.Has(sdptext.Mid) {
				found.add(rule.MidMissing.At(s.Line, "the description has a group, and the section has no a=mid"))
			}
		}
	}
	for i := range d.layout.Groups {
		g := &d.layout.Groups[i]
		if tag := &d.Sections[g.Members[0]]; tag.Port == 0 && tag.Has(sdptext.BundleOnly) {
			found.add(rule.BundleOnlyTag.At(g.Line, "the first mid, %q, is bundle-only", rule.Excerpt(layout.Mid(tag))))
		}
		checkSharedPayloadTypes(found, d, g)
		checkSharedExtensions(found, d, g)
	}
}

// checkMids returns the line of each mid.
func checkMids(found *faults, d *document) map[string]int {
	mids := map[string]int{}
	for i := range d.Sections {
		line := d.Sections[i].First(sdptext.Mid)
		switch at := int(line.Number); {
		case at == 0:
		case mids[line.Value] != 0:
			found.against(d, rule.MidRepeated.At(at, "an earlier section has the mid %q", rule.Excerpt(line.Value)).Against(mids[line.Value]))
		default:
			if mids[line.Value] = at; !sdptext.IsToken(line.Value) {
				found.add(rule.MidSyntax.At(at, "the mid %q is not a token", rule.Excerpt(line.Value)))
			}
		}
	}
	return mids
}

// checkGroupLines reports whether any line lists a mid. An empty one only shows support (RFC 5888 §9.3).
func checkGroupLines(found *faults, d *document, mids map[string]int) (grouped bool) {
	listed, bundled := map[string]int{}, map[string]int{} // the latest line with each mid
	for line := range d.Session.All(sdptext.Group) {
		at := int(line.Number)
		semantics, list := sdptext.CutField(line.Value)
		for mid := range strings.FieldsSeq(list) {
			if mids[mid] == 0 {
				found.add(rule.GroupMid.At(at, "no section has the mid %q", rule.Excerpt(mid)))
				break
			}
			if listed[mid] == at {
				found.add(rule.GroupMid.At(at, "the group lists %q twice", rule.Excerpt(mid)))
				break
			}
			if listed[mid] = at; strings.EqualFold(semantics, "BUNDLE") {
				if earlier := bundled[mid]; earlier != 0 {
					found.against(d, rule.BundleOverlap.At(at, "%q is in an earlier BUNDLE group", rule.Excerpt(mid)).Against(earlier))
				}
				bundled[mid] = at
			}
		}
		grouped = grouped || list != ""
	}
	return grouped
}

func checkSharedPayloadTypes(found *faults, d *document, g *layout.Group) {
	var first [128]*rtpmap.Entry
	for _, i := range g.Members {
		for j := range d.entries[i] {
			switch e := &d.entries[i][j]; {
			case e.Fault != nil:
			case first[e.PayloadType] == nil:
				first[e.PayloadType] = e
			case !first[e.PayloadType].Same(e.Format):
				other := first[e.PayloadType]
				found.against(d, rule.BundlePayloadType.At(e.Line, "payload type %d is %q here, and %q elsewhere in the group",
					e.PayloadType, rule.Excerpt(e.Format.String()), rule.Excerpt(other.Format.String())).Against(other.Line))
			}
		}
	}
}

func checkSharedExtensions(found *faults, d *document, g *layout.Group) {
	type use struct {
		layout.ExtMap
		section int
	}
	first := map[int]use{}
	for _, i := range g.Members {
		if d.entries[i] == nil {
			continue
		}
		for e := range d.layout.ExtMaps(i) {
			switch other, seen := first[e.ID]; {
			case !e.Usable() || e.Line < d.Sections[i].Line: // one of the session is the same for all
			case !seen:
				first[e.ID] = use{e, i}
			case other.section != i && other.URI != e.URI:
				found.against(d, rule.BundleExtensionID.At(e.Line, "ID %d is %q here, and %q elsewhere in the group",
					e.ID, rule.Excerpt(e.URI), rule.Excerpt(other.URI)).Against(other.Line))
			}
		}
	}
}

func (s *section) checkBundling() {
	bundled := s.doc.layout.GroupOf(s.index) != nil
	switch at := int(s.First(sdptext.BundleOnly).Number); {
	case at == 0:
	case !bundled:
		s.found.add(rule.BundleOnlyMisused.At(at, "the section is in no BUNDLE group, so a=bundle-only is ignored"))
	case s.Port != 0:
		s.found.add(rule.BundleOnlyMisused.At(at, "a=bundle-only has no defined meaning with the port %d", s.Port))
	}
	if bundled && s.entries != nil && !s.shares(sdptext.RTCPMux) {
		s.found.add(rule.BundleRTCPMux.At(s.Line, "the section is bundled without a=rtcp-mux"))
	}
}

// shares reports whether the section, or the tagged one of its group, has an attribute (RFC 9143 §7.1.3).
func (s *section) shares(a sdptext.Attr) bool {
	return s.Has(a) || s.doc.Sections[s.doc.carrier(s.index)].Has(a)
}

// carrier returns the index of the section whose transport section i uses.
func (d *document) carrier(i int) int {
	if g := d.layout.GroupOf(i); g != nil {
		return g.Members[0]
	}
	return i
}
