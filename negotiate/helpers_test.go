package negotiate_test

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

var (
	here  = netip.MustParseAddrPort("192.0.2.20:6004")
	here6 = netip.MustParseAddrPort("[2001:db8::20]:6004")
)

const (
	pcmuSection = "m=audio 5004 RTP/AVP 0"
	h261Section = "m=video 5006 RTP/AVP 31"
	siren24     = "G7221/16000;bitrate=24000"
)

// policyOf returns a policy with the codecs, which are separated by spaces.
func policyOf(t *testing.T, codecs string, opts ...policy.Option) *policy.Policy {
	t.Helper()
	pol, err := policy.New(append([]policy.Option{policy.Codecs(strings.Fields(codecs)...)}, opts...)...)
	require.NoError(t, err)
	return pol
}

func sessionOf(t *testing.T, codecs string, opts ...policy.Option) *negotiate.Session {
	t.Helper()
	return negotiate.NewSession(policyOf(t, codecs, opts...), negotiate.At(here))
}

func crlf(lines ...string) string { return strings.Join(lines, "\r\n") + "\r\n" }

// peerText puts five session lines before the lines, the first of which is thus line 6.
func peerText(version int, lines ...string) string {
	head := []string{"v=0", fmt.Sprintf("o=- 7 %d IN IP4 192.0.2.10", version), "s=-", "c=IN IP4 192.0.2.10", "t=0 0"}
	return crlf(append(head, lines...)...)
}

func parsed(t *testing.T, text string) *negotiate.Description {
	t.Helper()
	d, err := negotiate.Parse([]byte(text))
	require.NoError(t, err)
	return d
}

func fromPeer(t *testing.T, version int, lines ...string) *negotiate.Description {
	t.Helper()
	return parsed(t, peerText(version, lines...))
}

func mustAnswer(t *testing.T, s *negotiate.Session, offer *negotiate.Description) *negotiate.Description {
	t.Helper()
	answer, err := s.Answer(offer)
	require.NoError(t, err)
	return answer
}

func mustOffer(t *testing.T, s *negotiate.Session, edits ...negotiate.Edit) *negotiate.Description {
	t.Helper()
	offer, err := s.Offer(edits...)
	require.NoError(t, err)
	return offer
}

func mustSave(t *testing.T, s *negotiate.Session) string {
	t.Helper()
	data, err := s.Save()
	require.NoError(t, err)
	return string(data)
}

// refused checks that a step fails in that way and leaves the session as it was.
func refused(t *testing.T, s *negotiate.Session, kind error, step func() error) negotiate.Error {
	t.Helper()
	before := mustSave(t, s)
	err := step()
	require.ErrorIs(t, err, kind)
	require.Equal(t, before, mustSave(t, s), "a refused step changed the session")
	var refusal *negotiate.Error
	require.ErrorAs(t, err, &refusal)
	return *refusal
}

func answerRefused(t *testing.T, s *negotiate.Session, kind error, offer *negotiate.Description) negotiate.Error {
	t.Helper()
	return refused(t, s, kind, func() error { _, err := s.Answer(offer); return err })
}

func offerRefused(t *testing.T, s *negotiate.Session, kind error, edits ...negotiate.Edit) negotiate.Error {
	t.Helper()
	return refused(t, s, kind, func() error { _, err := s.Offer(edits...); return err })
}

func acceptRefused(t *testing.T, s *negotiate.Session, kind error, answer *negotiate.Description) negotiate.Error {
	t.Helper()
	return refused(t, s, kind, func() error { return s.Accept(answer) })
}

// linesOf returns the lines that start with any of the prefixes.
func linesOf(d *negotiate.Description, prefixes ...string) []string {
	var found []string
	for line := range strings.SplitSeq(string(d.Bytes()), "\r\n") {
		if slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(line, p) }) {
			found = append(found, line)
		}
	}
	return found
}

func directionsOf(d *negotiate.Description) []string {
	return linesOf(d, "a=sendrecv", "a=sendonly", "a=recvonly", "a=inactive")
}

func versionOf(d *negotiate.Description) uint64 { return d.Pion().Origin.SessionVersion }

func numbersOf(flow payload.Flow) []int {
	var numbers []int
	for _, f := range flow.Formats {
		numbers = append(numbers, int(f.PayloadType))
	}
	return numbers
}

// paramsOf returns the values in force for the preferred format.
func paramsOf(t *testing.T, flow payload.Flow) map[string]string {
	t.Helper()
	require.NotEmpty(t, flow.Formats)
	values := map[string]string{}
	for name, value := range flow.Formats[0].Values() {
		values[name] = value
	}
	return values
}

func dropsOf(s negotiate.Stream) map[int]negotiate.Reason {
	reasons := map[int]negotiate.Reason{}
	for _, d := range s.Dropped {
		reasons[d.PayloadType] = d.Reason
	}
	return reasons
}

// rejectionsOf returns why each stream is rejected, and "" for one that is not.
func rejectionsOf(streams []negotiate.Stream) []negotiate.Reason {
	reasons := make([]negotiate.Reason, len(streams))
	for i, s := range streams {
		if s.Rejected != nil {
			reasons[i] = s.Rejected.Reason
		}
	}
	return reasons
}

func rulesOf(found []negotiate.Deviation) []string {
	var rules []string
	for _, d := range found {
		rules = append(rules, d.Rule)
	}
	return rules
}

func editing(edit func(*negotiate.Section)) negotiate.Option {
	return negotiate.OnSection(func(s *negotiate.Section) error { edit(s); return nil })
}

// sameByte is a random source that makes two sessions write the same text.
type sameByte byte

func (b sameByte) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(b)
	}
	return len(p), nil
}
