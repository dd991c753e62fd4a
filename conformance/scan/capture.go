package scan

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/capture"
	"github.com/sdpneg/sdpneg/internal/dialog"
	"github.com/sdpneg/sdpneg/internal/sip"
	"github.com/sdpneg/sdpneg/internal/textinput"
)

func (s *scanner) readCapture(r io.Reader) error {
	stats, err := capture.Read(r, s.packet)
	s.frames = stats.Frames
	switch {
	case err != nil:
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	case s.summary().Descriptions == 0:
		return fmt.Errorf("%w in %d packets: %s", ErrNoSDP, stats.Frames, s.whyNoSDP(stats))
	}
	return nil
}

func (s *scanner) packet(p *capture.Packet) error {
	s.frames = max(s.frames, p.Number)
	s.progress()
	switch {
	case sip.Sniff(p.Payload):
		// What only starts like a message has nothing to check.
		if m, err := sip.Parse(p.Payload); err == nil {
			m.Cut = m.Cut || p.Cut
			s.messages++
			s.tracker.Message(s.sighting(p), m)
		}
	case !p.Stream:
		s.tracker.Packet(conformance.Packet{Number: p.Number, Time: p.Time, From: p.From, To: p.To, Data: p.Payload, Cut: p.Cut})
	case !p.Cut && bytes.Contains(p.Payload, []byte("v=0")):
		// Nor has a WebSocket message that is no text.
		_ = textinput.Read(bytes.NewReader(p.Payload), func(item textinput.Item) error {
			s.item(s.sighting(p), item)
			return nil
		})
	}
	return nil
}

func (s *scanner) sighting(p *capture.Packet) dialog.Sighting {
	return dialog.Sighting{File: s.name, Packet: p.Number, Time: p.Time, From: p.From.String(), To: p.To.String()}
}

func (s *scanner) whyNoSDP(stats capture.Stats) string {
	var reasons []string
	for _, reason := range []struct {
		count int
		what  string
	}{
		{stats.TLS, "TCP connections with TLS, which hides signalling"},
		{stats.ESP, "packets encrypted with IPsec"},
		{stats.Cut, "packets cut by the snap length (capture with -s 0)"},
		{s.tracker.Cut, "SDP bodies cut short"},
		{stats.Abandoned, "fragments or TCP data that never became whole"},
		{stats.Unreadable, "packets of an unknown link type or protocol"},
		{s.messages, "SIP or RTSP messages without whole SDP"},
	} {
		if reason.count > 0 {
			reasons = append(reasons, fmt.Sprintf("%s: %d", reason.what, reason.count))
		}
	}
	if reasons == nil {
		return "there is no SIP or RTSP; it may be encrypted (TLS), filtered out, or from before the capture began"
	}
	return strings.Join(reasons, "; ")
}
