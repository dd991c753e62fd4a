package mediatype

import (
	"cmp"
	"math"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

const (
	opusCite = "RFC 7587 §6.1"

	opusShortestFrame = 2500 * time.Microsecond
	opusLongestPacket = 120 * time.Millisecond
	opusLeastBitrate  = 6000
	opusMostBitrate   = 510000
)

// opus declares audio/opus. No parameter of an answer depends on the offer (RFC 7587 §7.1).
func opus() Type {
	return Type{
		Name: "opus", Kinds: []Kind{Audio}, Cite: opusCite, AnswerCite: "RFC 7587 §7.1",
		ClockRates: []uint32{48000}, NominalChannels: 2, RemovesUnknown: true, plan: planOpus,
		Params: []Param{
			// Browsers state minptime on both sides. It is declared so that this is no echo.
			{Grammar: fmtp.Int("minptime", 0, math.MaxInt32), Role: Receiver},
			{Grammar: fmtp.OpusMaxPlaybackRate, Role: Receiver, Default: "48000"},
			{Grammar: fmtp.OpusSpropMaxCaptureRate, Role: Sender, Default: "48000"},
			{Grammar: fmtp.OpusMaxAverageBitrate, Role: Receiver, InForce: opusBitrateInForce},
			{Grammar: fmtp.OpusStereo, Role: Receiver, Default: "0"},
			{Grammar: fmtp.OpusSpropStereo, Role: Sender, Default: "0"},
			{Grammar: fmtp.OpusCBR, Role: Receiver, Default: "0"},
			{Grammar: fmtp.OpusUseInbandFEC, Role: Receiver, Default: "0"},
			{Grammar: fmtp.OpusUseDTX, Role: Receiver, Default: "0"},
		},
	}
}

// opusBitrate returns maxaveragebitrate, unless it is absent or to be ignored (RFC 7587 §6.1).
func opusBitrate(l fmtp.List) (int, bool) {
	rate, _ := get(fmtp.OpusMaxAverageBitrate, l)
	return rate, rate >= opusLeastBitrate && rate <= opusMostBitrate
}

func opusBitrateInForce(_, receiver fmtp.List) string {
	if rate, ok := opusBitrate(receiver); ok {
		return fmtp.OpusMaxAverageBitrate.Format(rate)
	}
	return ""
}

// planOpus picks a length that an Opus packet can have, so ptime 3 is 2.5 ms (RFC 7587 §6.1).
func planOpus(f Format, path Path) (Plan, error) {
	longest := min(cmp.Or(path.MaxPacketTime, opusLongestPacket), opusLongestPacket)
	if longest < opusShortestFrame {
		return Plan{}, cannot(opusCite, "a packet of opus lasts at least %v, and maxptime is %v", opusShortestFrame, longest)
	}
	wanted := min(cmp.Or(path.PacketTime, usualPacketTime), longest)
	plan := Plan{PacketTime: max(wanted.Truncate(opusShortestFrame), opusShortestFrame)}
	plan.MaxBitrate = path.codecBitrate(plan.PacketTime)
	if rate, ok := opusBitrate(f.Params); ok {
		plan.MaxBitrate = min(cmp.Or(plan.MaxBitrate, rate), rate)
	}
	return plan, nil
}
