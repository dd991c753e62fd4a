package mediatype_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/sdpneg/sdpneg/mediatype"
)

func TestValuesInForce(t *testing.T) {
	const g719, gsm = "G719/48000;", "GSM-HR-08/8000;"
	for name, c := range map[string]struct {
		encoding, offered, answered string
		multicast                   bool
		offerer, answerer           string // what each sends
	}{
		"delay is capped": {g719, "interleaving=10;int-delay=A:200,B:20", "interleaving=3;int-delay=C:160", false,
			"interleaving=3;int-delay=A:60,B:20", "interleaving=10;int-delay=C:160"},
		"delay in basic mode":      {g719, "int-delay=A:20", "", false, "", ""},
		"CBR binds the other side": {g719, "CBR=64000", "", false, "", "CBR=64000"},
		"CBR each way":             {g719, "CBR=64000", "CBR=32000", false, "CBR=32000", "CBR=64000"},
		"CBR binds a group":        {g719, "CBR=64000", "", true, "CBR=64000", "CBR=64000"},
		"max-red is the sender's":  {gsm, "max-red=40;x=1", "", false, "max-red=40", ""},
		"declarative G.719": {g719, "interleaving=4;CBR=64000", "interleaving=4;CBR=64000", false,
			"interleaving=4;CBR=64000", "interleaving=4;CBR=64000"},
		"declarative GSM-HR": {gsm, "max-red=40", "max-red=40", false, "max-red=40", "max-red=40"},
		"G.722.1":            {"G7221/32000;", "bitrate=48000", "BITRATE=48000;x", false, "bitrate=48000", "bitrate=48000"},
		"unknown type":       {"X-new/8000;", "a=1", "b=2", false, "b=2", "a=1"},
	} {
		pair := mediatype.Pair{Offered: peer(t, c.encoding+c.offered), Answered: peer(t, c.encoding+c.answered), Multicast: c.multicast}
		assert.NoError(t, pair.Conflict(), name)
		assert.Equal(t, c.offerer, pair.OffererSends().Params.String(), name)
		assert.Equal(t, c.answerer, pair.AnswererSends().Params.String(), name)
	}
}

func TestConflict(t *testing.T) {
	for _, c := range [][3]string{
		{"G719/48000;interleaving=4", "G719/48000", "RFC 5404 §7.2.1"},
		{"G719/48000/2", "G719/48000", "RFC 5404 §7.2.1"},
		{"G7221/16000;bitrate=24000", "G7221/16000;bitrate=32000", "RFC 5577 §5.1"},
		{"PCMU/8000", "PCMA/8000", "RFC 3264 §6.1"},
	} {
		err := typed(t, mediatype.Pair{Offered: peer(t, c[0]), Answered: peer(t, c[1])}.Conflict())
		assert.Equal(t, "answer-format-changed", err.Rule)
		assert.Equal(t, c[2], err.Cite)
	}
}

func TestFaults(t *testing.T) {
	const g719, gsm = "G719/48000;", "GSM-HR-08/8000;"
	const groupRule, echoRule = "multicast-parameter", "answer-unknown-parameter"
	for _, c := range []struct{ encoding, offered, answered, unicast, multicast string }{
		{g719, "interleaving=4", "interleaving=8", "", groupRule},
		{g719, "interleaving=4", "interleaving=4;int-delay=A:80", "", ""},
		{g719, "interleaving=4", "interleaving=4;int-delay=A:81", "", groupRule},
		{g719, "max-red=40", "max-red=0", "", groupRule},
		{gsm, "max-red=40", "", "", groupRule},
		{gsm, "", "max-red=0", "", ""},
		{g719, "bitrate=64000", "BITRATE=32000", echoRule, echoRule},
		{gsm, "x", "x", echoRule, echoRule},
		{gsm, "x;a=1", "y;b=1", "", ""},
		{"G7221/16000;bitrate=24000;", "x=1", "x=1", "", ""},
	} {
		for multicast, want := range map[bool]string{false: c.unicast, true: c.multicast} {
			pair := mediatype.Pair{Offered: peer(t, c.encoding+c.offered), Answered: peer(t, c.encoding+c.answered), Multicast: multicast}
			var got string
			for _, fault := range pair.Faults() {
				got += fault.Rule
			}
			assert.Equal(t, want, got, "%+v", pair)
		}
	}
}
