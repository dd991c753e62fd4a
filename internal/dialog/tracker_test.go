package dialog

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/sip"
)

// The call flows are tested through the scan package; these tests are of the bounds.

var (
	inCapture = Sighting{Time: time.Unix(1, 0)}
	offer     = []sip.Body{{Data: []byte("v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\nm=audio 5004 RTP/AVP 0\r\n")}}
)

func newTracker(t *testing.T) *Tracker {
	t.Helper()
	checker, err := conformance.New()
	require.NoError(t, err)
	return New(checker, func(conformance.Finding) {}, func(Exchange) {})
}

func invite(id int) *sip.Message {
	return &sip.Message{Method: "INVITE", CSeqMethod: "INVITE", CallID: strconv.Itoa(id)}
}

func TestCallsAreCapped(t *testing.T) {
	tracker := newTracker(t)
	for id := range maxCalls + 5 {
		tracker.Message(inCapture, invite(id))
	}
	assert.Len(t, tracker.calls, maxCalls)
	assert.Equal(t, 5, tracker.Evicted)
	assert.NotContains(t, tracker.calls, "4")
}

func TestALogForgetsByMessageCount(t *testing.T) {
	tracker := newTracker(t)
	held := int(patience[early]/logTick) + 1
	for id := range 2 * held {
		tracker.Message(Sighting{}, invite(id))
	}
	assert.Len(t, tracker.calls, held)
}

func TestOneCallIsBounded(t *testing.T) {
	tracker := newTracker(t)
	first := invite(0)
	first.Bodies = offer
	tracker.Message(inCapture, first)
	for i := range 200 {
		tracker.Message(inCapture, &sip.Message{Status: 183, CallID: "0", CSeqMethod: "INVITE", ToTag: strconv.Itoa(i), Bodies: offer})
		tracker.Message(inCapture, &sip.Message{Method: "UPDATE", CallID: "0", CSeqMethod: "UPDATE", CSeq: uint32(i), ToTag: "x", Bodies: offer})
	}
	c := tracker.calls["0"]
	assert.Equal(t, 401, tracker.Descriptions)
	assert.Len(t, c.legs, maxLegs)
	assert.Len(t, c.bodies, maxBodies)
	for _, l := range c.legs {
		assert.LessOrEqual(t, len(l.transactions), maxTransactions)
	}
	tracker.End()
	assert.Empty(t, tracker.calls)
	assert.Empty(t, tracker.routes)
}
