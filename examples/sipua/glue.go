package main

import (
	"github.com/emiago/sipgo/sip"

	"github.com/sdpneg/sdpneg/negotiate"
)

// This file is all that joins sipgo's messages to the engine (RFC 6337 §2).

// offer puts an offer in our INVITE, or in our 200 to an INVITE that had none.
func (c *call) offer(in sip.Message, write offerFunc) error {
	offer, err := write(c.session)
	if err != nil {
		return err
	}
	attach(in, offer)
	c.media.expect(c.session.PendingStreams())
	return nil
}

// answer answers the offer of an INVITE or UPDATE in our 200, or that of a 200 in our ACK.
func (c *call) answer(from, in sip.Message) error {
	offer, err := negotiate.Parse(from.Body())
	if err != nil {
		return err
	}
	answer, err := c.session.Answer(offer)
	if err != nil {
		return err
	}
	attach(in, answer)
	return c.media.follow(c.session.Streams())
}

// accept takes the answer in a 200 or an ACK with Accept, or in an 18x with AcceptProvisional.
func (c *call) accept(from sip.Message, step func(*negotiate.Description) error) error {
	answer, err := negotiate.Parse(from.Body())
	if err != nil {
		return err
	}
	if err := step(answer); err != nil {
		return err
	}
	return c.media.follow(c.session.Streams())
}

// decline rejects every stream of the offer in a 200, which cannot be refused (RFC 3261 §13.2.2.4).
func decline(session *negotiate.Session, from, in sip.Message) {
	if offer, err := negotiate.Parse(from.Body()); err == nil {
		if answer, err := session.Decline(offer); err == nil {
			attach(in, answer)
		}
	}
}

// rollback withdraws our offer after a failure response.
func (c *call) rollback() {
	if c.session.Rollback() == nil {
		c.media.restore(c.session.Streams())
	}
}

// refusal is the response to a request whose offer gave err: 488, or 491 on glare.
func refusal(req *sip.Request, err error) *sip.Response {
	why := negotiate.SIPRefusalFor(err)
	res := sip.NewResponseFromRequest(req, why.Status, why.Phrase, nil)
	res.AppendHeader(sip.NewHeader("Warning", why.Warning("sipua")))
	return res
}

func attach(to sip.Message, sdp *negotiate.Description) {
	to.AppendHeader(sip.NewHeader("Content-Type", "application/sdp"))
	to.SetBody(sdp.Bytes())
}
