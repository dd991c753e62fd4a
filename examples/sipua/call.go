package main

import (
	"context"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
)

// patience is how long a call that we end waits for the peer.
const patience = 2 * time.Second

// An offerFunc writes our next offer.
type offerFunc func(*negotiate.Session) (*negotiate.Description, error)

func fullOffer(s *negotiate.Session) (*negotiate.Description, error) { return s.Offer() }
func hold(s *negotiate.Session) (*negotiate.Description, error)      { s.Hold(); return s.Offer() }
func resume(s *negotiate.Session) (*negotiate.Description, error)    { s.Resume(); return s.Offer() }

// A call is one dialog, with its session and its media.
type call struct {
	*agent
	dialog  dialog
	session *negotiate.Session
	media   *media

	caller, up bool
	inviting   *sip.Request  // our INVITE that has no final response yet
	ringing    bool          // it has had a provisional one, so it may be cancelled
	unacked    *sip.Response // our 200 that has no ACK yet
	offers     []offerFunc   // re-INVITEs that wait their turn
	backingOff bool          // after a 491
	leaving    bool
	byeSent    bool
}

func (a *agent) newCall(d dialog) (*call, error) {
	m, err := newMedia(a.config, a.events, a.recording)
	if err != nil {
		return nil, err
	}
	oneAudioStream := func(s *negotiate.Section) error {
		s.Reject = s.Media != mediatype.Audio || s.Address.Port != m.address().Port()
		return nil
	}
	session := negotiate.NewSession(a.policy, negotiate.At(m.address()), negotiate.OnSection(oneAudioStream))
	return &call{agent: a, dialog: d, session: session, media: m}, nil
}

// advance sends the request that is due, if any. It runs after every event.
func (c *call) advance() {
	switch {
	case c.byeSent || c.unacked != nil:
	case c.leaving && c.inviting != nil && !c.up:
		if c.ringing {
			c.ringing = false
			c.cancel()
		}
	case c.leaving:
		c.bye()
	case c.up && c.inviting == nil && !c.backingOff && len(c.offers) > 0:
		write := c.offers[0]
		c.offers = c.offers[1:]
		logError("re-INVITE", c.invite(write))
	}
}

// confirm notes that an INVITE has had its 200 and its ACK.
func (c *call) confirm() {
	c.unacked = nil
	if !c.up && !c.leaving {
		c.up = true
		c.events.Println("call up")
		c.media.start()
	}
}

// fail ends a call whose session cannot go on.
func (c *call) fail(err error) {
	logError("hanging up", err)
	c.hangUp()
}

func (c *call) hangUp() {
	c.leaving = true
	c.media.mute()
	c.after(patience, c.end)
}

func (c *call) bye() {
	c.byeSent = true
	bye := c.dialog.next(sip.BYE)
	go func() {
		_, err := c.client.Do(context.Background(), bye)
		logError("BYE", err)
		c.do(c.end)
	}()
}

func (c *call) end() {
	if c.current != c {
		return
	}
	c.current, c.unacked = nil, nil
	n := c.media.close()
	logError("recording", c.recording.Flush())
	c.events.Printf("call ended sent=%d received=%d lost=%d errors=%d", n.sent, n.received, n.lost, n.errors)
}
