package main

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/pion/rtcp"
	"github.com/pion/rtp"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

const (
	keyFrameInterval = 300 * time.Millisecond // the least time between two requests
	sourceTimeout    = time.Second            // after which another SSRC may take over
)

// An echo sends the frames of one stream back on it.
type echo struct {
	out    sender
	stream negotiate.Stream
	rx     *payload.Depacketizer
	tx     *payload.Packetizer
	counts counts

	source        uint32 // the SSRC that is echoed: of simulcast, one layer
	heard, asked  time.Time
	needsKeyFrame bool
}

// counts is what an echo has done.
type counts struct {
	Format           string `json:"format"` // of the last frame echoed
	PacketsReceived  int    `json:"packets_received"`
	FramesReceived   int    `json:"frames_received"`
	FramesLost       int    `json:"frames_lost"`
	FramesEchoed     int    `json:"frames_echoed"`
	KeyFrameRequests int    `json:"key_frame_requests"`
	LastError        string `json:"last_error,omitempty"`
}

// note keeps a failure for the report. The stream goes on.
func (e *echo) note(err error) {
	if err != nil {
		e.counts.LastError = err.Error()
	}
}

func (e *echo) follow(stream negotiate.Stream) {
	e.stream = stream
	switch {
	case e.rx == nil || e.tx == nil:
		var errRx, errTx error
		e.rx, errRx = stream.NewDepacketizer()
		e.tx, errTx = stream.NewPacketizer()
		e.note(errors.Join(errRx, errTx))
	case stream.Changed.Has(negotiate.FormatsChanged | negotiate.DirectionChanged):
		e.note(e.rx.Update(stream.Receive))
		e.note(e.send(e.tx.Update(stream.Send)))
		e.needsKeyFrame = true
	}
}

// formatName returns the encoding that we receive under a payload type, or "".
func (e *echo) formatName(payloadType uint8) string {
	for _, format := range e.stream.Receive.Formats {
		if format.PayloadType == payloadType {
			return format.Name
		}
	}
	return ""
}

func (e *echo) receive(packet *rtp.Packet) {
	e.counts.PacketsReceived++
	// We ask for no retransmission, so rtx only probes the bandwidth.
	if e.rx == nil || e.tx == nil || strings.EqualFold(e.formatName(packet.PayloadType), "rtx") || !e.follows(packet.SSRC) {
		return
	}
	frames, err := e.rx.Depacketize(packet)
	e.note(err)
	for _, frame := range frames {
		if frame.Kind == payload.Lost {
			e.counts.FramesLost++
			e.needsKeyFrame = true
		} else {
			e.counts.FramesReceived++
		}
		if len(e.stream.Send.Formats) > 0 {
			e.note(e.repeat(frame))
		}
	}
	if e.needsKeyFrame && time.Since(e.asked) >= keyFrameInterval {
		e.note(e.askForKeyFrame())
	}
}

// follows keeps to the first source until it falls silent.
func (e *echo) follows(ssrc uint32) bool {
	if ssrc != e.source {
		if time.Since(e.heard) < sourceTimeout {
			return false
		}
		e.source, e.needsKeyFrame = ssrc, true
	}
	e.heard = time.Now()
	return true
}

func (e *echo) repeat(frame payload.Frame) error {
	payloadType, sendable := e.stream.Send.Translate(e.stream.Receive, frame.PayloadType)
	if frame.Kind == payload.Lost || !sendable {
		return e.send(e.tx.Skip(max(0, frame.Gap+frame.Duration)))
	}
	if frame.Kind == payload.Media && payloadType != e.tx.Format().PayloadType {
		if err := e.send(e.tx.Use(payloadType)); err != nil {
			return err
		}
	}
	if err := e.send(e.tx.Packetize(frame)); err != nil {
		return err
	}
	e.counts.FramesEchoed++
	e.counts.Format = e.tx.Format().Name
	return nil
}

// send takes the result of a packetizer's call, and adds the mid to each packet.
func (e *echo) send(packets []*rtp.Packet, err error) error {
	if err != nil {
		return err
	}
	mid, hasMid := midExtension(e.stream)
	hasMid = hasMid && (mid.Direction == policy.SendRecv || mid.Direction == policy.SendOnly)
	for _, packet := range packets {
		if hasMid {
			if err := packet.SetExtension(uint8(mid.ID), []byte(e.stream.Mid)); err != nil {
				return err
			}
		}
		data, err := packet.Marshal()
		if err != nil {
			return err
		}
		if err := e.out.send(data); err != nil {
			return err
		}
	}
	return nil
}

// askForKeyFrame sends a PLI, if that was agreed, in a compound packet (RFC 4585 §3.1).
func (e *echo) askForKeyFrame() error {
	e.needsKeyFrame = false
	agreed := slices.ContainsFunc(e.stream.RTCP.Feedback, func(f negotiate.Feedback) bool { return f.Kind == "nack pli" })
	if e.stream.Media != mediatype.Video || !agreed {
		return nil
	}
	data, err := rtcp.Marshal([]rtcp.Packet{
		&rtcp.ReceiverReport{SSRC: e.tx.SSRC()},
		rtcp.NewCNAMESourceDescription(e.tx.SSRC(), e.stream.Source.CNAME),
		&rtcp.PictureLossIndication{SenderSSRC: e.tx.SSRC(), MediaSSRC: e.source},
	})
	if err != nil {
		return err
	}
	e.asked = time.Now()
	e.counts.KeyFrameRequests++
	return e.out.send(data)
}
