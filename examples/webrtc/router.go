package main

import (
	"slices"

	"github.com/pion/rtcp"
	"github.com/pion/rtp"

	"github.com/sdpneg/sdpneg/negotiate"
)

const midURI = "urn:ietf:params:rtp-hdrext:sdes:mid"

// A sender takes an RTP or RTCP packet to the peer.
type sender interface {
	send(packet []byte) error
}

// A router gives each packet of a BUNDLE group to the echo of its stream.
type router struct {
	out    sender
	echoes map[int]*echo // by Stream.Index
	bySSRC map[uint32]*echo
	midID  uint8 // a group has one ID for an extension; 0 for none
}

// follow starts, updates and stops echoes after an exchange.
func (r *router) follow(streams []negotiate.Stream) {
	if r.echoes == nil {
		r.echoes, r.bySSRC = map[int]*echo{}, map[uint32]*echo{}
	}
	for _, stream := range streams {
		if stream.Changed.Has(negotiate.Started | negotiate.Stopped) {
			r.stop(stream.Index)
		}
		if stream.Rejected != nil || stream.Data != nil {
			continue
		}
		if r.echoes[stream.Index] == nil {
			r.echoes[stream.Index] = &echo{out: r.out}
		}
		e := r.echoes[stream.Index]
		e.follow(stream)
		if mid, ok := midExtension(stream); ok {
			r.midID = uint8(mid.ID)
		}
	}
}

func (r *router) stop(index int) {
	for ssrc, e := range r.bySSRC {
		if e == r.echoes[index] {
			delete(r.bySSRC, ssrc)
		}
	}
	delete(r.echoes, index)
}

func midExtension(stream negotiate.Stream) (negotiate.Extension, bool) {
	for _, extension := range stream.Extensions {
		if extension.URI == midURI {
			return extension, true
		}
	}
	return negotiate.Extension{}, false
}

func (r *router) receiveRTP(data []byte) {
	var packet rtp.Packet
	if packet.Unmarshal(data) != nil {
		return
	}
	if e := r.route(&packet); e != nil {
		r.bySSRC[packet.SSRC] = e // a browser may stop sending the mid
		e.receive(&packet)
	}
}

// route goes by the mid, else the SSRC, else a payload type that only one stream has (RFC 9143 §9.2).
func (r *router) route(packet *rtp.Packet) *echo {
	if mid := packet.GetExtension(r.midID); r.midID != 0 && mid != nil {
		return r.only(func(e *echo) bool { return e.stream.Mid == string(mid) })
	}
	if e := r.only(func(e *echo) bool { return slices.Contains(e.stream.PeerSource.SSRCs, packet.SSRC) }); e != nil {
		return e
	}
	if e := r.bySSRC[packet.SSRC]; e != nil {
		return e
	}
	return r.only(func(e *echo) bool { return e.formatName(packet.PayloadType) != "" })
}

// only returns the one echo that matches, or nil if none or several do.
func (r *router) only(matches func(*echo) bool) (found *echo) {
	for _, e := range r.echoes {
		if matches(e) {
			if found != nil {
				return nil
			}
			found = e
		}
	}
	return found
}

// receiveRTCP passes requests for a key frame back: the peer is the encoder of our echo.
func (r *router) receiveRTCP(data []byte) {
	packets, err := rtcp.Unmarshal(data)
	if err != nil {
		return
	}
	for _, packet := range packets {
		switch packet.(type) {
		case *rtcp.PictureLossIndication, *rtcp.FullIntraRequest:
			for _, e := range r.echoes {
				if slices.Contains(packet.DestinationSSRC(), e.stream.Send.SSRC) {
					e.needsKeyFrame = true
				}
			}
		}
	}
}
