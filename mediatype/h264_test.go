package mediatype_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

const h264Prefix = "H264/90000;profile-level-id="

func TestH264SubProfiles(t *testing.T) {
	// Each row is one sub-profile: those of RFC 6184 table 5, then some that it lacks.
	rows := [][]string{
		{"42e01f", "42C00B", "42f00b", "4d801f", "58c01e"},
		{"42001f", "42800c", "42a01e", "42100b", "58801f"},
		{"4d001f", "4D4028", "4d100b"},
		{"58001f"}, {"64001f", "640009"}, {"6e001f"}, {"6e101f"}, {"f4001f"}, {"640c1f", "640C34"},
		{"44E016", "44e01f"}, {"4d0c1f", "4d1c0b"},
	}
	for i, row := range rows {
		for j, other := range rows {
			for _, a := range row {
				for _, b := range other {
					assert.Equal(t, i == j, peer(t, h264Prefix+a).Same(peer(t, h264Prefix+b)), "%s and %s", a, b)
				}
			}
		}
	}
	assert.True(t, spec(t, "H264").Same(peer(t, h264Prefix+"42001f;packetization-mode=0")))
	assert.False(t, spec(t, "H264").Same(peer(t, "H264/90000;packetization-mode=1")))
}

func TestH264LevelInEachDirection(t *testing.T) {
	const asym = ";level-asymmetry-allowed=1"
	for _, c := range []struct{ offered, own, answer, toUs, toPeer string }{
		{"42e034", "42e01f", "42e01f", "3.1", "3.1"},
		{"42e00d", "42e01f", "42e00d", "1.3", "1.3"},
		{"4d8028", "42e01f", "4d801f", "3.1", "3.1"},
		{"42e00d" + asym, "42e01f", "42e00d", "1.3", "1.3"},
		{"42e00d", "42e01f" + asym, "42e00d", "1.3", "1.3"},
		{"42e00d" + asym, "42e01f" + asym, "42e01f", "3.1", "1.3"},
		{"42e00d;max-recv-level=e028" + asym, "42e01f;max-recv-level=e020" + asym, "42e01f", "3.2", "4"},
		{"42e00d;max-recv-level=e028", "42e01f", "42e00d", "1.3", "1.3"},
		{"42e00a;max-recv-level=f00b" + asym, "42e00a" + asym, "42e00a", "1", "1b"},
		{"42e00b", "42f00b", "42f00b", "1b", "1b"},
		{"42f00b", "42e00a", "42e00a", "1", "1"},
		{"42f00b" + asym, "42e00b" + asym, "42e00b", "1.1", "1b"},
		{"640009", "64000a", "64000a", "1", "1"},
		{"64000b", "640009", "640009", "1b", "1b"},
	} {
		offered := peer(t, h264Prefix+c.offered)
		answered, err := spec(t, h264Prefix+c.own).Answer(offered, sendrecv)
		require.NoError(t, err)
		id, _ := answered.Params.Get("profile-level-id")
		pair := mediatype.Pair{Offered: offered, Answered: answered}
		toUs, _, _ := fmtp.H264ProfileLevelID.Get(pair.OffererSends().Params)
		toPeer, _, _ := fmtp.H264ProfileLevelID.Get(pair.AnswererSends().Params)
		assert.Equal(t, []string{c.answer, c.toUs, c.toPeer}, []string{id, toUs.Level().String(), toPeer.Level().String()}, c)
		assert.NoError(t, pair.Conflict(), c)
		assert.Empty(t, pair.Faults(), c)
	}
}

func TestH264ParameterSetsHoldAtTheirLevel(t *testing.T) {
	offered := peer(t, h264Prefix+"42e01f;sprop-parameter-sets=Z0I=,aM4=")
	for answer, want := range map[string]string{"42e01f": "Z0I=,aM4=", "42e00d": "", "42e01f;in-band-parameter-sets=1": ""} {
		pair := mediatype.Pair{Offered: offered, Answered: peer(t, h264Prefix+answer)}
		sets, _ := pair.OffererSends().Params.Get("sprop-parameter-sets")
		assert.Equal(t, want, sets, answer)
		assert.NotContains(t, pair.AnswererSends().String(), "sprop")
	}
}
