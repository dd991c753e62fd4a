package negotiate

import (
	"fmt"
	"io"
)

// A Secret is a key or a password. It prints and marshals as ***, so a stream
// can be logged whole. Use it as the []byte that it is: for a library that takes
// text, write string(secret), not secret.String().
type Secret []byte

const masked = "***"

// String returns ***.
func (Secret) String() string { return masked }

// Format writes *** for every verb.
func (Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, masked) }

// MarshalText returns ***.
func (Secret) MarshalText() ([]byte, error) { return []byte(masked), nil }

// Format writes the suite and the tag, and no key, for every verb.
func (s SRTP) Format(f fmt.State, _ rune) {
	_, _ = fmt.Fprintf(f, "%s, tag %d, keys %s", s.Suite, s.Tag, masked)
}

// Format writes what [Description.String] returns, for every verb.
func (d *Description) Format(f fmt.State, verb rune) {
	if verb != 'q' {
		verb = 's'
	}
	_, _ = fmt.Fprintf(f, "%"+string(verb), d.String())
}

// Format writes the session's ID and version, and none of its SDP, for every verb.
func (s Session) Format(f fmt.State, _ rune) {
	_, _ = fmt.Fprintf(f, "session %d, version %d", s.origin.id, s.origin.version)
}

// Format writes the two ufrags, and no password, for every verb.
func (i ICE) Format(f fmt.State, _ rune) {
	_, _ = fmt.Fprintf(f, "ICE %q with %q, passwords %s", i.Local.Ufrag, i.Peer.Ufrag, masked)
}

// Format writes the ufrag and the candidates, and no password, for every verb.
func (a ICEAgent) Format(f fmt.State, _ rune) {
	_, _ = fmt.Fprintf(f, "ufrag %q, password %s, candidates %q", a.Ufrag, masked, a.Candidates)
}
