package mediatype

import (
	"math"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
)

const (
	g719Answer  = "RFC 5404 §7.2.1"
	g719FrameMS = 20
)

// g719 declares audio/G719 (RFC 5404 §7).
func g719() Type {
	return Type{
		Name: "G719", Kinds: []Kind{Audio}, Cite: "RFC 5404 §7", AnswerCite: g719Answer,
		ClockRates: []uint32{48000}, MaxChannels: 6, FrameTime: g719FrameMS * time.Millisecond,
		Bitrates: []int{
			32000, 36000, 40000, 44000, 48000, 52000, 56000, 60000, 64000, 68000,
			72000, 76000, 80000, 84000, 88000, 96000, 104000, 112000, 120000, 128000,
		},
		ConstantBitrate: func(f Format) int {
			rate, _ := get(fmtp.G719CBR, f.Params)
			return rate
		},
		PayloadHeader:  2,
		RemovesUnknown: true,
		Params: []Param{
			{Grammar: fmtp.Interleaving, Role: Receiver, Identify: presence, State: stateInterleaving, Check: checkInterleaving},
			{Grammar: fmtp.G719IntDelay, Role: Sender, State: stateIntDelay, InForce: intDelayInForce, Check: checkIntDelay},
			maxRed(g719Answer),
			{Grammar: fmtp.G719CBR, Role: Receiver, State: stateCBR},
		},
	}
}

// presence makes it part of the identity that a parameter is there, but not its value.
func presence(value string) string {
	if value == "" {
		return ""
	}
	return "present"
}

// stateInterleaving states our own buffer, except that a multicast group has only one.
func stateInterleaving(turn Turn) (string, error) {
	if !turn.Answering || !turn.Multicast {
		return text(fmtp.Interleaving, turn.Own), nil
	}
	own, _ := get(fmtp.Interleaving, turn.Own)
	if offered, _ := get(fmtp.Interleaving, turn.Offered); turn.Receives && offered > own {
		return "", cannot(g719Answer, "the group has interleaving=%d, and our buffer has %d slots", offered, own)
	}
	return text(fmtp.Interleaving, turn.Offered), nil
}

func checkInterleaving(p Pair) *Error {
	offered, _ := get(fmtp.Interleaving, p.Offered.Params)
	if answered, _ := get(fmtp.Interleaving, p.Answered.Params); p.Multicast && answered != offered {
		return broken(rule.MulticastParameter, g719Answer, "interleaving=%d is answered with %d on multicast", offered, answered)
	}
	return nil
}

// bufferDelay returns the receiver's buffer in ms, and false in basic mode.
func bufferDelay(receiver fmtp.List) (uint16, bool) {
	slots, interleaved := get(fmtp.Interleaving, receiver)
	return uint16(min(int64(slots)*g719FrameMS, math.MaxUint16)), interleaved
}

// stateIntDelay declares, for our own SSRC, the delay that our packetizer will
// stay within. An offer assumes that the answerer's buffer is like ours.
func stateIntDelay(turn Turn) (string, error) {
	receiver := turn.Own
	if turn.Answering {
		receiver = turn.Offered
	}
	delay, interleaved := bufferDelay(receiver)
	wanted, limited := get(fmtp.G719IntDelay, turn.Own)
	if limited && !interleaved && !turn.Answering {
		return "", cannot("RFC 5404 §7.1", "int-delay means nothing without interleaving")
	}
	if !interleaved || !turn.Sends || turn.Idle {
		return "", nil
	}
	if limited {
		delay = min(delay, wanted[0].Milliseconds)
	}
	return fmtp.G719IntDelay.Format([]fmtp.G719SourceDelay{{SSRC: turn.SSRC, Milliseconds: delay}}), nil
}

// intDelayInForce caps each source's delay at the receiver's buffer (§7.1).
func intDelayInForce(sender, receiver fmtp.List) string {
	most, interleaved := bufferDelay(receiver)
	if !interleaved {
		return ""
	}
	delays, _ := get(fmtp.G719IntDelay, sender)
	for i := range delays {
		delays[i].Milliseconds = min(delays[i].Milliseconds, most)
	}
	return fmtp.G719IntDelay.Format(delays)
}

// checkIntDelay holds a multicast sender to the group's buffer; unicast only caps.
func checkIntDelay(p Pair) *Error {
	most, interleaved := bufferDelay(p.Offered.Params)
	delays, _ := get(fmtp.G719IntDelay, p.Answered.Params)
	for _, d := range delays {
		if p.Multicast && interleaved && d.Milliseconds > most {
			return broken(rule.MulticastParameter, g719Answer, "int-delay is %d ms, and the group's buffer holds %d", d.Milliseconds, most)
		}
	}
	return nil
}

// stateCBR states our own need, and only if there is something to receive.
func stateCBR(turn Turn) (string, error) {
	own := text(fmtp.G719CBR, turn.Own)
	if !turn.Receives {
		return "", nil
	}
	if offered := text(fmtp.G719CBR, turn.Offered); turn.Multicast && own != "" && offered != "" && own != offered {
		return "", cannot(g719Answer, "the group has CBR=%s, and we can only receive %s", offered, own)
	}
	return own, nil
}
