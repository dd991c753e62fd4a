package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/sdpneg/sdpneg/negotiate"
)

// dial places a call. A late one leaves the offer to the peer.
func (a *agent) dial(uri string, late bool) error {
	if a.current != nil {
		return errors.New("there is a call already")
	}
	var callee sip.Uri
	if err := sip.ParseUri(uri, &callee); err != nil {
		return fmt.Errorf("%q is not a SIP URI: %w", uri, err)
	}
	c, err := a.newCall(callerDialog(a.contact, callee))
	if err != nil {
		return err
	}
	a.current, c.caller = c, true
	var write offerFunc
	if !late {
		write = fullOffer
	}
	if err = c.invite(write); err != nil {
		c.end()
	}
	return err
}

// invite sends an INVITE or a re-INVITE, without an offer if write is nil.
func (c *call) invite(write offerFunc) error {
	req := c.dialog.next(sip.INVITE)
	if write != nil {
		if err := c.offer(req, write); err != nil {
			return err
		}
	}
	tx, err := c.client.TransactionRequest(context.Background(), req)
	if err != nil {
		c.rollback()
		return err
	}
	c.inviting = req
	go func() {
		for final := false; !final; {
			select {
			case res := <-tx.Responses():
				final = !res.IsProvisional()
				c.do(func() { c.onResponse(req, tx, res, write) })
			case <-tx.Done(): // RFC 3261 §8.1.3.1
				final = true
				c.do(func() { c.onFailure(sip.StatusRequestTimeout, write) })
			}
		}
	}()
	return nil
}

func (c *call) onResponse(invite *sip.Request, tx sip.ClientTransaction, res *sip.Response, write offerFunc) {
	switch {
	case res.IsProvisional():
		c.ringing = true
		if c.current == c && write != nil && len(res.Body()) > 0 {
			logError("early media", c.accept(res, c.session.AcceptProvisional))
		}
	case res.IsSuccess() && res.To() != nil:
		c.onSuccess(invite, tx, res)
	default:
		if warning := res.GetHeader("Warning"); warning != nil {
			log.Printf("the peer warns: %q", warning.Value())
		}
		c.onFailure(res.StatusCode, write)
	}
}

func (c *call) onSuccess(invite *sip.Request, tx sip.ClientTransaction, res *sip.Response) {
	c.inviting = nil
	if c.up {
		c.dialog.retarget(res.Contact())
	} else {
		c.dialog.establish(res)
	}
	ack := c.dialog.request(sip.ACK, invite.CSeq().SeqNo)
	var err error
	switch {
	case c.current != c: // it has ended, and only the ACK is owed
	case len(invite.Body()) > 0:
		err = c.accept(res, c.session.Accept)
	default:
		if err = c.answer(res, ack); err != nil && len(ack.Body()) == 0 {
			decline(c.session, res, ack)
		}
	}
	logError("ACK", c.client.WriteRequest(ack))
	acks := map[string]*sip.Request{tag(res.To().Params): ack}
	tx.OnRetransmission(func(again *sip.Response) {
		go c.do(func() { c.onFurtherSuccess(invite, again, acks) })
	})
	switch {
	case c.current != c:
		if !c.byeSent && !c.up {
			c.bye()
		}
	case err != nil:
		c.fail(err)
	default:
		c.confirm()
	}
}

// onFurtherSuccess acknowledges a repeated 200, and hangs up on a second fork
// (RFC 3261 §13.2.2.4). acks has the ACK for each To tag so far.
func (c *call) onFurtherSuccess(invite *sip.Request, res *sip.Response, acks map[string]*sip.Request) {
	if !res.IsSuccess() || res.To() == nil {
		return
	}
	if ack := acks[tag(res.To().Params)]; ack != nil {
		logError("ACK", c.client.WriteRequest(ack))
		return
	}
	fork := &call{agent: c.agent, dialog: c.dialog}
	fork.dialog.establish(res)
	ack := fork.dialog.request(sip.ACK, invite.CSeq().SeqNo)
	if len(invite.Body()) == 0 {
		decline(negotiate.NewSession(c.policy, negotiate.At(c.media.address())), res, ack)
	}
	acks[tag(res.To().Params)] = ack
	logError("ACK", c.client.WriteRequest(ack))
	fork.bye()
}

func (c *call) onFailure(status int, write offerFunc) {
	if c.current != c {
		return
	}
	c.inviting = nil
	c.events.Println("refused", status)
	c.rollback()
	switch {
	case !c.up || status == sip.StatusCallTransactionDoesNotExists:
		c.end()
	case status == sip.StatusRequestTimeout: // RFC 3261 §12.2.1.2
		c.hangUp()
	case status == sip.StatusRequestPending:
		c.offers, c.backingOff = slices.Insert(c.offers, 0, write), true
		c.after(glareDelay(c.caller), func() { c.backingOff = false })
	}
}

// glareDelay is the wait after a 491, which lets the callee go first (RFC 3261 §14.1).
func glareDelay(caller bool) time.Duration {
	const unit = 10 * time.Millisecond
	if caller {
		return time.Duration(210+rand.IntN(191)) * unit
	}
	return time.Duration(rand.IntN(201)) * unit
}

// cancel asks the peer to end our first INVITE with a 487 (RFC 3261 §9.1).
func (c *call) cancel() {
	req := c.dialog.request(sip.CANCEL, c.inviting.CSeq().SeqNo)
	req.PrependHeader(c.inviting.Via().Clone())
	go func() {
		_, err := c.client.Do(context.Background(), req)
		logError("CANCEL", err)
	}()
}
