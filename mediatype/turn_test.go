package mediatype_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

// RFC 5404 §7.2.1, RFC 5577 §5.1 and RFC 5993 §7.2.1.
func TestOffer(t *testing.T) {
	const full = "G719;interleaving=4;CBR=64000"
	for _, c := range []struct {
		own  string
		side mediatype.Side
		want string
	}{
		{"G719", sendrecv, "max-red=0"},
		{"G719", recvonly, ""},
		{full, sendrecv, "interleaving=4;int-delay=BEEF:80;max-red=0;CBR=64000"},
		{full, group(sendrecv), "interleaving=4;int-delay=BEEF:80;max-red=0;CBR=64000"},
		{full, sendonly, "interleaving=4;int-delay=BEEF:80;max-red=0"},
		{full, recvonly, "interleaving=4;CBR=64000"},
		{full, inactive, "interleaving=4;max-red=0;CBR=64000"},
		{"G719;interleaving=4;int-delay=0:40", sendonly, "interleaving=4;int-delay=BEEF:40;max-red=0"},
		{"G719;interleaving=9999", sendonly, "interleaving=9999;int-delay=BEEF:65535;max-red=0"},
		{"G7221;bitrate=24000", recvonly, "bitrate=24000"},
		{"GSM-HR-08", sendonly, "max-red=0"},
		{"GSM-HR-08;max-red=40", recvonly, "max-red=40"},
	} {
		got, err := spec(t, c.own).Offer(c.side)
		require.NoError(t, err)
		assert.Equal(t, c.want, got.Params.String(), "%s as %+v", c.own, c.side)
	}
}

func TestAnswer(t *testing.T) {
	const g719, deep = "G719/48000;", "G719;interleaving=8"
	for name, c := range map[string]struct {
		own, offered string
		side         mediatype.Side // of the answerer
		want         string
	}{
		"own buffer, delay within theirs": {deep, g719 + "interleaving=4;int-delay=1:60", sendrecv, "interleaving=8;int-delay=BEEF:80;max-red=0"},
		"smaller buffer":                  {deep, g719 + "interleaving=10", sendrecv, "interleaving=8;int-delay=BEEF:200;max-red=0"},
		"a receiver has no delay":         {deep, g719 + "interleaving=4;int-delay=1:60", recvonly, "interleaving=8"},
		"a sender has one":                {deep, g719 + "interleaving=4", sendonly, "interleaving=8;int-delay=BEEF:80;max-red=0"},
		"inactive has none":               {deep, g719 + "interleaving=4", inactive, "interleaving=8;max-red=0"},
		"the group's buffer":              {deep, g719 + "interleaving=4", group(sendrecv), "interleaving=4;int-delay=BEEF:80;max-red=0"},
		"a sender needs no buffer":        {deep, g719 + "interleaving=9", group(sendonly), "interleaving=9;int-delay=BEEF:180;max-red=0"},
		"basic mode has no delay":         {"G719", g719 + "int-delay=1:60", sendrecv, "max-red=0"},
		"CBR is not echoed":               {"G719", g719 + "CBR=64000", sendrecv, "max-red=0"},
		"own CBR":                         {"G719;CBR=48000", g719 + "CBR=64000", sendrecv, "max-red=0;CBR=48000"},
		"own CBR as a receiver":           {"G719;CBR=48000", g719, recvonly, "CBR=48000"},
		"no CBR as a sender":              {"G719;CBR=48000", g719, sendonly, "max-red=0"},
		"the group's CBR":                 {"G719;CBR=48000", g719 + "cbr=48000", group(recvonly), "CBR=48000"},
		"unknown parameters go":           {"G719", g719 + "bitrate=64000;x", sendrecv, "max-red=0"},
		"G.722.1":                         {"G7221;bitrate=24000", "G7221/16000;x=1;BITRATE=24000", sendonly, "bitrate=24000"},
		"G.722.1 in a group":              {"G7221;bitrate=24000", "G7221/16000;bitrate=24000", group(recvonly), "bitrate=24000"},
		"GSM-HR":                          {"GSM-HR-08", "GSM-HR-08/8000;x=1", sendrecv, "max-red=0"},
		"red":                             {"red/8000", "red/8000;0/5", sendrecv, "0/5"},
		"unknown type":                    {"X-new/8000;a=1", "X-new/8000;a=2;b=3", sendrecv, "a=1"},
	} {
		t.Run(name, func(t *testing.T) {
			offered := peer(t, c.offered)
			got, err := spec(t, c.own).Answer(offered, c.side)
			require.NoError(t, err)
			assert.Equal(t, c.want, got.Params.String())
			pair := mediatype.Pair{Offered: offered, Answered: got, Multicast: c.side.Multicast}
			assert.NoError(t, pair.Conflict())
			assert.Empty(t, pair.Faults())
		})
	}
}

func TestAnswerMaxRed(t *testing.T) {
	for _, encoding := range []string{"G719/48000;", "GSM-HR-08/8000;"} {
		for _, c := range []struct {
			own, offered string
			side         mediatype.Side
			want         string
		}{
			{"", "", sendrecv, "max-red=0"},
			{"", "", recvonly, ""},
			{"", "max-red=40", sendrecv, "max-red=40"},
			{"", "max-red=40", sendonly, "max-red=40"},
			{"", "max-red=40", recvonly, "max-red=40"},
			{"max-red=100", "max-red=40", sendrecv, "max-red=100"},
			{"max-red=0", "max-red=40", group(sendrecv), "max-red=40"},
			{"max-red=100", "max-red=0", group(recvonly), "max-red=0"},
			{"max-red=100", "", group(sendrecv), "max-red=100"},
		} {
			got, err := spec(t, encoding+c.own).Answer(peer(t, encoding+c.offered), c.side)
			require.NoError(t, err)
			assert.Equal(t, c.want, got.Params.String(), "%s %+v", encoding, c)
		}
	}
}

func TestAnswerCannotChangeAGroup(t *testing.T) {
	_, err := spec(t, "G719;interleaving=3").Answer(peer(t, "G719/48000;interleaving=4"), group(recvonly))
	assert.EqualError(t, err, "the group has interleaving=4, and our buffer has 3 slots (RFC 5404 §7.2.1)")
	assert.Empty(t, typed(t, err).Rule, "nobody is at fault")
	_, err = spec(t, "G719;CBR=48000").Answer(peer(t, "G719/48000;CBR=64000"), group(sendrecv))
	assert.ErrorContains(t, err, "the group has CBR=64000")
}

func TestAffinityFavoursTheOfferedCBR(t *testing.T) {
	offered := peer(t, "G719/48000;CBR=64000")
	assert.Greater(t, spec(t, "G719;CBR=64000").Affinity(offered), spec(t, "G719;CBR=48000").Affinity(offered))

	offered = spec(t, "G719;CBR=64000;max-red=40")
	assert.Greater(t, spec(t, "G719;CBR=64000").Affinity(offered), spec(t, "G719;CBR=48000;max-red=40").Affinity(offered))
}
