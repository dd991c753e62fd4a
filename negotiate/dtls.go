package negotiate

import (
	"bytes"
	"cmp"
	_ "crypto/sha1" // for the hashes that a fingerprint may name
	"crypto/sha256"
	_ "crypto/sha512"
	"errors"
	"fmt"
	"slices"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/layout"
)

// A Fingerprint is the hash of a certificate (RFC 8122 §5).
type Fingerprint struct {
	Hash   string // in lower case, such as sha-256
	Digest []byte
}

// FingerprintOf returns the SHA-256 fingerprint of a certificate in DER.
// No certificate gives the zero Fingerprint, which a session refuses.
func FingerprintOf(certificate []byte) Fingerprint {
	if len(certificate) == 0 {
		return Fingerprint{}
	}
	digest := sha256.Sum256(certificate)
	return Fingerprint{"sha-256", digest[:]}
}

// ParseFingerprint reads what [Fingerprint.String] writes.
func ParseFingerprint(text string) (Fingerprint, error) {
	f, ok := attr.ParseFingerprint(text)
	if !ok || attr.HashNamed(f.Name) == 0 {
		return Fingerprint{}, fmt.Errorf("%.40q is not a fingerprint: want a SHA hash, such as sha-256, a space, and its octets in hex between colons", text)
	}
	return Fingerprint{f.Name, f.Digest()}, nil
}

// String returns the value of a=fingerprint, such as "sha-256 4A:AD:…".
func (f Fingerprint) String() string { return string(f.append(nil)) }

func (f Fingerprint) append(b []byte) []byte {
	const digits = "0123456789ABCDEF"
	b = append(b, f.Hash...)
	separator := byte(' ')
	for _, octet := range f.Digest {
		b, separator = append(b, separator, digits[octet>>4], digits[octet&15]), ':'
	}
	return b
}

// LocalFingerprints gives the session the fingerprints of the host's DTLS
// certificate. A restored session keeps those that it had.
func LocalFingerprints(fingerprints ...Fingerprint) Option {
	fingerprints = slices.Clone(fingerprints)
	return Option{func(h *host) { h.fingerprints = fingerprints }}
}

// DTLS is the association that secures a transport (RFC 8842).
type DTLS struct {
	Client      bool // we send the ClientHello
	Local, Peer []Fingerprint

	localID, peerID string // a=tls-id
}

// Verify checks the certificate that the peer showed in the handshake, in DER,
// against its fingerprints of the strongest hash (RFC 8122 §5.1).
func (d *DTLS) Verify(certificate []byte) error {
	if d == nil {
		return errors.New("the stream has no DTLS")
	}
	strongest := 0
	for _, f := range d.Peer {
		strongest = max(strongest, len(f.Digest))
	}
	for _, f := range d.Peer {
		if hash := attr.HashNamed(f.Hash); hash != 0 && len(f.Digest) == strongest {
			h := hash.New()
			h.Write(certificate)
			if bytes.Equal(h.Sum(nil), f.Digest) {
				return nil
			}
		}
	}
	return errors.New("the peer's certificate does not match the fingerprint in its SDP")
}

// continues reports whether two exchanges describe one association (RFC 8842 §3.1).
func (d *DTLS) continues(was *DTLS) bool {
	return d.Client == was.Client && sameFingerprints(d.Local, was.Local) && sameFingerprints(d.Peer, was.Peer) &&
		sameID(d.localID, was.localID) && sameID(d.peerID, was.peerID)
}

// sameID lets a side leave a=tls-id out, as browsers do.
func sameID(a, b string) bool { return a == b || a == "" || b == "" }

func sameFingerprints(a, b []Fingerprint) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(x Fingerprint) bool {
		return !slices.ContainsFunc(b, func(y Fingerprint) bool { return x.Hash == y.Hash && bytes.Equal(x.Digest, y.Digest) })
	})
}

func fingerprintsOf(t *layout.Transport) []Fingerprint {
	all := make([]Fingerprint, len(t.Fingerprints))
	for i, f := range t.Fingerprints {
		all[i] = Fingerprint{f.Name, f.Digest()}
	}
	return all
}

// ourDTLS is what we write for an association.
type ourDTLS struct {
	fingerprints []Fingerprint
	setup        attr.Setup
	id           string
}

// settleDTLS chooses our role and a=tls-id, which stay while the association does (RFC 8842 §5.3, §5.5).
func (st *step) settleDTLS(d *draft, was *DTLS) error {
	ours := d.dtls
	if len(ours.fingerprints) == 0 {
		return refuse(ErrHost, "section %d needs a certificate: give its fingerprint with LocalFingerprints or OnSection", d.index)
	}
	for _, f := range ours.fingerprints {
		if hash := attr.HashNamed(f.Hash); hash == 0 || hash.Size() != len(f.Digest) {
			return refuse(ErrHost, "section %d: %.40q is not a SHA fingerprint: make one with FingerprintOf", d.index, f)
		}
	}
	continues := was != nil && sameFingerprints(ours.fingerprints, was.Local)
	ours.setup = attr.ActPass
	if d.offered != nil {
		continues = continues && sameFingerprints(fingerprintsOf(d.peer), was.Peer) && sameID(d.peer.TLSID, was.peerID)
		ours.setup = attr.Active
		if offered := cmp.Or(d.peer.Setup, attr.Active); offered == attr.Active || offered == attr.ActPass && continues && !was.Client {
			ours.setup = attr.Passive
		}
		if d.peer.TLSID == "" {
			return nil
		}
		continues = continues && was.Client == (ours.setup == attr.Active)
	}
	if continues && was.localID != "" {
		ours.id = was.localID
		return nil
	}
	var err error
	ours.id, err = st.randomText(18) // §4: at least 120 bits
	return err
}

func (t text) dtls(ours *ourDTLS) text {
	if ours == nil {
		return t
	}
	for _, f := range ours.fingerprints {
		t = text(f.append(t.add("a=fingerprint:"))).end()
	}
	t = t.add("a=setup:").add(string(ours.setup)).end()
	if ours.id != "" {
		t = t.add("a=tls-id:").add(ours.id).end()
	}
	return t
}
