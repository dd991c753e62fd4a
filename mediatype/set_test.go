package mediatype_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

var audio = []mediatype.Kind{mediatype.Audio}

func TestBuiltinTypesPassTheChecksOfWith(t *testing.T) {
	_, err := builtin.With(slices.Collect(builtin.All())...)
	assert.NoError(t, err)
}

func TestWithReplacesAndCopies(t *testing.T) {
	clocks := []uint32{16000}
	set, err := builtin.With(mediatype.Type{Name: "pcmu", Kinds: audio, ClockRates: clocks})
	require.NoError(t, err)
	clocks[0] = 1
	found, _ := set.Lookup("PCMU")
	found.ClockRates[0] = 2

	f, err := set.Parse("PCMU")
	require.NoError(t, err)
	assert.Equal(t, "pcmu/16000", f.String())
	_, static := set.Static(0)
	assert.False(t, static)
	assert.Equal(t, "PCMU/8000", spec(t, "PCMU").String())
}

func TestWithRefuses(t *testing.T) {
	for want, typ := range map[string]mediatype.Type{
		"SDP token":          {Name: "a b", Kinds: audio},
		"kind of media":      {Name: "X"},
		"at most 127":        {Name: "X", Kinds: audio, Statics: []mediatype.Static{{PayloadType: 128}}},
		"clock and channels": {Name: "X", Kinds: audio, Statics: []mediatype.Static{{PayloadType: 20}}},
		"default clock":      {Name: "X", Kinds: audio, ClockRates: []uint32{8000}, DefaultClockRate: 16000},
		"negative":           {Name: "X", Kinds: audio, FrameTime: -1},
		"rising order":       {Name: "X", Kinds: audio, Bitrates: []int{2, 1}},
		"no grammar":         {Name: "X", Kinds: audio, Params: []mediatype.Param{{}}},
		"declared twice":     {Name: "X", Kinds: audio, Params: []mediatype.Param{{Grammar: fmtp.G719CBR}, {Grammar: fmtp.G719CBR}}},
		"needs Agree":        {Name: "X", Kinds: audio, Params: []mediatype.Param{{Grammar: fmtp.G719CBR, Role: mediatype.Shared}}},
	} {
		_, err := builtin.With(typ)
		assert.ErrorContains(t, err, want)
	}
}

func TestCompanionWithFixedClocksNeedsNoneInASpec(t *testing.T) {
	set, err := builtin.With(mediatype.Type{Name: "X", Kinds: audio, ClockRates: []uint32{48000}, Companion: mediatype.PerClock})
	require.NoError(t, err)
	f, err := set.Parse("X")
	require.NoError(t, err)
	assert.Zero(t, f.ClockRate)
}

func TestSharedParameter(t *testing.T) {
	set, err := builtin.With(mediatype.Type{Name: "X", Kinds: audio, DefaultClockRate: 8000, Params: []mediatype.Param{{
		Grammar: fmtp.Int("level", 0, 9), Role: mediatype.Shared, Default: "5",
		Agree: func(offered, answered string) (string, bool) { return min(offered, answered), offered != "0" },
	}}})
	require.NoError(t, err)
	pair := func(offered, own string) mediatype.Pair {
		a, err := set.Parse("X;" + offered)
		require.NoError(t, err)
		b, err := set.Parse("X;" + own)
		require.NoError(t, err)
		return mediatype.Pair{Offered: a, Answered: b}
	}
	for _, c := range [][4]string{ // offered, own, answered, in force
		{"", "", "", "level=5"},
		{"level=3", "", "level=3", "level=3"},
		{"level=9", "", "level=5", "level=5"},
		{"", "level=2", "level=2", "level=2"},
	} {
		p := pair(c[0], c[1])
		p.Answered, err = p.Answered.Answer(p.Offered, sendrecv)
		require.NoError(t, err)
		assert.Equal(t, c[2], p.Answered.Params.String())
		assert.Equal(t, c[3], p.OffererSends().Params.String())
		assert.Equal(t, c[3], p.AnswererSends().Params.String())
	}
	p := pair("level=9", "")
	_, err = p.Answered.Answer(p.Offered, group(sendrecv))
	assert.ErrorContains(t, err, "level=9 is offered, and we have 5")
	assert.ErrorContains(t, pair("level=0", "").Conflict(), "level=0 is answered with 5")
}
