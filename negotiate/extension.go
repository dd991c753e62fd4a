package negotiate

import (
	"slices"

	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/policy"
)

// An Extension is an RTP header extension that both sides have (RFC 8285).
type Extension struct {
	ID        int              `json:"id"`
	URI       string           `json:"uri"`
	Direction policy.Direction `json:"direction,omitzero"` // whether we may send it, will get it, or both
}

// extensionIDs are the IDs that a stream or a group has used, which never move (RFC 8285 §7).
type extensionIDs []Extension

// with returns a list in which each of the extensions has its ID.
func (ids extensionIDs) with(extensions []Extension) extensionIDs {
	ids = slices.Clone(ids)
	for _, e := range extensions {
		ids = append(slices.DeleteFunc(ids, func(old Extension) bool { return old.ID == e.ID }), Extension{ID: e.ID, URI: e.URI})
	}
	return ids
}

// extensionsIn lists the extensions of a section that packets can carry.
func extensionsIn(l *layout.Layout, section int) []Extension {
	var all []Extension
	for e := range l.ExtMaps(section) {
		if e.Usable() {
			all = append(all, Extension{e.ID, e.URI, e.Direction})
		}
	}
	return all
}

// idFor returns the ID that a URI has had, or else a free one for one-byte headers, or 0.
func idFor(uri string, used ...[]Extension) int {
	var taken [256]bool
	for _, list := range used {
		for _, e := range list {
			if e.URI == uri && !taken[e.ID] {
				return e.ID
			}
			taken[e.ID] = true
		}
	}
	return slices.Index(taken[1:15], false) + 1
}

// chooseExtensions lists the policy's extensions: in an answer those that are offered, under their IDs.
func (st *step) chooseExtensions(d *draft) {
	var shared extensionIDs
	if d.bundle != nil {
		shared = d.bundle.extensions
	}
	if d.offered == nil {
		for own := range st.policy.Extensions() {
			if own.Kind == "" || own.Kind == d.kind {
				d.extend(idFor(own.URI, d.extensions, d.extensionIDs, shared), own.URI, own.Direction)
			}
		}
		return
	}
	var alternatives []int // the IDs from 4096 for which one has been chosen
	for offered := range st.layout.ExtMaps(d.index) {
		for own := range st.policy.Extensions() {
			if own.URI != offered.URI || own.Kind != "" && own.Kind != d.kind || slices.Contains(alternatives, offered.ID) {
				continue
			}
			if !offered.Usable() {
				alternatives = append(alternatives, offered.ID)
				offered.ID = idFor(own.URI, d.extensions, d.extensionIDs, st.offeredExtensions())
				st.allExtensions = st.allExtensions.with([]Extension{{ID: offered.ID, URI: own.URI}})
			}
			d.extend(offered.ID, own.URI, offered.Direction.Reverse().And(own.Direction))
		}
	}
}

// offeredExtensions returns the IDs of the whole offer, and those that this answer has chosen.
func (st *step) offeredExtensions() extensionIDs {
	if st.allExtensions == nil {
		st.allExtensions = extensionIDs{}
		for i := range st.offer.Sections {
			st.allExtensions = st.allExtensions.with(extensionsIn(&st.layout, i))
		}
	}
	return st.allExtensions
}

// extend lists an extension, unless it repeats one or can only go against the stream (RFC 8285 §7).
func (d *draft) extend(id int, uri string, direction policy.Direction) {
	against := d.direction() != policy.Inactive && direction.And(d.direction()) == policy.Inactive
	repeats := slices.ContainsFunc(d.extensions, func(e Extension) bool { return e.ID == id || e.URI == uri })
	if id != 0 && direction != policy.Inactive && !against && !repeats {
		d.extensions = append(d.extensions, Extension{id, uri, direction})
	}
}

func (t text) extensions(extensions []Extension) text {
	for _, e := range extensions {
		if t = t.add("a=extmap:").number(uint64(e.ID)); e.Direction != policy.SendRecv {
			t = t.add("/").add(e.Direction.String())
		}
		t = t.add(" ").add(e.URI).end()
	}
	return t
}

// extensionRoom is kept free in each packet for the extensions that the host adds, such as the mid.
const extensionRoom = 24

func (sp *sectionPair) readExtensions(index int) {
	offered := slices.Collect(sp.layouts[offerer].ExtMaps(index))
	for answered := range sp.layouts[answerer].ExtMaps(index) {
		sameURI := func(e layout.ExtMap) bool { return e.URI == answered.URI }
		at := slices.IndexFunc(offered, func(e layout.ExtMap) bool { return sameURI(e) && (e.ID == answered.ID || !e.Usable()) })
		if at < 0 {
			if at = slices.IndexFunc(offered, sameURI); at >= 0 {
				sp.note(rule.AnswerExtensionID.At(answered.Line, "%q is offered as %d and answered as %d",
					rule.Excerpt(answered.URI), offered[at].ID, answered.ID).Against(offered[at].Line))
			}
			continue
		}
		direction := offered[at].Direction
		if sp.mode == exchanged {
			direction = direction.And(answered.Direction.Reverse())
		}
		if answered.Usable() && direction != policy.Inactive {
			a, b := sp.streams[offerer], sp.streams[answerer]
			a.Extensions = append(a.Extensions, Extension{answered.ID, answered.URI, direction})
			b.Extensions = append(b.Extensions, Extension{answered.ID, answered.URI, direction.Reverse()})
		}
	}
	if sp.streams[offerer].Extensions != nil {
		sp.trailer += extensionRoom
	}
}
