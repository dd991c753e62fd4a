package mediatype_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

func TestAMRAnswer(t *testing.T) {
	const usual = "mode-change-capability=2;max-red=0"
	for _, c := range []struct {
		own, offered string
		side         mediatype.Side
		want         string // empty if the format is dropped
	}{
		{"", "mode-set=0,2,4,7; foo=1", sendrecv, "mode-set=0,2,4,7;" + usual},
		{"", `mode-set="0,1,2";octet-align=0;crc=0`, sendrecv, "octet-align=0;crc=0;mode-set=0,1,2;" + usual},
		{"mode-set=0,2,4", "mode-set=0,2", sendrecv, "mode-set=0,2;" + usual},
		{"mode-set=0,2", "mode-set=0,2,4", sendrecv, ""},
		{"mode-set=0,2", "", sendrecv, "mode-set=0,2;" + usual},
		{"mode-set=0,2", "", group(sendrecv), ""},
		{"max-red=20", "mode-set=7;max-red=60", group(sendrecv), "mode-set=7;mode-change-capability=2;max-red=60"},
		{"mode-change-period=2", "", sendrecv, ""},
		{"mode-change-period=2", "", sendonly, usual},
		{"mode-change-period=2", "mode-change-capability=2", sendrecv, "mode-change-period=2;" + usual},
		{"mode-change-period=2", "mode-change-period=2", sendrecv, "mode-change-period=2;" + usual},
		{"", "mode-change-period=2;mode-change-neighbor=1", sendrecv, usual},
		{"mode-change-capability=1", "mode-change-period=2", sendrecv, ""},
	} {
		offered := peer(t, "AMR/8000;"+c.offered)
		require.NoError(t, offered.Validate())
		answered, err := spec(t, "AMR;"+c.own).Answer(offered, c.side)
		if c.want == "" {
			require.Equal(t, "RFC 4867 §8.3.1", typed(t, err).Cite, c)
			continue
		}
		require.NoError(t, err, c)
		require.Equal(t, c.want, answered.Params.String(), c)
		require.Empty(t, mediatype.Pair{Offered: offered, Answered: answered, Multicast: c.side.Multicast}.Faults(), c)
	}
}

func TestAMRUnsupportedLayouts(t *testing.T) {
	for _, param := range []string{"crc=1", "robust-sorting=1", "interleaving=30"} {
		_, err := builtin.Parse("AMR-WB;" + param)
		require.ErrorContains(t, err, param+": ")
		require.ErrorContains(t, err, "not supported for AMR and AMR-WB (RFC 4867 §8.3.1)")
		offered := peer(t, "AMR-WB/16000;octet-align=1;"+param)
		require.NoError(t, offered.Validate())
		require.False(t, spec(t, "AMR-WB;octet-align=1").Same(offered))
	}
}

func TestAMRModeSetRange(t *testing.T) {
	require.NoError(t, peer(t, "AMR-WB/16000;mode-set=8").Validate())
	for _, set := range []string{"8", "0,,1", "-1", "07", `"0`} {
		require.Error(t, peer(t, "AMR/8000;mode-set="+set).Validate(), set)
	}
}

// The second exchange of RFC 4867 §8.3.3.
func TestAMRInForce(t *testing.T) {
	p := mediatype.Pair{
		Offered:  peer(t, "AMR/8000;mode-change-capability=2"),
		Answered: peer(t, "AMR/8000;mode-set=0,2,4,7;mode-change-period=2;mode-change-capability=2;mode-change-neighbor=1"),
	}
	const both = "octet-align=0;crc=0;robust-sorting=0;mode-set=0,2,4,7;"
	require.Empty(t, p.Faults())
	require.Equal(t, both+"mode-change-period=2;mode-change-capability=2;mode-change-neighbor=1", p.OffererSends().Params.String())
	require.Equal(t, both+"mode-change-period=1;mode-change-capability=2;mode-change-neighbor=0", p.AnswererSends().Params.String())
}

func TestAMRFaultyAnswers(t *testing.T) {
	for _, c := range []struct {
		offered, answered, rule string
		multicast               bool
	}{
		{"mode-set=0,2", "mode-set=0", "amr-mode-set", false},
		{"mode-set=0,2", "", "amr-mode-set", false},
		{"", "mode-set=0", "amr-mode-set", true},
		{"", "mode-change-period=2", "amr-mode-change-period", false},
		{"max-red=20", "max-red=0", "multicast-parameter", true},
		{"foo=1", "foo=1", "answer-unknown-parameter", false},
	} {
		p := mediatype.Pair{Offered: peer(t, "AMR/8000;"+c.offered), Answered: peer(t, "AMR/8000;"+c.answered), Multicast: c.multicast}
		require.NoError(t, p.Conflict(), c)
		require.Len(t, p.Faults(), 1, c)
		require.Equal(t, c.rule, p.Faults()[0].Rule, c)
	}
	for _, answered := range []string{"mode-set=1", "mode-set=0;octet-align=1"} {
		require.Error(t, mediatype.Pair{Offered: peer(t, "AMR/8000;mode-set=0"), Answered: peer(t, "AMR/8000;"+answered)}.Conflict())
	}
}

// The rates of the modes are in RFC 4867 §3.1, §3.2 and §3.6.
func TestAMRPlanKeepsToTheModeSet(t *testing.T) {
	for _, c := range []struct {
		spec string
		path path
		want []int // nil if the format cannot be sent
	}{
		{"AMR", path{}, []int{4750, 5150, 5900, 6700, 7400, 7950, 10200, 12200}},
		{"AMR;mode-set=7", path{}, []int{12200}},
		{"AMR;mode-set=0,2,5,7", path{}, []int{4750, 5900, 7950, 12200}},
		{"AMR-WB;mode-set=1,2,8", path{TIAS: 20000}, []int{8850, 12650}},
		{"AMR;mode-set=0,7", path{Bitrates: []int{7400, 12200}}, []int{12200}},
		{"AMR;mode-set=0,7", path{Bitrates: []int{7400}}, nil},
		{"AMR;mode-set=6,7", path{TIAS: 8000}, nil},
		{"AMR;mode-set=6,7", path{MaxPayload: 20}, nil},
	} {
		plan, err := spec(t, c.spec).Plan(c.path)
		require.Equal(t, c.want == nil, err != nil, "%+v: %v", c, err)
		require.Equal(t, c.want, plan.Bitrates, "%+v", c)
	}
}
