package scan_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func inviteWith(body string, length int) string {
	return fmt.Sprintf("INVITE sip:b@example.com SIP/2.0\r\nCall-ID: 1\r\nCSeq: 1 INVITE\r\n"+
		"Content-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s", length, body)
}

func TestTwoDescriptionsInOneBody(t *testing.T) {
	two := sdp("a1") + sdp("b1")
	for _, body := range []string{two, strings.ReplaceAll(two, "\r", ""), sdp("a1") + "\r\n" + sdp("b1")} {
		found := read(t, []byte(inviteWith(body, len(body)))).errors()
		require.Len(t, found, 1, body)
		assert.Equal(t, "sdp-unreadable", found[0].Rule)
	}
	for _, length := range []int{len(sdp("a1")), len(sdp("a1")) + 20, 999} { // the second is not of the body
		r := read(t, []byte(inviteWith(two, length)))
		assert.Empty(t, r.errors(), length)
		assert.Equal(t, 2, r.Descriptions, length)
	}
}

func TestOversizeTextIsNotJudged(t *testing.T) {
	huge := sdp("a1!") + strings.Repeat("a=x:"+strings.Repeat("y", 1000)+"\r\n", 4300)
	require.ErrorIs(t, read(t, []byte(huge)).err, negotiate.ErrTooLarge)

	checker, err := conformance.New(conformance.Within(policy.Limits{Bytes: 16 << 20}))
	require.NoError(t, err)
	for name, text := range map[string]string{"file": huge, "log": "sent:\n" + huge, "message": inviteWith(huge, len(huge))} {
		summary, err := scan.Read(checker, name, strings.NewReader(text), scan.Handler{
			Finding: func(f conformance.Finding) { t.Errorf("%s: judged by %s", name, f.Rule) },
		})
		require.ErrorIs(t, err, scan.ErrNoSDP, name)
		assert.Equal(t, 1, summary.Cut, name)
	}
}

func TestChangedPreviewIsAWarning(t *testing.T) {
	const ringing = "a>b INVITE 1 new a1\nb>a 183/INVITE 1 b1\n"
	for final, want := range map[string]int{"b1": 0, "b1@m": 1, "c1 tag=c": 0} {
		pcap, log := script(ringing + strings.Repeat("b>a 200/INVITE 1 "+final+"\n", 2))
		for _, input := range [][]byte{pcap, log} {
			found := read(t, input).findings
			require.Len(t, found, want, final)
			for _, f := range found {
				assert.Equal(t, "preview-changed", f.Rule)
				assert.Equal(t, conformance.Answerer, f.Side)
				assert.Equal(t, []string{"c=IN IP4 192.0.2.109", "c=IN IP4 192.0.2.98"}, []string{f.Text, f.Related.Text})
			}
		}
	}
}

func TestNilCheckerPlacesEscapedText(t *testing.T) {
	var places [][2]int
	_, err := scan.Read(nil, "log", strings.NewReader(fmt.Sprintf("start\n\n{\"type\":\"offer\",\"sdp\":%q}\n", sdp("a1!"))), scan.Handler{
		Finding:  func(f conformance.Finding) { places = append(places, [2]int{f.Line, f.Packet}) },
		Exchange: func(e scan.Exchange) { assert.True(t, e.Offer.OneLine) },
	})
	require.NoError(t, err)
	assert.Equal(t, [][2]int{{3, 0}}, places)
}
