package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// explainedWebRTC is the part of a stream that most SIP calls lack.
type explainedWebRTC struct {
	Mid            string               `json:"mid,omitempty"`
	BundledOn      *int                 `json:"bundled_on,omitempty"` // the stream whose transport carries it
	ICE            *explainedICE        `json:"ice,omitempty"`
	DTLS           *explainedDTLS       `json:"dtls,omitempty"`
	Extensions     []explainedExtension `json:"extensions,omitempty"`
	OffererLayers  []explainedLayer     `json:"offerer_layers,omitempty"`
	AnswererLayers []explainedLayer     `json:"answerer_layers,omitempty"`
	Data           *explainedData       `json:"data_channels,omitempty"`
}

type explainedICE struct {
	Controlling string         `json:"controlling"` // offerer or answerer
	Offerer     explainedAgent `json:"offerer"`
	Answerer    explainedAgent `json:"answerer"`
}

type explainedAgent struct {
	Ufrag      string   `json:"ufrag"`
	Lite       bool     `json:"lite"`
	Trickle    bool     `json:"trickle"`
	Candidates []string `json:"candidates"`
}

type explainedDTLS struct {
	Client               string   `json:"client"` // offerer or answerer
	OffererFingerprints  []string `json:"offerer_fingerprints"`
	AnswererFingerprints []string `json:"answerer_fingerprints"`
}

type explainedExtension struct {
	ID        int              `json:"id"`
	URI       string           `json:"uri"`
	Direction policy.Direction `json:"direction"` // as the offerer sees it
}

type explainedLayer struct {
	RID          string   `json:"rid"`
	Restrictions []string `json:"restrictions"`
}

type explainedData struct {
	Offerer  dataEnd `json:"offerer"`
	Answerer dataEnd `json:"answerer"`
}

type dataEnd struct {
	Port           uint16 `json:"sctp_port"`
	MaxMessageSize int    `json:"max_message_size"` // that it takes; 0 for any
}

// explainWebRTC swaps layers and message sizes, since a stream has those of its peer.
func explainWebRTC(offerer, answerer *negotiate.Stream) explainedWebRTC {
	e := explainedWebRTC{Mid: offerer.Mid, OffererLayers: layersOf(answerer), AnswererLayers: layersOf(offerer)}
	if offerer.Bundled {
		e.BundledOn = &offerer.TransportIndex
	}
	if ice := offerer.ICE; ice != nil {
		e.ICE = &explainedICE{sideName(ice.Controlling), agentOf(ice.Local), agentOf(ice.Peer)}
	}
	if dtls := offerer.DTLS; dtls != nil {
		e.DTLS = &explainedDTLS{sideName(dtls.Client), fingerprintTexts(dtls.Local), fingerprintTexts(dtls.Peer)}
	}
	for _, x := range offerer.Extensions {
		e.Extensions = append(e.Extensions, explainedExtension(x))
	}
	if a, b := offerer.Data, answerer.Data; a != nil && b != nil {
		e.Data = &explainedData{dataEnd{a.LocalPort, b.MaxMessageSize}, dataEnd{b.LocalPort, a.MaxMessageSize}}
	}
	return e
}

func sideName(isOfferer bool) string {
	if isOfferer {
		return "offerer"
	}
	return "answerer"
}

func agentOf(a negotiate.ICEAgent) explainedAgent {
	return explainedAgent{a.Ufrag, a.Lite, a.Trickle, list(a.Candidates)}
}

func fingerprintTexts(fingerprints []negotiate.Fingerprint) []string {
	texts := make([]string, len(fingerprints))
	for i, f := range fingerprints {
		texts[i] = f.String()
	}
	return texts
}

func layersOf(receiver *negotiate.Stream) []explainedLayer {
	var layers []explainedLayer
	for _, l := range receiver.Layers {
		layers = append(layers, explainedLayer{l.RID, list(l.Restrictions)})
	}
	return layers
}

// writeConnection shows a group's ICE and DTLS once, under its tag.
func (s *explainedStream) writeConnection(w io.Writer, indent string) {
	if s.BundledOn != nil && *s.BundledOn != s.Index {
		note(w, "%sBUNDLE: on the transport of stream %d", indent, *s.BundledOn)
		return
	}
	if s.BundledOn != nil {
		note(w, "%sBUNDLE: its transport carries the group", indent)
	}
	if ice := s.ICE; ice != nil {
		note(w, "%sICE: the %s controls; offerer %v; answerer %v", indent, ice.Controlling, ice.Offerer, ice.Answerer)
	}
	if s.DTLS != nil {
		note(w, "%sDTLS: the %s is the client", indent, s.DTLS.Client)
	}
}

func (e *explainedWebRTC) writeContents(w io.Writer, indent, offerer, answerer string) {
	only := map[policy.Direction]string{policy.SendOnly: offerer, policy.RecvOnly: answerer}
	for _, x := range e.Extensions {
		note(w, "%sextension %d: %s%s", indent, x.ID, x.URI, prefixed(", only from the ", only[x.Direction]))
	}
	if layers := joinKnown("; ", describeLayers(offerer, e.OffererLayers), describeLayers(answerer, e.AnswererLayers)); layers != "" {
		note(w, "%ssimulcast: %s", indent, layers)
	}
	if e.Data != nil {
		note(w, "%sdata channels: %s %v; %s %v", indent, offerer, e.Data.Offerer, answerer, e.Data.Answerer)
	}
}

func describeLayers(sender string, layers []explainedLayer) string {
	texts := make([]string, len(layers))
	for i, l := range layers {
		texts[i] = joinKnown(" ", l.RID, strings.Join(l.Restrictions, ";"))
	}
	return prefixed(sender+" sends ", strings.Join(texts, ", "))
}

func (a explainedAgent) String() string {
	text := fmt.Sprintf("%q, %s", a.Ufrag, plural(len(a.Candidates), "candidate"))
	if a.Lite {
		text += ", lite"
	}
	if a.Trickle {
		text += ", trickle"
	}
	return text
}

func (d dataEnd) String() string {
	if d.MaxMessageSize == 0 {
		return fmt.Sprintf("at SCTP port %d takes messages of any size", d.Port)
	}
	return fmt.Sprintf("at SCTP port %d takes messages of %s", d.Port, plural(d.MaxMessageSize, "octet"))
}
