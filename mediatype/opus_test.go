package mediatype_test

import (
	"maps"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

func TestOpusParametersHaveSides(t *testing.T) {
	offered := peer(t, "opus/48000/2;sprop-stereo=1;maxplaybackrate=16000;maxaveragebitrate=20000;cbr=1;usedtx=1;x=1")
	answered, err := spec(t, "opus;stereo=1;useinbandfec=1;sprop-maxcapturerate=8000;maxaveragebitrate=5999").Answer(offered, sendrecv)
	require.NoError(t, err)
	require.Equal(t, "sprop-maxcapturerate=8000;maxaveragebitrate=5999;stereo=1;useinbandfec=1", answered.Params.String())
	pair := mediatype.Pair{Offered: offered, Answered: answered}
	require.Equal(t, map[string]string{
		"maxplaybackrate": "48000", "sprop-maxcapturerate": "48000",
		"stereo": "1", "sprop-stereo": "1", "cbr": "0", "useinbandfec": "1", "usedtx": "0",
	}, maps.Collect(pair.OffererSends().Values()))
	require.Equal(t, map[string]string{
		"maxplaybackrate": "16000", "sprop-maxcapturerate": "8000", "maxaveragebitrate": "20000",
		"stereo": "0", "sprop-stereo": "0", "cbr": "1", "useinbandfec": "0", "usedtx": "1",
	}, maps.Collect(pair.AnswererSends().Values()))
	require.Error(t, peer(t, "opus/48000/2;stereo=2").Validate())
}

func TestOpusMinptimeIsNoEcho(t *testing.T) {
	browser, unknown := peer(t, "opus/48000/2;minptime=10;useinbandfec=1"), peer(t, "opus/48000/2;x=1")
	require.Empty(t, mediatype.Pair{Offered: browser, Answered: browser}.Faults())
	require.Len(t, mediatype.Pair{Offered: unknown, Answered: unknown}.Faults(), 1)
}

func TestOpusPlan(t *testing.T) {
	for _, c := range []struct {
		path mediatype.Path
		want mediatype.Plan
	}{
		{mediatype.Path{}, mediatype.Plan{PacketTime: 20 * ms, MaxBitrate: 20000}},
		{mediatype.Path{PacketTime: 3 * ms, TIAS: 64000}, mediatype.Plan{PacketTime: 5 * ms / 2, MaxBitrate: 20000}},
		{mediatype.Path{PacketTime: 200 * ms, TIAS: 12000}, mediatype.Plan{PacketTime: 120 * ms, MaxBitrate: 12000}},
		{mediatype.Path{MaxPacketTime: 10 * ms}, mediatype.Plan{PacketTime: 10 * ms, MaxBitrate: 20000}},
	} {
		plan, err := spec(t, "opus;maxaveragebitrate=20000").Plan(c.path)
		require.NoError(t, err)
		require.Equal(t, c.want, plan)
	}
	_, err := spec(t, "opus").Plan(mediatype.Path{MaxPacketTime: 2 * ms})
	require.Equal(t, "RFC 7587 §6.1", typed(t, err).Cite)
}
