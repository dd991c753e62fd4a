package fmtp_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
)

func TestEvents(t *testing.T) {
	for text, want := range map[string]string{"0-15,66,70": "0-15,66,70", "70, 3-9,0-4,10": "0-10,70", "0-255": "0-255"} {
		set, err := fmtp.Events.Parse(text)
		require.NoError(t, err)
		require.Equal(t, want, set.String())
	}
	for _, text := range []string{"", "256", "9-3", "1,,2", "-1", "1-", "+1", "1-2-3"} {
		_, err := fmtp.Events.Parse(text)
		require.Error(t, err, text)
	}
}

func FuzzEvents(f *testing.F) {
	f.Add("0-15,66,70")
	f.Fuzz(func(t *testing.T, text string) {
		if set, err := fmtp.Events.Parse(text); err == nil {
			again, err := fmtp.Events.Parse(set.String())
			require.NoError(t, err)
			require.Equal(t, set, again)
		}
	})
}
