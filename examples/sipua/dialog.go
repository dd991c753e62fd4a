package main

import (
	"slices"

	"github.com/emiago/sipgo/sip"
)

const allowed = "INVITE, ACK, CANCEL, BYE, UPDATE, OPTIONS"

// A dialog addresses the requests of a call in either role (RFC 3261 §12).
// It follows loose routes only.
type dialog struct {
	id              sip.CallIDHeader
	local           sip.FromHeader
	remote          sip.ToHeader
	contact, target sip.Uri
	routes          []sip.Header
	sequence        uint32
	peerSequence    uint32
}

func callerDialog(contact, callee sip.Uri) dialog {
	d := dialog{id: sip.CallIDHeader(sip.GenerateTagN(24)), contact: contact, target: callee}
	d.local.Address, d.remote.Address = contact, callee
	d.local.Params.Add("tag", sip.GenerateTagN(16))
	return d
}

// calleeDialog returns the dialog that our 200 sets up.
func calleeDialog(contact sip.Uri, invite *sip.Request, ok *sip.Response) dialog {
	return dialog{
		id: *invite.CallID(), local: ok.To().AsFrom(), remote: invite.From().AsTo(),
		contact: contact, routes: invite.GetHeaders("Record-Route"),
	}
}

// establish completes a caller's dialog from a 200.
func (d *dialog) establish(ok *sip.Response) {
	d.remote, d.routes = *ok.To(), slices.Clone(ok.GetHeaders("Record-Route"))
	slices.Reverse(d.routes)
	d.retarget(ok.Contact())
}

func (d *dialog) retarget(contact *sip.ContactHeader) {
	if contact != nil {
		d.target = contact.Address
	}
}

func (d *dialog) owns(req *sip.Request) bool {
	return *req.CallID() == d.id && tag(req.To().Params) == tag(d.local.Params) && tag(req.From().Params) == tag(d.remote.Params)
}

// next returns a request with the next sequence number.
func (d *dialog) next(method sip.RequestMethod) *sip.Request {
	d.sequence++
	return d.request(method, d.sequence)
}

func (d *dialog) request(method sip.RequestMethod, sequence uint32) *sip.Request {
	req := sip.NewRequest(method, *d.target.Clone())
	for _, route := range d.routes {
		req.AppendHeader(sip.NewHeader("Route", route.Value()))
	}
	id := d.id
	req.AppendHeader(sip.HeaderClone(&d.local))
	req.AppendHeader(sip.HeaderClone(&d.remote))
	req.AppendHeader(&id)
	req.AppendHeader(&sip.CSeqHeader{SeqNo: sequence, MethodName: method})
	if method == sip.INVITE {
		introduce(req, d.contact)
	}
	return req
}

// introduce says where we are and what we understand.
func introduce(in sip.Message, contact sip.Uri) {
	in.AppendHeader(&sip.ContactHeader{Address: contact})
	in.AppendHeader(sip.NewHeader("Allow", allowed))
}

func tag(params sip.HeaderParams) string {
	value, _ := params.Get("tag")
	return value
}
