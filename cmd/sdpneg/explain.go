package main

import (
	"cmp"
	"io"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

func newExplain() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "explain FILE [ANSWER]",
		Short: "Show what flows each way after an offer and its answer",
		Long: `Show what flows each way after an offer and its answer.
One description alone is read as declarative SDP, as RTSP and SAP carry it.

Either file may also be a SIP message, browser JSON or pasted SDP. For a capture
or a log, given alone, each call's exchanges are shown in order.`,
		Example: `  sdpneg explain offer.sdp answer.sdp
  sdpneg explain call.pcapng
  sdpneg answer offer.sdp | sdpneg explain --json offer.sdp -`,
		Args: files(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			e, err := explain(cmd, args)
			switch {
			case e == nil:
				return err
			case asJSON:
				return cmp.Or(writeJSON(cmd.OutOrStdout(), e), err)
			}
			return cmp.Or(e.writeTable(cmd.OutOrStdout()), err)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

// An explanation is what both the table and the JSON show.
type explanation struct {
	Declarative bool              `json:"declarative"`
	Streams     []explainedStream `json:"streams"`
	Deviations  []sidedDeviation  `json:"deviations"`
}

type sidedDeviation struct {
	In string `json:"in"` // offer or answer
	negotiate.Deviation
}

type explainedStream struct {
	Index           int              `json:"index"`
	Media           mediatype.Kind   `json:"media"`
	Protocol        string           `json:"protocol"`
	Rejected        *negotiate.Cause `json:"rejected,omitempty"`
	Direction       policy.Direction `json:"direction"` // as the offerer sees it
	OffererAddress  string           `json:"offerer_address"`
	AnswererAddress string           `json:"answerer_address"`
	OffererSends    []sentFormat     `json:"offerer_sends"`
	AnswererSends   []sentFormat     `json:"answerer_sends"`
	Dropped         []negotiate.Drop `json:"dropped"`
	Encrypted       bool             `json:"encrypted,omitempty"`
	SRTPSuite       string           `json:"srtp_suite,omitempty"`
	RTCP            *explainedRTCP   `json:"rtcp,omitempty"`
	Fax             *explainedFax    `json:"fax,omitempty"`
	explainedWebRTC
}

type sentFormat struct {
	PayloadType   uint8             `json:"payload_type"`
	Encoding      string            `json:"encoding"`
	ClockRate     uint32            `json:"clock_rate"`
	Channels      int               `json:"channels"`
	PacketTime    float64           `json:"ptime"`
	MaxPacketTime float64           `json:"maxptime,omitempty"`
	MaxBitrate    int               `json:"max_bitrate,omitempty"`
	Bitrates      []int             `json:"bitrates"`
	Params        map[string]string `json:"params"`

	format mediatype.Format
}

// A tabular value can be shown as a table, and as JSON.
type tabular interface{ writeTable(io.Writer) error }

// explain returns both a result and an error for a damaged capture.
func explain(cmd *cobra.Command, names []string) (tabular, error) {
	if len(names) == 1 {
		return explainFile(cmd, names[0])
	}
	var pair [2]*negotiate.Description
	for i, name := range names {
		var err error
		if pair[i], err = readDescription(cmd, name, policy.DefaultLimits()); err != nil {
			return nil, err
		}
	}
	return explainPair(pair[0], pair[1])
}

func explainFile(cmd *cobra.Command, name string) (tabular, error) {
	in, err := openInput(cmd, name)
	if err != nil {
		return nil, inFile(name, err)
	}
	defer in.Close()
	if isPlainSDP(in.head) {
		return explainPlain(in)
	}
	calls, err := explainCalls(in, newProgress(cmd.ErrOrStderr()))
	if err != nil {
		err = inFile(name, err)
	}
	if calls == nil {
		return nil, err
	}
	return calls, err
}

func explainPlain(in *input) (tabular, error) {
	data, err := readAtMost(in, policy.DefaultLimits().Bytes)
	if err != nil {
		return nil, inFile(in.name, err)
	}
	description, err := negotiate.Parse(data)
	if err != nil {
		return nil, inFile(in.name, err)
	}
	return explainPair(description, nil)
}

func explainPair(offer, answer *negotiate.Description) (tabular, error) {
	agreement, err := negotiate.Explain(offer, answer, nil)
	if err != nil {
		return nil, err
	}
	e := explanationOf(agreement, answer == nil)
	return &e, nil
}

func emptyExplanation() explanation {
	return explanation{Streams: []explainedStream{}, Deviations: []sidedDeviation{}}
}

func explanationOf(agreement *negotiate.Agreement, declarative bool) explanation {
	e := explanation{
		Declarative: declarative,
		Streams:     make([]explainedStream, len(agreement.Offerer)),
		Deviations:  []sidedDeviation{},
	}
	for _, d := range agreement.OfferDeviations {
		e.Deviations = append(e.Deviations, sidedDeviation{"offer", d})
	}
	for _, d := range agreement.AnswerDeviations {
		e.Deviations = append(e.Deviations, sidedDeviation{"answer", d})
	}
	for i := range e.Streams {
		e.Streams[i] = explainStream(agreement.Offerer[i], agreement.Answerer[i])
	}
	return e
}

func explainStream(offerer, answerer negotiate.Stream) explainedStream {
	dropped := slices.Clone(offerer.Dropped)
	for _, drop := range answerer.Dropped {
		if !slices.Contains(offerer.Dropped, drop) {
			dropped = append(dropped, drop)
		}
	}
	return explainedStream{
		Index:           offerer.Index,
		Media:           offerer.Media,
		Protocol:        offerer.Protocol,
		Rejected:        offerer.Rejected,
		Direction:       offerer.Direction,
		OffererAddress:  offerer.Local.String(),
		AnswererAddress: answerer.Local.String(),
		OffererSends:    sentFormats(offerer.Send),
		AnswererSends:   sentFormats(answerer.Send),
		Dropped:         list(dropped),
		Encrypted:       offerer.Encrypted,
		SRTPSuite:       suiteName(offerer.SRTP, answerer.SRTP),
		RTCP:            explainRTCP(&offerer, &answerer),
		Fax:             explainFax(offerer.Fax, answerer.Fax),
		explainedWebRTC: explainWebRTC(&offerer, &answerer),
	}
}

func sentFormats(flow payload.Flow) []sentFormat {
	sent := make([]sentFormat, len(flow.Formats))
	for i, f := range flow.Formats {
		sent[i] = sentFormat{
			PayloadType:   f.PayloadType,
			Encoding:      f.Name,
			ClockRate:     f.ClockRate,
			Channels:      f.Channels,
			PacketTime:    milliseconds(f.PacketTime),
			MaxPacketTime: milliseconds(f.MaxPacketTime),
			MaxBitrate:    f.MaxBitrate,
			Bitrates:      list(f.Bitrates),
			Params:        maps.Collect(f.Values()),
			format:        f.Format,
		}
	}
	return sent
}
