package fmtp_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
)

func FuzzVideoGrammars(f *testing.F) {
	for _, seed := range []string{"42E01F", "42f00b", "6e101f", "f00b", "B00000000000", "40000000", "+2e01f"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		roundTrip(t, fmtp.H264MaxRecvLevel, text)
		roundTrip(t, fmtp.H265InteropConstraints, text)
		roundTrip(t, fmtp.H265ProfileCompatibility, text)
		if !roundTrip(t, fmtp.H264ProfileLevelID, text) {
			return
		}
		id, _ := fmtp.H264ProfileLevelID.Parse(text)
		for _, level := range []fmtp.H264Level{10, fmtp.H264Level1b, 11, 52} {
			require.Equal(t, level, id.WithLevel(level).Level())
			require.Equal(t, id.Profile(), id.WithLevel(level).Profile())
		}
	})
}
