package mediatype_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

func TestVideoAnswers(t *testing.T) {
	for _, c := range []struct {
		name, offered, own string
		side               mediatype.Side
		answer, refusal    string
	}{
		{"H264", "", "", sendrecv, "", ""},
		{"H264", "", "profile-level-id=42001f", sendrecv, "", ""},
		{"H264", "max-fs=8192;sprop-parameter-sets=Z0I=;x=1", "max-mbps=9000", sendrecv, "max-mbps=9000", ""},
		{"H264", "", "max-fs=396;max-recv-level=001f;sprop-parameter-sets=Z0I=", sendonly, "sprop-parameter-sets=Z0I=", ""},
		{"H264", "", "max-fs=396;sprop-parameter-sets=Z0I=", recvonly, "max-fs=396", ""},
		{"H264", "in-band-parameter-sets=1", "sprop-parameter-sets=Z0I=", sendrecv, "", ""},
		{"H264", "", "profile-level-id=42001f;sprop-parameter-sets=Z0I=", sendrecv, "", ""},
		{"H264", "profile-level-id=42000d;level-asymmetry-allowed=1", "profile-level-id=42001f;level-asymmetry-allowed=1", group(sendrecv), "profile-level-id=42000d", ""},
		{"H264", "profile-level-id=420028", "profile-level-id=42001f", group(sendrecv), "", "the group has H264 level 4, and we have 3.1"},
		{"H265", "level-id=150;profile-id=1;tx-mode=SRST;sprop-vps=QAE=", "", sendrecv, "level-id=93;profile-id=1;tx-mode=SRST", ""},
		{"H265", "level-id=90", "level-id=120;max-recv-level-id=150", sendrecv, "level-id=90", ""},
		{"H265", "level-id=123", "level-id=120;max-recv-level-id=150", sendrecv, "level-id=120;max-recv-level-id=123", ""},
		{"H265", "level-id=150", "", group(sendrecv), "", "the group has level-id=150"},
		{"H265", "interop-constraints=000000000000", "", sendrecv, "interop-constraints=000000000000", ""},
		{"H265", "", "interop-constraints=000000000000", sendrecv, "", "interop-constraints=B00000000000 is offered"},
		{"H265", "sprop-max-don-diff=2", "", sendrecv, "", "decoding order numbers"},
		{"H265", "sprop-max-don-diff=2", "", sendonly, "", ""},
		{"VP8", "max-fs=12288;max-fr=60", "max-fr=30", sendrecv, "max-fr=30", ""},
		{"VP9", "profile-id=0;max-fs=3600", "", sendrecv, "profile-id=0", ""},
		{"AV1", "profile=0;level-idx=0", "profile=1;level-idx=4;tier=1", sendrecv, "level-idx=4;profile=0;tier=1", ""},
		{"AV1", "profile=1", "", sendrecv, "", "profile=1 is offered, and we have 0"},
		{"AV1", "level-idx=8", "", group(sendrecv), "", "level-idx=8 is offered, and we have 5"},
		{"rtx", "apt=96;rtx-time=3000", "", sendrecv, "apt=96", ""},
		{"rtx", "apt=96", "rtx-time=500", sendrecv, "apt=96;rtx-time=500", ""},
		{"red", "", "", sendrecv, "", ""},
	} {
		offered, own := peer(t, c.name+"/90000;"+c.offered), spec(t, c.name+"/90000;"+c.own)
		require.NoError(t, offered.Validate(), c)
		require.True(t, own.Same(offered), c)
		answered, err := own.Answer(offered, c.side)
		if c.refusal != "" {
			assert.ErrorContains(t, err, c.refusal, c)
			continue
		}
		require.NoError(t, err, c)
		assert.Equal(t, c.answer, answered.Params.String(), c)
		assert.Empty(t, mediatype.Pair{Offered: offered, Answered: answered, Multicast: c.side.Multicast}.Faults(), c)
	}
}

func TestVideoValuesInForce(t *testing.T) {
	for _, c := range []struct{ name, offered, answered, param, fromOfferer, fromAnswerer string }{
		{"H264", "max-fs=8192", "", "max-fs", "", "8192"},
		{"H265", "level-id=150", "level-id=120", "level-id", "120", "120"},
		{"H265", "max-recv-level-id=150", "", "level-id", "93", "150"},
		{"H265", "sprop-sps=QgE=", "", "sprop-sps", "QgE=", ""},
		{"H265", "sprop-sps=QgE=", "level-id=90", "sprop-sps", "", ""},
		{"VP8", "max-fr=60", "max-fr=30", "max-fr", "30", "60"},
		{"AV1", "level-idx=8", "", "level-idx", "5", "8"},
		{"rtx", "apt=96;rtx-time=3000", "apt=96", "rtx-time", "3000", ""},
	} {
		pair := mediatype.Pair{Offered: peer(t, c.name+"/90000;"+c.offered), Answered: peer(t, c.name+"/90000;"+c.answered)}
		fromOfferer, _ := pair.OffererSends().Params.Get(c.param)
		fromAnswerer, _ := pair.AnswererSends().Params.Get(c.param)
		assert.Equal(t, []string{c.fromOfferer, c.fromAnswerer}, []string{fromOfferer, fromAnswerer}, c)
	}
}

func TestVideoSpecsRefused(t *testing.T) {
	for text, reason := range map[string]string{
		"H264;packetization-mode=2":    "interleaved mode",
		"H264;packetization-mode=3":    "0 to 2",
		"H264;profile-level-id=42e0":   "six hexadecimal digits",
		"H264;profile-level-id=+2e01f": "six hexadecimal digits",
		"H265;tx-mode=MRST":            "several RTP streams",
		"H265;sprop-max-don-diff=1":    "decoding order numbers",
		"VP9;profile-id=4":             "0 to 3",
		"rtx;apt=96":                   "the session assigns",
	} {
		_, err := builtin.Parse(text)
		assert.ErrorContains(t, err, reason, text)
	}
}

func TestVideoAnswerDoesNotAllocate(t *testing.T) {
	for own, offer := range map[string]string{
		"H264;profile-level-id=42e01f;packetization-mode=1;level-asymmetry-allowed=1": "H264/90000;profile-level-id=42E034;level-asymmetry-allowed=1;packetization-mode=1",
		"H265;level-id=120": "H265/90000;level-id=150",
		"VP8":               "VP8/90000;max-fs=12288;max-fr=60",
		"VP9;profile-id=2":  "VP9/90000;profile-id=2",
		"AV1;profile=0":     "AV1/90000;level-idx=5;profile=0;tier=0",
	} {
		local, offered := spec(t, own), peer(t, offer)
		ok := true
		allocations := testing.AllocsPerRun(10, func() {
			_, err := local.Answer(offered, sendrecv)
			ok = ok && err == nil && offered.Validate() == nil && local.Same(offered)
		})
		assert.True(t, ok, own)
		assert.Zero(t, allocations, own)
	}
}

func BenchmarkH264Answer(b *testing.B) {
	const text = "H264/90000;level-asymmetry-allowed=1;packetization-mode=1;profile-level-id=42e01f"
	local, offered := spec(b, text), peer(b, text)
	for b.Loop() {
		if _, err := local.Answer(offered, sendrecv); err != nil || offered.Validate() != nil || !local.Same(offered) {
			b.Fatal("not answered")
		}
	}
}
