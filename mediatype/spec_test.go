package mediatype_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var specs = map[string]string{
	"pcmu":                                 "PCMU/8000",
	" g719/48000/1 ":                       "G719/48000",
	"G719; cbr=064000; Interleaving=8":     "G719/48000;interleaving=8;CBR=64000",
	"G7221;bitrate=24000":                  "G7221/16000;bitrate=24000",
	"Audio/G7221;rate=32000;bitrate=48000": "audio/G7221/32000;bitrate=48000",
	"L16/48000;channels=2":                 "L16/48000/2",
	"CN":                                   "CN",
	"video/red":                            "video/red",
	"H261;CIF=1; D":                        "H261/90000;CIF=1;D",
	"X-new/16000/2;Mode=1":                 "X-new/16000/2;Mode=1",
}

func TestSpecs(t *testing.T) {
	for text, want := range specs {
		assert.Equal(t, want, spec(t, text).String())
	}
}

func TestSpecErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                      "want NAME[/CLOCK[/CHANNELS]]",
		"audio;rate=8000":       "want NAME",
		"PCMU/8000/1/1":         "want NAME",
		"PC MU":                 "want NAME",
		"PCMU;a=1\r\nb":         "control character",
		"PCMU/0":                `rate="0"`,
		"PCMU/8000/0":           `channels="0"`,
		"PCMU/8000;rate=16000":  "rate is given as both 8000 and 16000",
		"PMCU":                  `codec "PMCU": unknown media type "PMCU" (nearest: "PCMU")`,
		"L16":                   "L16 needs its clock",
		"CN;channels=2":         "needs a clock beside its channels",
		"video/PCMU":            "PCMU is not a type of video",
		"G7221":                 "needs the parameter bitrate",
		"G719;interleave=4":     `no parameter "interleave" (nearest: "interleaving")`,
		"G719;4":                `no parameter "4"`,
		"G719;interleaving":     "want a positive integer",
		"G719;int-delay=0:40":   "without interleaving",
		"G719;ptime=40":         "belongs to the stream",
		"X-new/8000;MaxPtime=4": "belongs to the stream",
		"red;0/0":               "which the session assigns",
	} {
		_, err := builtin.Parse(text)
		assert.ErrorContains(t, err, want, "%q", text)
	}
}

func FuzzSpec(f *testing.F) {
	for text := range specs {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		format, err := builtin.Parse(text)
		if err != nil {
			return
		}
		require.Equal(t, format, spec(t, format.String()))
		offered, err := format.Offer(sendrecv)
		require.NoError(t, err)
		answered, err := format.Answer(offered, group(sendrecv))
		require.NoError(t, err)
		require.True(t, answered.Same(offered))
	})
}
