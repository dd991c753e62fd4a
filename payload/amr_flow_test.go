package payload_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

// RFC 4867 §4.3.1: CMR is 15 in every packet to a group.
func TestAMRRequestsNoModeOfAGroup(t *testing.T) {
	asking := amrFrame(amrBits, 7)
	asking.ModeRequest = payload.ModeRequest{Mode: 2, Valid: true}
	for _, spec := range []string{"AMR", "AMR;octet-align=1"} {
		for multicast, want := range map[bool]byte{false: 2, true: 15} {
			amr := format(96, spec, 20*ms)
			flow := flowOf(amr, redAround(amr))
			flow.Multicast = multicast
			tx := newTx(t, flow)
			require.Equal(t, want, send(t, tx, asking)[0].Payload[0]>>4, spec)

			_, err := tx.Use(121)
			require.NoError(t, err)
			require.Equal(t, want, send(t, tx, asking)[0].Payload[1]>>4, "%s after the RED header", spec)
		}
	}
}

func TestAMRModesInsideRED(t *testing.T) {
	amr := format(96, "AMR;mode-set=0,2,7;mode-change-neighbor=1", 20*ms)
	tx := newTx(t, flowOf(redAround(amr), amr))
	_, err := tx.Use(121)
	require.NoError(t, err)
	require.Equal(t, []int{0, 2, 7}, tx.Modes())
	require.EqualValues(t, 121, send(t, tx, amrFrame(amrBits, 0))[0].PayloadType)
	require.Equal(t, []int{0, 2}, tx.Modes())
}
