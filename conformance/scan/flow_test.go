package scan_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	setup = `a>b INVITE 1 new a1
		b>a 200/INVITE 1 b1
		a>b ACK 1
	`
	agreed = "a1 INVITE, b1 200 INVITE"
	// relayed is a call through the proxy p, which moves the media to itself.
	relayed = `a>p INVITE 1 new a1
		p>b INVITE 1 new a1@p vias=2
		b>p 200/INVITE 1 b1
		p>a 200/INVITE 1 b1@q
	`
)

var flows = []struct {
	name, script, want        string
	descriptions, rtp, errors int
	captureOnly               bool
}{
	{name: "pattern 1", script: setup, want: agreed, descriptions: 2},
	{name: "pattern 2", script: `a>b INVITE 1 new
		b>a 200/INVITE 1 b1
		a>b ACK 1 a1`, want: "b1 200 INVITE, a1 ACK", descriptions: 2},
	{name: "patterns 3, 5 and 6", script: `a>b INVITE 1 new a1
		b>a 183/INVITE 1 b1 rseq=1
		a>b PRACK 2 a2 rack=1
		b>a 200/PRACK 2 b2
		b>a UPDATE 1 back b3x
		a>b 200/UPDATE 1 back a3x
		b>a 200/INVITE 1
		a>b ACK 1`, want: "a1 INVITE, b1 183 INVITE; a2 PRACK, b2 200 PRACK; b3 UPDATE, a3 200 UPDATE", descriptions: 6},
	{name: "pattern 4", script: `a>b INVITE 1 new
		b>a 183/INVITE 1 b1 rseq=7
		a>b PRACK 2 a1 rack=7
		b>a 200/PRACK 2
		b>a 200/INVITE 1 b1
		a>b ACK 1`, want: "b1 183 INVITE, a1 PRACK", descriptions: 3},
	{name: "an unreliable response cannot offer", script: `a>b INVITE 1 new
		b>a 183/INVITE 1 b1x
		b>a 200/INVITE 1 b1
		a>b ACK 1 a1`, want: "b1 183 INVITE alone; b1 200 INVITE, a1 ACK", descriptions: 3},
	{name: "preview repeated", script: `a>b INVITE 1 new a1
		b>a 183/INVITE 1 b1!
		b>a 200/INVITE 1 b1!`, want: "a1 INVITE, b1 183 INVITE", descriptions: 3, errors: 1},
	{name: "preview changed", script: `a>b INVITE 1 new a1
		b>a 183/INVITE 1 m1
		m>a RTP 0
		b>a 200/INVITE 1 b1
		b>a 183/INVITE 1 m1
		b>a RTP 0`, want: "a1 INVITE, m1 183 INVITE; " + agreed, descriptions: 3, rtp: 6},
	{name: "SDP after a reliable answer is ignored", script: `a>b INVITE 1 new a1
		b>a 183/INVITE 1 b1 rseq=1
		b>a 200/INVITE 1 b2x`, want: "a1 INVITE, b1 183 INVITE; b2 200 INVITE alone", descriptions: 3},
	{name: "re-INVITE from each side", script: setup + `b>a INVITE 1 back b2x
		a>b 200/INVITE 1 back a2x
		b>a ACK 1 back
		a>b INVITE 2
		b>a 200/INVITE 2 b3
		a>b ACK 2 a3`, want: agreed + "; b2 INVITE, a2 200 INVITE; b3 200 INVITE, a3 ACK", descriptions: 6},
	{name: "a change without a new version", script: setup + `a>b INVITE 2 a1x
		b>a 200/INVITE 2 b2x`, want: agreed + "; a1 INVITE, b2 200 INVITE", descriptions: 4, errors: 1},
	{name: "retransmissions", script: `a>b INVITE 1 new a1!
		a>b INVITE 1 new a1!
		b>a 200/INVITE 1 b1
		a>b ACK 1
		b>a 200/INVITE 1 b1
		a>b ACK 1
		a>b BYE 2
		wait 5s
		a>b INVITE 1 new a1!`, want: agreed, descriptions: 2, errors: 1},
	{name: "forks", script: `a>p INVITE 1 new a1!
		p>a 180/INVITE 1 tag=d
		p>a 183/INVITE 1 c1 tag=c
		c>a RTP 0
		p>a 200/INVITE 1 b1
		b>a RTP 0
		a>p INVITE 2 a2
		p>a 200/INVITE 2 b2`, want: "a1 INVITE, c1 183 INVITE; " + agreed + "; a2 INVITE, b2 200 INVITE", descriptions: 5, rtp: 6, errors: 1},
	{name: "challenge", script: `a>b INVITE 1 new a1!
		b>a 407/INVITE 1 tag=p
		a>b ACK 1 tag=p
		a>b INVITE 2 new a1!
		b>a 200/INVITE 2 b1
		a>b INVITE 3 a2x
		b>a 401/INVITE 3
		a>b INVITE 4 a2x
		b>a 200/INVITE 4 b2x`, want: "a1 INVITE, refused 407; " + agreed + "; a2 INVITE, refused 401; a2 INVITE, b2 200 INVITE", descriptions: 6, errors: 1},
	{name: "488 with capabilities", script: setup + `a>b INVITE 2 a2x
		b>a 488/INVITE 2 c1
		a>b ACK 2
		a>b RTP 0`, want: agreed + "; a2 INVITE, refused 488; c1 488 INVITE alone", descriptions: 4, rtp: 3},
	{name: "a failed re-INVITE is undone", script: setup + `a>b INVITE 2 a2x
		b>a 183/INVITE 2 b2x rseq=1
		b>a 500/INVITE 2
		wait 10s
		a>b RTP 0`, want: agreed + "; a2 INVITE, b2 183 INVITE; a2 INVITE, refused 500", descriptions: 4, rtp: 3},
	{name: "glare", script: setup + `a>b INVITE 2 a2x
		b>a INVITE 1 back b2x
		a>b 491/INVITE 1 back
		b>a 491/INVITE 2
		b>a INVITE 2 back b3
		a>b 200/INVITE 2 back a3`, want: agreed + "; b2 INVITE, refused 491; a2 INVITE, refused 491; b3 INVITE, a3 200 INVITE", descriptions: 6},
	{name: "crossing", script: setup + `a>b UPDATE 2 a2x
		b>a UPDATE 1 back b3
		b>a 200/UPDATE 2 b2x
		a>b 200/UPDATE 1 back a3`, want: agreed + "; a2 UPDATE, b2 200 UPDATE; b3 UPDATE, a3 200 UPDATE", descriptions: 6},
	{name: "CANCEL", script: `a>b INVITE 1 new a1
		b>a 180/INVITE 1
		a>b CANCEL 1 new
		b>a 200/CANCEL 1
		b>a 487/INVITE 1`, want: "a1 INVITE, refused 487", descriptions: 1},
	{name: "no response", script: `a>b INVITE 1 new a1`, want: "a1 INVITE, unanswered", descriptions: 1},
	{name: "proxy", script: `a>p INVITE 1 new a1!
		p>b INVITE 1 new a1! vias=2
		b>p 200/INVITE 1 b1
		p>a 200/INVITE 1 b1
		a>b RTP 0
		a>b INVITE 2 a2x
		b>a 200/INVITE 2 b2x
		wait 10s
		a>b RTP 8`, want: agreed + "; a2 INVITE, b2 200 INVITE", descriptions: 4, rtp: 6, errors: 1},
	{name: "relay", script: relayed + `a>q RTP 0
		p>b RTP 0
		b>p INVITE 1 back b1
		p>a INVITE 1 back b1@q vias=2
		a>p 200/INVITE 1 back a1
		p>b 200/INVITE 1 back a1@p`, want: agreed + "; " + agreed + "; b1 INVITE, a1 200 INVITE; b1 INVITE, a1 200 INVITE", descriptions: 8, rtp: 6},
	{name: "relay, with one hop's request missing", script: relayed + `p>b INVITE 2 a1@p vias=2
		b>p 200/INVITE 2 b1
		p>a 200/INVITE 2 b1@q`, want: agreed + "; " + agreed + "; " + agreed + "; b1 200 INVITE alone", descriptions: 7},
	{name: "a device that rewrites and adds no Via", script: `a>p INVITE 1 new a1 branch=same
		p>b INVITE 1 new a1@p branch=same
		b>p 200/INVITE 1 b1 branch=same
		p>a 200/INVITE 1 b1@q branch=same`, want: agreed + "; " + agreed, descriptions: 4, captureOnly: true},
	{name: "start in mid-call", script: `b>a 200/INVITE 4 b4
		a>b ACK 4
		b>a INVITE 9 back b5
		a>b 200/INVITE 9 back a7`, want: "b4 200 INVITE alone; b5 INVITE, a7 200 INVITE", descriptions: 3},
	{name: "missing request", script: setup + `b>a 200/INVITE 2 b2x
		wait 10s
		a>b RTP 8
		a>b INVITE 3 a3
		b>a 200/INVITE 3 b3`, want: agreed + "; b2 200 INVITE alone; a3 INVITE, b3 200 INVITE", descriptions: 5},
	{name: "missing response", script: setup + `a>b INVITE 2 a2x
		a>b ACK 2
		a>b INVITE 3 a3
		b>a 200/INVITE 3 b3`, want: agreed + "; a2 INVITE, unanswered; a3 INVITE, b3 200 INVITE", descriptions: 5},
	{name: "missing exchange", script: setup + `a>b INVITE 3 a3
		b>a 200/INVITE 3 b3`, want: agreed + "; a3 INVITE, b3 200 INVITE", descriptions: 4},
	{name: "missing reliable response", script: `a>b INVITE 1 new
		a>b PRACK 2 a1 rack=1
		b>a 200/PRACK 2`, want: "a1 PRACK alone", descriptions: 1},
	{name: "cut offer", script: `a>b INVITE 1 new a1 cut
		b>a 200/INVITE 1 b1
		a>b ACK 1`, want: "b1 200 INVITE alone", descriptions: 1, captureOnly: true},
	{name: "cut answer", script: `a>b INVITE 1 new a1
		b>a 200/INVITE 1 b1 cut`, want: "a1 INVITE, unanswered", descriptions: 1},
	{name: "early session", script: `a>b INVITE 1 new a1
		b>a 183/INVITE 1 m1x early rseq=1
		a>b PRACK 2 n1x early rack=1
		b>a 200/INVITE 1 b1`, want: "m1 183 INVITE alone; n1 PRACK alone; " + agreed, descriptions: 4},
	{name: "OPTIONS", script: `a>b OPTIONS 1 new
		b>a 200/OPTIONS 1 b1
		b>a 200/OPTIONS 1 b1`, want: "b1 200 OPTIONS alone", descriptions: 1, errors: 1},
	{name: "media that was not agreed", script: setup + `a>b RTP 8`, want: agreed, descriptions: 2, rtp: 3, errors: 1, captureOnly: true},
	{name: "grace after BYE", script: setup + `a>b BYE 2
		b>a RTP 0
		wait 3s
		b>a RTP 8`, want: agreed, descriptions: 2, rtp: 3},
	{name: "ports reused by a later call", script: setup + `a>b RTP 0
		wait 10s
		a>b INVITE 1 new a1x call=2
		b>a 200/INVITE 1 b1x call=2
		a>b RTP 8`, want: agreed + "; " + agreed, descriptions: 4, rtp: 6},
	{name: "one port for two calls", script: setup + `c>b INVITE 1 new c1x call=2
		b>c 200/INVITE 1 b1x call=2
		a>b RTP 0
		c>b RTP 8`, want: agreed + "; c1 INVITE, b1 200 INVITE", descriptions: 4, rtp: 6},
	{name: "an idle call is forgotten", script: setup + `wait 61m
		a>b RTP 8`, want: agreed, descriptions: 2},
	{name: "media keeps a call alive", script: setup + `wait 59m
		a>b RTP 0
		wait 59m
		b>a RTP 0`, want: agreed, descriptions: 2, rtp: 6},
}

func TestFlows(t *testing.T) {
	for _, flow := range flows {
		pcap, log := script(flow.script)
		check := func(t *testing.T, input []byte, rtp int) {
			t.Helper()
			got := read(t, input)
			require.NoError(t, got.err)
			assert.Equal(t, flow.want, strings.Join(got.exchanges, "; "))
			assert.Equal(t, flow.descriptions, got.Descriptions, "descriptions")
			assert.Equal(t, rtp, got.RTPPackets, "RTP packets")
			assert.Len(t, got.errors(), flow.errors)
		}
		t.Run(flow.name+"/capture", func(t *testing.T) { check(t, pcap, flow.rtp) })
		if !flow.captureOnly {
			t.Run(flow.name+"/log", func(t *testing.T) { check(t, log, 0) })
		}
	}
}
