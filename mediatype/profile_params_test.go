package mediatype_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

func TestProfileParamsAnswered(t *testing.T) {
	for _, c := range []struct{ encoding, offered, own, answer, offererSends, answererSends string }{
		{"G729/8000", "", "", "", "annexb=yes", "annexb=yes"},
		{"G729/8000", "annexb=yes", "", "annexb=yes", "annexb=yes", "annexb=yes"},
		{"G729/8000", "", "annexb=no", "annexb=no", "annexb=no", "annexb=no"},
		{"G729D/8000", "AnnexB=NO", "annexb=yes", "annexb=no", "annexb=no", "annexb=no"},
		{"G729E/8000", "annexb=0;x=1", "", "annexb=no", "annexb=no", "annexb=no"},
		{"G723/8000", "bitrate=5300;annexa=no", "", "annexa=no", "annexa=no", "bitrate=5.3;annexa=no"},
		{"G723/8000", "bitrate=5.3", "bitrate=6.3", "bitrate=6.3", "bitrate=6.3;annexa=yes", "bitrate=5.3;annexa=yes"},
		{"L16/48000/2", "emphasis=50-15", "", "", "emphasis=50-15", ""},
		{"L8/8000", "", "emphasis=50-15", "emphasis=50-15", "", "emphasis=50-15"},
		{"L16/32000/4", "channel-order=DV.LRCWO", "channel-order=dv.lrcwo", "channel-order=DV.LRCWo", "channel-order=DV.LRCWo", "channel-order=DV.LRCWo"},
	} {
		offered := peer(t, c.encoding+";"+c.offered)
		require.NoError(t, offered.Validate())
		answer, err := spec(t, c.encoding+";"+c.own).Answer(offered, sendrecv)
		require.NoError(t, err)
		pair := mediatype.Pair{Offered: offered, Answered: answer}
		require.NoError(t, pair.Conflict())
		require.Empty(t, pair.Faults())
		require.Equal(t, []string{c.answer, c.offererSends, c.answererSends},
			[]string{answer.Params.String(), pair.OffererSends().Params.String(), pair.AnswererSends().Params.String()}, "%+v", c)
	}
}

// RFC 7261 §3.3: an answer that omits annexb is not at fault, and the offer's no holds.
func TestProfileParamsAnnexOmittedInAnswer(t *testing.T) {
	pair := mediatype.Pair{Offered: peer(t, "G729/8000;annexb=no"), Answered: peer(t, "G729/8000")}
	require.NoError(t, pair.Conflict())
	require.Empty(t, pair.Faults())
	require.Equal(t, "annexb=no", pair.OffererSends().Params.String())
	require.Equal(t, "annexb=no", pair.AnswererSends().Params.String())
}

func TestProfileParamsRefused(t *testing.T) {
	for _, text := range []string{
		"G729/8000;annexb=maybe", "G729/8000;annexb=yes;annexb=no", "G723/8000;bitrate=8",
		"L16/8000;emphasis=75", "L16/8000/4;channel-order=DV.RLCS",
	} {
		require.Equal(t, "fmtp-value", typed(t, peer(t, text).Validate()).Rule, text)
	}
	_, err := spec(t, "G729;annexb=no").Answer(peer(t, "G729/8000"), group(sendrecv))
	require.Equal(t, "RFC 7261 §3.3", typed(t, err).Cite)

	require.False(t, peer(t, "L16/32000/4;channel-order=DV.LRCS").Same(peer(t, "L16/32000/4")))
}

// RFC 3190 §7 lists the orders under their channel counts.
func TestChannelOrderFitsTheChannels(t *testing.T) {
	for order, want := range map[string]int{
		"DV.LRLsRs": 4, "DV.LRCS": 4, "dv.lrcwo": 4, "DV.LRLsRsC": 5, "DV.LRLsRsCS": 6, "DV.LmixRmixTWoQ1Q2": 6,
		"DV.LRCWoLsRsLmixRmix": 8, "DV.LRCWoLs1Rs1Ls2Rs2": 8, "DV.LRCWoLsRsLcRc": 8,
	} {
		for channels := 1; channels <= 9; channels++ {
			text := fmt.Sprintf("L16/32000/%d;channel-order=%s", channels, order)
			invalid := peer(t, text).Validate()
			_, refused := builtin.Parse(text)
			if channels == want {
				require.NoError(t, invalid, text)
				require.NoError(t, refused, text)
			} else {
				require.Equal(t, "channel-order", typed(t, invalid).Rule, text)
				require.Error(t, refused, text)
			}
		}
	}
}
