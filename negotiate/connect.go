package negotiate

import "slices"

// connect gives a live draft its transport: its group's, or else one of its own.
func (st *step) connect(d *draft) error {
	b := d.bundle
	// Until a peer has agreed to a group, each of its sections must be able to stand alone (RFC 9143 §7.2).
	if d.borrows = b != nil && b.tag != nil && d.canShare(b.tag) && (st.answering || b.was != nil); d.borrows {
		d.address, d.ice, d.dtls = b.tag.address, b.tag.ice, b.tag.dtls
		return nil
	}
	was := d.carriedBy()
	if d.usesDTLS {
		d.dtls = &ourDTLS{fingerprints: st.host.fingerprints}
		if len(st.host.fingerprints) == 0 && was.DTLS != nil {
			d.dtls.fingerprints = was.DTLS.Local
		}
	}
	if b != nil && b.was != nil && d.canShare(b.tag) {
		d.address = b.was.Local
	}
	if !d.usesICE {
		st.locate(d)
		return nil
	}
	var err error
	if b != nil && b.tag != nil && b.tag.ice != nil {
		// The tag's candidates will serve if the peer bundles; the address must not be the tag's.
		d.ice, d.address = b.tag.ice, placeholder
		return nil
	}
	if d.ice, err = st.localICE(was.ICE, st.restarts(d, was.ICE)); err != nil {
		return err
	}
	if len(st.host.at) > 0 {
		if d.address == placeholder {
			d.address = Address{}
		}
		st.locate(d)
	} else if candidate := d.ice.defaultCandidate(); candidate != placeholder || !d.address.IsValid() {
		d.address = candidate
	}
	return nil
}

// carriedBy returns the stream of the last exchange that had the draft's transport.
func (d *draft) carriedBy() *Stream {
	if d.bundle != nil && d.bundle.was != nil && d.canShare(d.bundle.tag) {
		return d.bundle.was
	}
	if d.previous.Bundled && d.previous.TransportIndex != d.index {
		return noStream // it leaves the group, and the transport stays behind
	}
	return d.previous
}

// restarts reports whether the peer has new ICE credentials (RFC 8839 §4.4.1.1.1), or the host asks for them.
func (st *step) restarts(d *draft, was *ICE) bool {
	if st.answering {
		return was != nil && (d.peer.Ufrag != was.Peer.Ufrag || d.peer.Password != string(was.Peer.Password))
	}
	return d.renew || d.bundle != nil && slices.ContainsFunc(d.bundle.members, func(m *draft) bool { return m.renew })
}

// checkConnection completes and checks a transport of the draft's own, once the host has seen it.
func (st *step) checkConnection(d *draft) error {
	if d.borrows || d.rejected != nil {
		return nil
	}
	if d.ice != nil {
		if err := d.ice.check(d.index); err != nil {
			return err
		}
		if d.address == placeholder && (d.bundle == nil || d.bundle.tag == nil) {
			d.address = d.ice.defaultCandidate() // the host may have just gathered
		}
	}
	if d.dtls != nil {
		if err := st.settleDTLS(d, d.carriedBy().DTLS); err != nil {
			return err
		}
	}
	return st.checkAddress(d)
}
