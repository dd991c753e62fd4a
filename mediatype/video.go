package mediatype

import (
	"math"

	"github.com/sdpneg/sdpneg/fmtp"
)

// videoType declares a video codec. Its list stays open, as browsers and
// conference systems add parameters of their own.
func videoType(name, cite, answerCite string, params ...Param) Type {
	return Type{
		Name: name, Kinds: []Kind{Video}, Cite: cite, AnswerCite: answerCite,
		ClockRates: []uint32{videoClock}, NominalChannels: 1, OpenParams: true, Params: params,
	}
}

// receiverLimit declares a demand that a side states only if it receives.
func receiverLimit(g fmtp.Grammar) Param {
	return Param{Grammar: g, Role: Receiver, State: func(turn Turn) (string, error) {
		if !turn.Receives {
			return "", nil
		}
		return text(g, turn.Own), nil
	}}
}

// capability is a receiverLimit that may widen what a level allows. Even in a
// group, it holds only towards the side that states it.
func capability(g fmtp.Grammar) Param {
	p := receiverLimit(g)
	p.InForce = func(_, receiver fmtp.List) string { return text(g, receiver) }
	return p
}

// configured returns what we write for a parameter that comes back as it was offered.
func configured[T any](g fmtp.Param[T], turn Turn) string {
	if turn.Answering {
		return text(g, turn.Offered)
	}
	return text(g, turn.Own)
}

// foldedIntoLevel keeps a parameter out of the values in force, whose level already follows from it.
func foldedIntoLevel(_, _ fmtp.List) string { return "" }

func isSet(flag fmtp.Param[int], l fmtp.List) bool {
	n, _ := get(flag, l)
	return n == 1
}

func intOr(g fmtp.Param[int], l fmtp.List, absent int) int {
	if n, present := get(g, l); present {
		return n
	}
	return absent
}

func count(name string) fmtp.Param[int] { return fmtp.Int(name, 0, math.MaxInt32) }

// opaque defines a parameter whose value is passed on unread.
func opaque(name string) fmtp.Param[string] {
	return fmtp.Define(name, "any text", func(s string) (string, bool) { return s, true }, func(s string) string { return s })
}
