package negotiate_test

import (
	"errors"
	"io/fs"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pion/sdp/v3"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// corpusFiles returns the descriptions in the corpus and in the captures beside it.
func corpusFiles(t *testing.T) []string {
	t.Helper()
	root := os.Getenv("SDPNEG_CORPUS")
	if root == "" {
		t.Skip("SDPNEG_CORPUS is not set")
	}
	files, err := filepath.Glob(filepath.Join(root, "..", "captured", "*.sdp"))
	require.NoError(t, err)
	require.NoError(t, filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".sdp") {
			files = append(files, path)
		}
		return err
	}))
	require.NotEmpty(t, files)
	return files
}

var corpusAddresses = negotiate.At(netip.MustParseAddrPort("192.0.2.20:6004"), netip.MustParseAddrPort("[2001:db8::20]:6004"))

func TestCorpusIsAnsweredOrRefusedWithAReason(t *testing.T) {
	files := corpusFiles(t)
	preset, err := policy.Preset("sip")
	require.NoError(t, err)
	wide, err := preset.With(policy.Codecs("PCMU", "PCMA", "G722", "G729", "GSM", "L16/44100", "MPA", "CN", "red", "H261", "H263", "MPV", "JPEG", "H264/90000"))
	require.NoError(t, err)
	webrtc, err := policy.Preset("webrtc")
	require.NoError(t, err)
	all, err := webrtc.With(policy.ICE(policy.Optional), policy.DTLS(policy.Optional), policy.SRTP(policy.Optional), policy.Fax(policy.DefaultT38()))
	require.NoError(t, err)
	for name, pol := range map[string]*policy.Policy{"sip": preset, "wide": wide, "webrtc": webrtc, "all": all} {
		answered, refused := 0, map[negotiate.Reason]int{}
		for _, file := range files {
			t.Run(name+"/"+filepath.Base(file), func(t *testing.T) {
				data, err := os.ReadFile(file)
				require.NoError(t, err)
				offer, err := negotiate.Parse(data)
				require.NoError(t, err)
				if reason := corpusAnswer(t, pol, offer); reason == "" {
					answered++
				} else {
					refused[reason]++
				}
			})
		}
		t.Logf("%s: %d descriptions, %d answered, refused: %v", name, len(files), answered, refused)
	}
}

// corpusAnswer answers one offer and checks the result. It returns the reason for a refusal.
func corpusAnswer(t *testing.T, pol *policy.Policy, offer *negotiate.Description) negotiate.Reason {
	t.Helper()
	session := negotiate.NewSession(pol, corpusAddresses, fuzzCertificate)
	answer, err := session.Answer(offer)
	if refusal := new(negotiate.Error); errors.As(err, &refusal) {
		require.ErrorIs(t, err, negotiate.ErrNotAcceptable)
		var reason negotiate.Reason
		for _, s := range refusal.Streams {
			require.NotEmpty(t, s.Rejected.Detail)
			if reason == "" || reason == negotiate.Disabled {
				reason = s.Rejected.Reason
			}
		}
		require.NotEmpty(t, reason)
		return reason
	}
	require.NoError(t, err)

	if corpusPionKnows(offer) {
		require.NoError(t, new(sdp.SessionDescription).Unmarshal(answer.Bytes()), answer)
	}
	agreement, err := negotiate.Explain(offer, answer, nil)
	require.NoError(t, err)
	require.Empty(t, agreement.AnswerDeviations, "%v\n%v", offer, answer)
	for i, s := range session.Streams() {
		require.Equal(t, s.Rejected == nil, agreement.Offerer[i].Rejected == nil)
	}
	corpusAccept(t, pol, offer, answer)
	requireConforms(t, conformance.Source{File: "theirs", SDP: offer.Bytes()}, ours(answer))
	reoffer, err := session.Offer()
	require.NoError(t, err)
	requireConforms(t, conformance.Source{File: "theirs", SDP: offer.Bytes()}, ours(answer), ours(reoffer))
	return ""
}

// corpusPionKnows reports whether pion has the media and protocols that an answer must repeat.
func corpusPionKnows(offer *negotiate.Description) bool {
	for _, m := range offer.Pion().MediaDescriptions {
		probe := "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nt=0 0\r\nm=" + m.MediaName.Media + " 0 " + strings.Join(m.MediaName.Protos, "/") + " 0\r\n"
		if new(sdp.SessionDescription).UnmarshalString(probe) != nil {
			return false
		}
	}
	return true
}

// corpusAccept has our offerer side take the answer, strictly.
func corpusAccept(t *testing.T, pol *policy.Policy, offer, answer *negotiate.Description) {
	t.Helper()
	strict, err := pol.With(policy.Strict(true))
	require.NoError(t, err)
	require.NoError(t, negotiate.SessionThatOffered(strict, offer).Accept(answer), "%v\n%v", offer, answer)
}

// requireConforms holds what we wrote in a dialog to the conformance suite.
func requireConforms(t *testing.T, dialog ...conformance.Source) {
	t.Helper()
	checker, err := conformance.New()
	require.NoError(t, err)
	report, err := checker.Dialog(dialog...)
	require.NoError(t, err)
	for _, f := range report.Findings {
		require.False(t, f.Severity == conformance.Error && f.File == "ours", "%v", f)
	}
}

func ours(d *negotiate.Description) conformance.Source {
	return conformance.Source{File: "ours", SDP: d.Bytes()}
}
