package negotiate

import (
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/policy"
)

// Capabilities describes what a policy supports without offering it, as for a
// reply to SIP OPTIONS (RFC 3264 §9): one section with port 0 for each kind of
// media, under a new session ID. [OnSection] is not called.
func Capabilities(pol *policy.Policy, opts ...Option) (*Description, error) {
	if pol == nil {
		return nil, errNoPolicy()
	}
	st := step{Session: NewSession(pol, opts...), scratch: newScratch()}
	defer st.scratch.release()
	address, kinds := st.sessionAddress(), st.addable()
	for i, kind := range kinds {
		if err := st.apply(Add(kind), kinds); err != nil {
			return nil, err
		}
		d := &st.drafts[i]
		d.address, d.wish = address, policy.Inactive
		st.offerTransport(d)
		if d.crypto, d.mux, d.reducedSize = nil, false, false; d.isRTP() {
			st.offerFormats(d)
		}
	}
	text, _, err := st.write(&sdptext.Level{}, len(st.drafts))
	if err != nil {
		return nil, err
	}
	return &Description{text: text}, nil
}
