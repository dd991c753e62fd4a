package mediatype_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

func TestValidate(t *testing.T) {
	for _, text := range []string{
		"g719/48000/6;bitrate=64000", "G7221/16000;bitrate=48000", "G7221/32000;BITRATE=16400", "gsm-hr-08/8000/1;x",
		"PCMU/16000/2", "L8/22050/2", "DVI4/32000", "VDVI/16000", "G722/8000/2", "MPA/90000/2", "X-new/44100/8;a=1;a=2",
	} {
		assert.NoError(t, peer(t, text).Validate(), text)
	}
	for text, want := range map[string][2]string{
		"G719/44100":               {"format-clock", "G719 has no RTP clock of 44100: want 48000 (RFC 5404 §7)"},
		"G7221/8000;bitrate=24000": {"format-clock", "want 16000 or 32000 (RFC 5577 §4.1.1)"},
		"GSM-HR-08/16000":          {"format-clock", "want 8000 (RFC 5993 §7)"},
		"G722/16000":               {"format-clock", "want 8000 (RFC 3551 §4.5.2)"},
		"MPA/44100":                {"format-clock", "want 90000"},
		"X-new/0":                  {"format-clock", "want a positive rate"},
		"G719/48000/7":             {"format-channels", "want 1 to 6"},
		"GSM-HR-08/8000/2":         {"format-channels", "want 1 (RFC 5993 §7)"},
		"DVI4/8000/2":              {"format-channels", "want 1 (RFC 3551 §4.5.1)"},
		"VDVI/8000/2":              {"format-channels", "want 1 (RFC 3551 §4.5.17)"},
		"G7221/16000":              {"fmtp-required", "needs the parameter bitrate"},
		"G719/48000;CBR=50000":     {"fmtp-value", `CBR="50000"`},
		"G719/48000;interleaving":  {"fmtp-value", `interleaving=""`},

		"G7221/16000;bitrate=24000;bitrate=32000": {"fmtp-value", "one value only"},
	} {
		err := peer(t, text).Validate()
		assert.Equal(t, want[0], typed(t, err).Rule, text)
		assert.ErrorContains(t, err, want[1])
	}
	var bad *fmtp.Error
	require.ErrorAs(t, peer(t, "GSM-HR-08/8000;max-red=65536").Validate(), &bad)
	assert.Equal(t, "max-red", bad.Name)
}

func TestSame(t *testing.T) {
	// The formats of one row are the same, and those of two rows are not.
	rows := [][]string{
		{"G719/48000", "g719/48000/1;CBR=64000;max-red=0;x=1"},
		{"G719/48000;interleaving=1", "G719/48000;Interleaving=9;int-delay=1:20"},
		{"G719/48000/2"},
		{"G7221/16000;bitrate=24000", "g7221/16000;x=1; BitRate=024000"},
		{"G7221/16000;bitrate=32000"},
		{"G7221/32000;bitrate=24000"},
		{"GSM-HR-08/8000", "GSM-HR-08/8000;max-red=20"},
		{"GSM-HR/8000"},
		{"G726-32/8000"},
		{"AAL2-G726-32/8000"},
		{"X-new/8000;a=1", "x-NEW/8000/1;a=2"},
		{"X-new/8000/2"},
		{"X-new/16000"},
	}
	for i, row := range rows {
		for j, other := range rows {
			a, b := row[0], other[len(other)-1]
			assert.Equal(t, i == j, peer(t, a).Same(peer(t, b)), "%s and %s", a, b)
		}
	}
}

func TestKinds(t *testing.T) {
	assert.Equal(t, mediatype.Video, spec(t, "X-new/90000").Kind())
	assert.Equal(t, mediatype.Audio, spec(t, "X-new/8000").Kind())
	assert.True(t, spec(t, "X-new/8000").Fits(mediatype.Text))
	assert.False(t, spec(t, "text/X-new/1000").Fits(mediatype.Audio))
	assert.True(t, spec(t, "MP2T").Fits(mediatype.Audio))
	assert.False(t, spec(t, "MPA").Fits(mediatype.Video))
}

func TestCompanions(t *testing.T) {
	stereo := mediatype.Mapping{PayloadType: 97, Format: spec(t, "G719/48000/2")}
	red := spec(t, "red").Wrapping(stereo)
	assert.Equal(t, "red/48000/2;97/97", red.String())
	assert.Equal(t, map[string]string{"encodings": "97/97"}, maps.Collect(red.Values()))
	assert.Equal(t, "CN/48000", spec(t, "CN").Wrapping(stereo).String())
	assert.Equal(t, []uint8{0, 5}, slices.Collect(peer(t, "red/8000/1;0/5").References())) // RFC 2198 §5
	assert.Empty(t, slices.Collect(peer(t, "red/8000").References()))
}

func TestAllocations(t *testing.T) {
	const offer = "G719/48000;interleaving=4;max-red=60;CBR=64000"
	params, local, wide := peer(t, offer).Params, spec(t, "G719;interleaving=8"), spec(t, "G7221;bitrate=24000")
	offered, pcmu := peer(t, offer), spec(t, "PCMU")
	for name, c := range map[string]struct {
		most float64
		run  func()
	}{
		"Format":         {0, func() { builtin.Format("Gsm-Hr-08", 8000, 0, params) }},
		"Validate":       {0, func() { _ = offered.Validate() }},
		"Same":           {0, func() { local.Same(offered) }},
		"Answer PCMU":    {0, func() { _, _ = pcmu.Answer(pcmu, sendrecv) }},
		"Answer G.722.1": {0, func() { _, _ = wide.Answer(wide, sendrecv) }},
		"Answer G.719":   {3, func() { _, _ = local.Answer(offered, sendrecv) }},
		"Plan G.722.1":   {0, func() { _, _ = wide.Plan(mediatype.Path{MaxPayload: 1460}) }},
		"Plan G.719":     {1, func() { _, _ = local.Plan(mediatype.Path{MaxPayload: 1460}) }},
	} {
		assert.LessOrEqual(t, testing.AllocsPerRun(10, c.run), c.most, name)
	}
}
