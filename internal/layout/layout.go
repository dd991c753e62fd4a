// Package layout reads how the sections of one description share transports:
// their BUNDLE groups, and the ICE, DTLS and extmap lines that each inherits.
package layout

import (
	"cmp"
	"iter"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// A Layout has the session level of a description read once, so that the cost stays linear.
type Layout struct {
	Groups []Group

	d       *sdptext.Description
	groupOf []int // 1-based, by section; nil without groups
	session Transport
	extMaps []ExtMap
}

// A Group is an a=group:BUNDLE line (RFC 9143 §5).
type Group struct {
	Line    int
	Members []int // section indexes, the tagged one first; never empty
	tag     Transport
}

// Transport is the ICE and DTLS attributes in force for a section.
type Transport struct {
	Ufrag, Password string
	Lite            bool
	Trickle, ICE2   bool               // among a=ice-options
	Fingerprints    []attr.Fingerprint // those that can be verified
	Setup           attr.Setup
	SetupLine       int
	TLSID           string
}

// HasICE reports whether there are credentials.
func (t *Transport) HasICE() bool { return t.Ufrag != "" && t.Password != "" }

// ExtMap is a legal a=extmap and its line.
type ExtMap struct {
	attr.ExtMap
	Line int
}

// These bound what a peer can make us compare.
const (
	mostFingerprints = 16
	mostExtMaps      = 64 // at each level
)

// Read reads a description's session level. A mid that names no section, or one in an earlier group, is passed over.
func Read(d *sdptext.Description) Layout {
	l := Layout{d: d}
	l.session.overlay(&d.Session)
	l.session.Lite = d.Session.Has(sdptext.ICELite)
	for e := range extMaps(&d.Session) {
		l.extMaps = append(l.extMaps, e)
	}
	if d.Session.Has(sdptext.Group) {
		l.readGroups()
	}
	return l
}

func (l *Layout) readGroups() {
	byMid := make(map[string]int)
	for i := len(l.d.Sections) - 1; i >= 0; i-- {
		byMid[Mid(&l.d.Sections[i])] = i
	}
	l.groupOf = make([]int, len(l.d.Sections))
	for line := range l.d.Session.All(sdptext.Group) {
		semantics, mids := sdptext.CutField(line.Value)
		if !strings.EqualFold(semantics, "BUNDLE") {
			continue
		}
		g := Group{Line: int(line.Number)}
		for mid := range strings.FieldsSeq(mids) {
			if i, ok := byMid[mid]; ok && l.groupOf[i] == 0 {
				g.Members, l.groupOf[i] = append(g.Members, i), len(l.Groups)+1
			}
		}
		if g.Members != nil {
			g.tag = l.session
			g.tag.overlay(&l.d.Sections[g.Members[0]].Level)
			l.Groups = append(l.Groups, g)
		}
	}
}

// Mid returns a section's a=mid, or "" if it has no legal one.
func Mid(s *sdptext.Section) string {
	if mid := s.First(sdptext.Mid).Value; sdptext.IsToken(mid) {
		return mid
	}
	return ""
}

// GroupOf returns the BUNDLE group of a section, or nil.
func (l *Layout) GroupOf(section int) *Group {
	if section >= len(l.groupOf) || l.groupOf[section] == 0 {
		return nil
	}
	return &l.Groups[l.groupOf[section]-1]
}

// Transport returns a section's own attributes over those of its group's tag, or else the session's.
func (l *Layout) Transport(section int) Transport {
	t := l.session
	if g := l.GroupOf(section); g != nil {
		if t = g.tag; g.Members[0] == section {
			return t
		}
	}
	t.overlay(&l.d.Sections[section].Level)
	return t
}

func (t *Transport) overlay(level *sdptext.Level) {
	t.Ufrag = cmp.Or(level.First(sdptext.ICEUfrag).Value, t.Ufrag)
	t.Password = cmp.Or(level.First(sdptext.ICEPwd).Value, t.Password)
	for line := range level.All(sdptext.ICEOptions) {
		for options := line.Value; options != ""; {
			var option string
			option, options = sdptext.CutField(options)
			t.Trickle, t.ICE2 = t.Trickle || option == "trickle", t.ICE2 || option == "ice2"
		}
	}
	t.TLSID = cmp.Or(level.First(sdptext.TLSID).Value, t.TLSID)
	if line := level.First(sdptext.Setup); line.Number != 0 {
		t.Setup, _ = attr.ParseSetup(line.Value)
		t.SetupLine = int(line.Number)
	}
	if level.Has(sdptext.Fingerprint) {
		t.Fingerprints = nil // RFC 8122 §5: the media level replaces the session's
	}
	for line := range level.All(sdptext.Fingerprint) {
		if f, ok := attr.ParseFingerprint(line.Value); ok && attr.HashNamed(f.Name) != 0 && len(t.Fingerprints) < mostFingerprints {
			t.Fingerprints = append(t.Fingerprints, f)
		}
	}
}

// ExtMaps yields the header extensions of a section, and then those of the session.
func (l *Layout) ExtMaps(section int) iter.Seq[ExtMap] {
	return func(yield func(ExtMap) bool) {
		for e := range extMaps(&l.d.Sections[section].Level) {
			if !yield(e) {
				return
			}
		}
		for _, e := range l.extMaps {
			if !yield(e) {
				return
			}
		}
	}
}

func extMaps(level *sdptext.Level) iter.Seq[ExtMap] {
	return func(yield func(ExtMap) bool) {
		count := 0
		for line := range level.All(sdptext.ExtMap) {
			e, ok := attr.ParseExtMap(line.Value)
			if count++; count > mostExtMaps || ok && !yield(ExtMap{e, int(line.Number)}) {
				return
			}
		}
	}
}
