package negotiate

import (
	"slices"
	"strconv"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
)

// A Source is what one side says about the media that it sends in a stream.
type Source struct {
	MSIDs  []MSID
	CNAME  string
	SSRCs  []uint32 // RFC 5576 §4.1
	Groups []SSRCGroup
}

// An MSID names a WebRTC media stream, and a track in it (RFC 8830). Track may be empty.
type MSID struct {
	Stream, Track string
}

// An SSRCGroup relates sources (RFC 5576 §4.2). FID lists a source and then its retransmissions.
type SSRCGroup struct {
	Semantics string
	SSRCs     []uint32
}

func readSource(s *sdptext.Section) Source {
	var source Source
	for line := range s.All(sdptext.MSID) {
		if stream, track, ok := attr.ParseMSID(line.Value); ok {
			source.MSIDs = append(source.MSIDs, MSID{stream, track})
		}
	}
	seen := map[uint32]bool{}
	for line := range s.All(sdptext.SSRC) {
		a, ok := attr.ParseSSRC(line.Value)
		if ok && !seen[a.ID] {
			seen[a.ID], source.SSRCs = true, append(source.SSRCs, a.ID)
		}
		if ok && a.Name == "cname" && source.CNAME == "" {
			source.CNAME = a.Value
		}
		if stream, track, ok := attr.ParseMSID(a.Value); ok && a.Name == "msid" && source.MSIDs == nil {
			source.MSIDs = []MSID{{stream, track}} // as older browsers have it
		}
	}
	for line := range s.All(sdptext.SSRCGroup) {
		if semantics, ids, ok := attr.ParseSSRCGroup(line.Value); ok {
			source.Groups = append(source.Groups, SSRCGroup{semantics, ids})
		}
	}
	return source
}

// first returns the SSRC of the first source and of its retransmissions; each is 0 if unknown.
func (s *Source) first() (media, repair uint32) {
	for _, g := range s.Groups {
		if g.Semantics == "FID" && len(g.SSRCs) == 2 {
			return g.SSRCs[0], g.SSRCs[1]
		}
	}
	if len(s.SSRCs) == 0 {
		return 0, 0
	}
	return s.SSRCs[0], 0
}

func (sp *sectionPair) readSources() {
	sources := [2]Source{readSource(sp.sections[offerer]), readSource(sp.sections[answerer])}
	for r, s := range sp.streams {
		s.Source, s.PeerSource = sources[r], sources[role(r).other()]
		s.Send.SSRC, s.Send.RepairSSRC = s.Source.first()
		s.Receive.SSRC, s.Receive.RepairSSRC = s.PeerSource.first()
	}
}

// repairSSRC returns the SSRC of our retransmissions, which needs no state of its own.
func repairSSRC(ssrc uint32) uint32 { return max(^ssrc, 1) }

func retransmits(m mediatype.Mapping) bool { return m.Companion() == mediatype.WrapsEach }

// source names what we send, so that the peer can tell the streams of a group apart (RFC 9143 §9.2).
func (t text) source(d *draft, sessionID uint64) text {
	// RFC 9429 §5.2.2: once named, a source stays, whatever the direction.
	if d.mid == "" || !d.direction().Sends() && (d.was == nil || d.previous.Source.SSRCs == nil) {
		return t
	}
	var space [16]byte
	cname := string(strconv.AppendUint(space[:0], sessionID, 36))
	if t = t.add("a=msid:"); d.msid.Stream == "" {
		t = t.add(cname).add(" ").add(cname).add("-").number(uint64(d.index)).add("-").add(d.mid[:min(len(d.mid), 16)])
	} else if t = t.add(d.msid.Stream); d.msid.Track != "" {
		t = t.add(" ").add(d.msid.Track)
	}
	t = t.end()
	ssrcs := []uint32{d.ssrc, repairSSRC(d.ssrc)}
	if slices.ContainsFunc(d.formats, retransmits) {
		t = t.add("a=ssrc-group:FID ").number(uint64(ssrcs[0])).add(" ").number(uint64(ssrcs[1])).end()
	} else {
		ssrcs = ssrcs[:1]
	}
	for _, ssrc := range ssrcs {
		t = t.add("a=ssrc:").number(uint64(ssrc)).add(" cname:").add(cname).end()
	}
	return t
}
