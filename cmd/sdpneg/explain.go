package main

import (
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
		Use:   "explain OFFER [ANSWER]",
		Short: "Show what flows each way after an offer and its answer",
		Long: `Show what flows each way after an offer and its answer.
One description alone is read as declarative SDP, as RTSP and SAP carry it.`,
		Example: `  sdpneg explain offer.sdp answer.sdp
  sdpneg answer offer.sdp | sdpneg explain --json offer.sdp -`,
		Args: files(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			e, err := explain(cmd, args)
			if err != nil {
				return err
			}
			if asJSON {
				return writeJSON(cmd.OutOrStdout(), e)
			}
			return e.writeTable(cmd.OutOrStdout())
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

func explain(cmd *cobra.Command, names []string) (*explanation, error) {
	var pair [2]*negotiate.Description
	for i, name := range names {
		var err error
		if pair[i], err = readDescription(cmd, name, policy.DefaultLimits()); err != nil {
			return nil, err
		}
	}
	agreement, err := negotiate.Explain(pair[0], pair[1], nil)
	if err != nil {
		return nil, err
	}
	e := &explanation{
		Declarative: pair[1] == nil,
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
	return e, nil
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
