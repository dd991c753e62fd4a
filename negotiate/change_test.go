package negotiate_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func TestChangedNamesOnlyWhatChanged(t *testing.T) {
	const unnamed negotiate.Change = 1<<16 - 1 // any change will do
	for name, c := range map[string]struct {
		lines []string
		want  negotiate.Change
	}{
		"nothing":            {[]string{pcmuSection}, 0},
		"unknown attribute":  {[]string{pcmuSection, "a=x-note:1"}, 0},
		"codec that we lack": {[]string{pcmuSection + " 9"}, 0},
		"port":               {[]string{"m=audio 5008 RTP/AVP 0"}, negotiate.AddressChanged},
		"host":               {[]string{pcmuSection, "c=IN IP4 192.0.2.11"}, negotiate.AddressChanged},
		"RTCP port":          {[]string{pcmuSection, "a=rtcp:7001"}, negotiate.AddressChanged},
		"mux":                {[]string{pcmuSection, "a=rtcp-mux"}, negotiate.AddressChanged},
		"codec":              {[]string{"m=audio 5004 RTP/AVP 8"}, negotiate.FormatsChanged},
		"packet time":        {[]string{pcmuSection, "a=ptime:40"}, negotiate.FormatsChanged},
		"hold":               {[]string{pcmuSection, "a=sendonly"}, negotiate.DirectionChanged},
		"inactive":           {[]string{pcmuSection, "a=inactive"}, negotiate.DirectionChanged},
		"hold and codec":     {[]string{"m=audio 5004 RTP/AVP 8", "a=inactive"}, negotiate.DirectionChanged | negotiate.FormatsChanged},
		"keys":               {[]string{pcmuSection, sha80Line}, negotiate.SendKeyChanged | negotiate.ReceiveKeyChanged | negotiate.FormatsChanged}, // the tag takes from the payload
		"removed":            {[]string{"m=audio 0 RTP/AVP 0"}, negotiate.Stopped},
		"fax":                {[]string{"m=image 5004 udptl t38"}, negotiate.Started},
		"RTCP turned off":    {[]string{pcmuSection, "b=RS:0", "b=RR:0"}, unnamed},
		"AVPF":               {[]string{"m=audio 5004 RTP/AVPF 0"}, unnamed},
	} {
		t.Run(name, func(t *testing.T) {
			s := sessionOf(t, "PCMU PCMA", policy.SRTP(policy.Optional), policy.RTCPMux(policy.Optional), policy.Fax(policy.DefaultT38()))
			mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
			require.Equal(t, negotiate.Started, s.Streams()[0].Changed)
			mustAnswer(t, s, fromPeer(t, 2, c.lines...))
			if got := s.Streams()[0].Changed; c.want == unnamed {
				require.NotZero(t, got)
			} else {
				require.Equal(t, c.want.String(), got.String())
			}
			mustAnswer(t, s, fromPeer(t, 2, c.lines...))
			require.Zero(t, s.Streams()[0].Changed)
		})
	}
}

func TestChangedAfterRollback(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	mustOffer(t, s)
	early := s.Clone()
	require.NoError(t, early.AcceptProvisional(fromPeer(t, 2, "m=audio 5008 RTP/AVP 0")))
	require.NoError(t, early.Rollback())
	require.Equal(t, "address", early.Streams()[0].Changed.String())
	require.NoError(t, s.Rollback())
	require.Equal(t, "nothing", s.Streams()[0].Changed.String(), "a refused offer must not restart the stream")
}
