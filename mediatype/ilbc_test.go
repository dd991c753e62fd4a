package mediatype_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

func TestILBCRunsOneMode(t *testing.T) {
	for _, c := range []struct{ offered, own, answered, inForce string }{
		{"mode=20", "mode=20", "mode=20", "mode=20"},
		{"mode=20", "mode=30", "mode=30", "mode=30"},
		{"mode=30", "mode=20", "mode=30", "mode=30"},
		{"mode=0", "mode=20", "mode=30", "mode=30"},
		{"", "", "", "mode=30"},
	} {
		offered, own := peer(t, "iLBC/8000;"+c.offered), peer(t, "iLBC/8000;"+c.own)
		answered, err := own.Answer(offered, sendrecv)
		require.NoError(t, err)
		require.Equal(t, c.answered, answered.Params.String())
		pair := mediatype.Pair{Offered: offered, Answered: own} // as a peer that states its own wish
		require.NoError(t, pair.Conflict())
		require.Equal(t, c.inForce, pair.OffererSends().Params.String())
		require.Equal(t, c.inForce, pair.AnswererSends().Params.String())
	}
	require.Error(t, peer(t, "iLBC/8000;mode=25").Validate())
}

func TestILBCPlanFollowsTheMode(t *testing.T) {
	for _, c := range []struct {
		path           mediatype.Path
		mode20, mode30 time.Duration // 0 if nothing can be sent
	}{
		{mediatype.Path{}, 20 * ms, 30 * ms},
		{mediatype.Path{PacketTime: 50 * ms}, 40 * ms, 30 * ms},
		{mediatype.Path{MaxPacketTime: 20 * ms}, 20 * ms, 0},
		{mediatype.Path{PacketTime: 120 * ms, MaxPayload: 100}, 40 * ms, 60 * ms},
		{mediatype.Path{MaxPayload: 49}, 20 * ms, 0},
	} {
		for text, want := range map[string]time.Duration{"iLBC;mode=20": c.mode20, "iLBC": c.mode30} {
			plan, err := spec(t, text).Plan(c.path)
			require.Equal(t, want == 0, err != nil)
			require.Equal(t, want, plan.PacketTime)
		}
	}
}
