package main

import (
	"errors"
	"mime"
	"net/netip"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/sdpneg/sdpneg/negotiate"
)

// handle is sipgo's handler for every request.
func (a *agent) handle(req *sip.Request, tx sip.ServerTransaction) {
	if req.From() == nil || req.To() == nil || req.CallID() == nil || req.CSeq() == nil {
		return
	}
	var overtook bool
	a.do(func() {
		if overtook = !req.IsAck() && a.current != nil && a.current.unacked != nil; !overtook {
			a.onRequest(req, tx)
		}
	})
	if overtook { // sipgo runs each request on its own goroutine, so the ACK may be just behind
		time.Sleep(100 * time.Millisecond)
		a.do(func() { a.onRequest(req, tx) })
	}
	if req.IsInvite() {
		select {
		case ack := <-tx.Acks(): // an ACK on the INVITE's own branch
			a.handle(ack, nil)
		case <-tx.Done():
		}
	}
}

func (a *agent) onRequest(req *sip.Request, tx sip.ServerTransaction) {
	c := a.current
	inCall := c != nil && c.dialog.owns(req)
	switch {
	case req.IsAck():
		if inCall {
			c.onAck(req)
		}
	case req.Method == sip.OPTIONS:
		a.respond(tx, a.capabilities(req))
	case !req.IsInvite() && req.Method != sip.UPDATE && req.Method != sip.BYE && !req.IsCancel():
		a.refuse(req, tx, sip.StatusMethodNotAllowed, "Method Not Allowed", sip.NewHeader("Allow", allowed))
	case req.GetHeader("Require") != nil:
		a.refuse(req, tx, sip.StatusBadExtension, "Bad Extension", sip.NewHeader("Unsupported", req.GetHeader("Require").Value()))
	case req.Method != sip.BYE && !readable(req):
		a.refuse(req, tx, sip.StatusUnsupportedMediaType, "Unsupported Media Type", sip.NewHeader("Accept", "application/sdp"))
	case inCall && !req.IsCancel():
		c.onDialogRequest(req, tx)
	case !req.IsInvite() || tag(req.To().Params) != "":
		a.refuse(req, tx, sip.StatusCallTransactionDoesNotExists, "Call/Transaction Does Not Exist")
	case req.Contact() == nil:
		a.refuse(req, tx, sip.StatusBadRequest, "Missing Contact")
	case c != nil:
		a.refuse(req, tx, sip.StatusBusyHere, "Busy Here")
	default:
		a.onNewCall(req, tx)
	}
}

func (a *agent) onNewCall(invite *sip.Request, tx sip.ServerTransaction) {
	ok := a.success(invite)
	c, err := a.newCall(calleeDialog(a.contact, invite, ok))
	if err != nil {
		logError("answering", err)
		a.refuse(invite, tx, sip.StatusInternalServerError, "Server Internal Error")
		return
	}
	c.dialog.peerSequence = invite.CSeq().SeqNo
	if c.onOffer(invite, tx, ok) {
		a.current = c
	} else {
		c.media.close()
	}
}

func (c *call) onDialogRequest(req *sip.Request, tx sip.ServerTransaction) {
	if req.CSeq().SeqNo < c.dialog.peerSequence { // RFC 3261 §12.2.2
		c.refuse(req, tx, sip.StatusInternalServerError, "Out of Order")
		return
	}
	c.dialog.peerSequence = req.CSeq().SeqNo
	if c.unacked != nil && c.session.Pending() == nil {
		c.confirm() // the peer has our 200, and its ACK is lost
	}
	if req.Method == sip.BYE {
		c.respond(tx, sip.NewResponseFromRequest(req, sip.StatusOK, "OK", nil))
		c.end()
		return
	}
	c.onOffer(req, tx, c.success(req))
}

// onOffer responds to an INVITE or an UPDATE, and reports whether it did so with ok.
func (c *call) onOffer(req *sip.Request, tx sip.ServerTransaction, ok *sip.Response) bool {
	var err error
	switch {
	case len(req.Body()) > 0:
		err = c.answer(req, ok)
	case req.IsInvite():
		err = c.offer(ok, fullOffer)
	}
	if err != nil && len(ok.Body()) == 0 {
		logError("refusing", err)
		c.respond(tx, refusal(req, err))
		return false
	}
	c.dialog.retarget(req.Contact())
	c.respond(tx, ok)
	if req.IsInvite() {
		c.unacked = ok
		c.repeat(tx, ok, sip.T1, time.Now().Add(64*sip.T1))
	}
	if err != nil { // the session has agreed, but the media cannot follow
		c.fail(err)
	}
	return true
}

// repeat sends a 200 again until its ACK comes (RFC 3261 §13.3.1.4).
func (c *call) repeat(tx sip.ServerTransaction, ok *sip.Response, wait time.Duration, deadline time.Time) {
	c.after(wait, func() {
		switch {
		case c.unacked != ok:
		case time.Now().After(deadline):
			c.unacked = nil
			c.fail(errors.New("no ACK came"))
		default:
			c.respond(tx, ok)
			c.repeat(tx, ok, min(2*wait, sip.T2), deadline)
		}
	})
}

func (c *call) onAck(ack *sip.Request) {
	if c.unacked == nil || ack.CSeq().SeqNo != c.unacked.CSeq().SeqNo {
		return
	}
	if c.session.Pending() != nil {
		if err := c.accept(ack, c.session.Accept); err != nil {
			c.fail(err)
		}
	}
	c.confirm()
}

// capabilities is the response to OPTIONS (RFC 3264 §9).
func (a *agent) capabilities(req *sip.Request) *sip.Response {
	sdp, err := negotiate.Capabilities(a.policy, negotiate.At(netip.AddrPortFrom(a.listen.Addr(), 9)))
	if err != nil {
		return refusal(req, err)
	}
	ok := a.success(req)
	attach(ok, sdp)
	return ok
}

func (a *agent) success(req *sip.Request) *sip.Response {
	ok := sip.NewResponseFromRequest(req, sip.StatusOK, "OK", nil)
	introduce(ok, a.contact)
	return ok
}

func (a *agent) refuse(req *sip.Request, tx sip.ServerTransaction, status int, phrase string, headers ...sip.Header) {
	res := sip.NewResponseFromRequest(req, status, phrase, nil)
	for _, header := range headers {
		res.AppendHeader(header)
	}
	a.respond(tx, res)
}

func (a *agent) respond(tx sip.ServerTransaction, res *sip.Response) {
	if !res.IsSuccess() {
		a.events.Println("refusing", res.StatusCode)
	}
	logError("responding", tx.Respond(res))
}

// readable reports whether the body is absent or may be SDP.
func readable(req *sip.Request) bool {
	if len(req.Body()) == 0 || req.ContentType() == nil {
		return true
	}
	name, _, _ := mime.ParseMediaType(req.ContentType().Value())
	return name == "application/sdp"
}
