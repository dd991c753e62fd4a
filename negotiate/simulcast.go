package negotiate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
)

// A Layer is one encoding of the peer's source that we receive (RFC 8851). Its
// packets have an SSRC of their own, so each needs its own depacketizer.
type Layer struct {
	RID string
	// Position is its place in a=simulcast, from 0, which alternatives share. It is -1 if it is not listed there.
	Position     int
	PayloadTypes []uint8  // nil for all
	Restrictions []string // such as max-width=640
}

// mostLayers bounds what a peer can make us compare.
const mostLayers = 32

// layersOf returns the rids that a section sends or receives, after the checks of RFC 8851 §6.2.2.
func layersOf(s *sdptext.Section, send bool) []Layer {
	var layers []Layer
	var repeated []string
	for line := range s.All(sdptext.RID) {
		rid, ok := attr.ParseRID(line.Value)
		if !ok || rid.Send != send || len(layers)+len(repeated) == mostLayers {
			continue
		}
		if findLayer(layers, rid.ID) >= 0 {
			repeated = append(repeated, rid.ID)
		} else {
			layers = append(layers, Layer{rid.ID, -1, rid.PayloadTypes, slices.DeleteFunc(rid.Restrictions, isUnknownRestriction)})
		}
	}
	layers = slices.DeleteFunc(layers, func(l Layer) bool { return slices.Contains(repeated, l.RID) })
	var simulcast attr.Simulcast
	if lines := slices.Collect(s.All(sdptext.Simulcast)); len(lines) == 1 { // RFC 8853 §5.3.2: several count as none
		simulcast, _ = attr.ParseSimulcast(lines[0].Value)
	}
	streams := simulcast.Receive
	if send {
		streams = simulcast.Send
	}
	// The order of the line is that of preference, among alternatives too (RFC 8853 §5.2).
	var listed []Layer
	for position, alternatives := range streams {
		for _, id := range alternatives {
			if at := findLayer(layers, id); at >= 0 {
				layers[at].Position = position
				listed, layers = append(listed, layers[at]), slices.Delete(layers, at, at+1)
			}
		}
	}
	return append(listed, layers...)
}

func findLayer(layers []Layer, id string) int {
	return slices.IndexFunc(layers, func(l Layer) bool { return l.RID == id })
}

func isUnknownRestriction(restriction string) bool {
	name, value, _ := strings.Cut(restriction, "=")
	switch name {
	case "max-width", "max-height", "max-fps", "max-fs", "max-br", "max-pps", "max-bpp":
		return strings.Trim(value, "0123456789.") != ""
	case "depend":
		return slices.ContainsFunc(strings.Split(value, ","), func(id string) bool { return !attr.IsRIDName(id) })
	}
	return true
}

// chooseLayers receives the layers that are offered, or in our own offer those that we have.
func (st *step) chooseLayers(d *draft) {
	if !st.policy.Simulcast() {
		return
	}
	layers := slices.Clone(d.previous.Layers)
	if d.offered != nil {
		layers = layersOf(d.offered, true)
	} else if d.previous.Media != d.kind {
		return
	}
	for _, l := range layers {
		listed := l.PayloadTypes != nil
		l.PayloadTypes = slices.DeleteFunc(slices.Clone(l.PayloadTypes), func(number uint8) bool {
			return !slices.ContainsFunc(d.formats, func(m mediatype.Mapping) bool { return m.PayloadType == number })
		})
		if !listed || len(l.PayloadTypes) > 0 {
			d.layers = append(d.layers, l)
		}
	}
	for lost := 0; lost >= 0; {
		if lost = slices.IndexFunc(d.layers, func(l Layer) bool { return lacksDependency(l, d.layers) }); lost >= 0 {
			d.layers = slices.Delete(d.layers, lost, lost+1)
		}
	}
}

func lacksDependency(l Layer, layers []Layer) bool {
	for _, restriction := range l.Restrictions {
		if ids, ok := strings.CutPrefix(restriction, "depend="); ok {
			return slices.ContainsFunc(strings.Split(ids, ","), func(id string) bool { return findLayer(layers, id) < 0 })
		}
	}
	return false
}

// layers marks none as paused, since we do not have pause and resume (RFC 8853 §5.3.2).
func (t text) layers(layers []Layer) text {
	for _, l := range layers {
		t = t.add("a=rid:").add(l.RID).add(" recv")
		separator := " "
		for i, number := range l.PayloadTypes {
			if i == 0 {
				t = t.add(" pt=")
			} else {
				t = t.add(",")
			}
			t, separator = t.number(uint64(number)), ";"
		}
		for _, restriction := range l.Restrictions {
			t, separator = t.add(separator).add(restriction), ";"
		}
		t = t.end()
	}
	if len(layers) == 0 || layers[0].Position < 0 {
		return t
	}
	t = t.add("a=simulcast:recv ").add(layers[0].RID)
	for i, l := range layers[1:] {
		if l.Position == layers[i].Position {
			t = t.add(",").add(l.RID)
		} else if l.Position >= 0 {
			t = t.add(";").add(l.RID)
		}
	}
	return t.end()
}

// readLayers gives each side the layers that it receives and the other sends.
func (sp *sectionPair) readLayers() {
	for r, s := range sp.streams {
		sent := layersOf(sp.sections[role(r).other()], true)
		for _, l := range layersOf(sp.sections[r], false) {
			if at := findLayer(sent, l.RID); at >= 0 || sp.mode == unanswered {
				if at >= 0 && sent[at].Position < 0 {
					l.Position = -1 // RFC 8853 §5.3.3
				}
				s.Layers = append(s.Layers, l)
			} else if role(r) == answerer && sp.mode == exchanged {
				answered := sp.sections[answerer]
				f := rule.AnswerUnoffered.At(cmp.Or(int(answered.First(sdptext.RID).Number), answered.Line), "the offer does not send the rid %q", rule.Excerpt(l.RID))
				f.Cite = "RFC 8851 §6.3"
				sp.note(f.Against(sp.sections[offerer].Line))
			}
		}
	}
}
