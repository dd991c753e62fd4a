package main

import (
	"strings"

	"github.com/pion/ice/v4"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
)

// A report is the JSON of GET /sessions/ID.
type report struct {
	State      string                `json:"state"` // that of ICE until it connects, and then that of DTLS
	ICE        string                `json:"ice"`
	DTLS       string                `json:"dtls"`
	Error      string                `json:"error,omitempty"`
	Streams    []streamReport        `json:"streams"`
	Deviations []negotiate.Deviation `json:"deviations,omitempty"`
}

type streamReport struct {
	Index      int                   `json:"index"`
	Mid        string                `json:"mid"`
	Media      mediatype.Kind        `json:"media"`
	Direction  string                `json:"direction"`
	Rejected   *negotiate.Cause      `json:"rejected,omitempty"`
	Note       string                `json:"note,omitempty"`
	Formats    []formatReport        `json:"formats,omitempty"`
	Dropped    []negotiate.Drop      `json:"dropped,omitempty"`
	Extensions []negotiate.Extension `json:"extensions,omitempty"`
	Layers     []string              `json:"layers,omitempty"`
	counts
}

type formatReport struct {
	PayloadType uint8    `json:"payload_type"`
	Format      string   `json:"format"`
	Feedback    []string `json:"feedback,omitempty"`
}

func (s *session) report() report {
	s.mu.Lock()
	defer s.mu.Unlock()
	dtlsState, failure := s.transport.association.Load().status()
	iceState := strings.ToLower(ice.ConnectionState(s.transport.iceState.Load()).String())
	r := report{State: iceState, ICE: iceState, DTLS: dtlsState, Streams: []streamReport{}, Deviations: s.sdp.Deviations()}
	if iceState == "connected" {
		r.State = dtlsState
	}
	if failure != nil {
		r.Error = failure.Error()
	}
	for _, stream := range s.streams {
		r.Streams = append(r.Streams, reportStream(stream, s.router.echoes[stream.Index]))
	}
	return r
}

func reportStream(stream negotiate.Stream, e *echo) streamReport {
	r := streamReport{
		Index: stream.Index, Mid: stream.Mid, Media: stream.Media, Direction: stream.Direction.String(),
		Rejected: stream.Rejected, Dropped: stream.Dropped, Extensions: stream.Extensions,
	}
	if e != nil {
		r.counts = e.counts
	}
	if stream.Data != nil {
		r.Note = "Data channels are accepted in the SDP only. This server carries none."
	}
	for _, mapping := range stream.Formats {
		format := formatReport{PayloadType: mapping.PayloadType, Format: mapping.Format.String()}
		for _, feedback := range stream.RTCP.Feedback {
			if feedback.PayloadType == mapping.PayloadType {
				format.Feedback = append(format.Feedback, feedback.Kind)
			}
		}
		r.Formats = append(r.Formats, format)
	}
	for _, layer := range stream.Layers {
		r.Layers = append(r.Layers, layer.RID)
	}
	return r
}
