package negotiate_test

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// A callStore stands in for the database that the machines share.
type callStore map[string]storedCall

type storedCall struct {
	session  []byte
	revision int
}

func (s callStore) get(id string) (session []byte, revision int) {
	return s[id].session, s[id].revision
}

// put writes only if the call still has the revision that get returned.
func (s callStore) put(id string, session []byte, revision int) error {
	if s[id].revision != revision {
		return errors.New("another machine has changed the call")
	}
	s[id] = storedCall{session, revision + 1}
	return nil
}

// A machine keeps no call in memory.
type machine struct {
	policy *policy.Policy
	media  netip.AddrPort
	store  callStore
}

func (m machine) step(id string, do func(*negotiate.Session) error) (err error) {
	session := negotiate.NewSession(m.policy, negotiate.At(m.media))
	saved, revision := m.store.get(id)
	if saved != nil {
		if session, err = negotiate.Restore(m.policy, saved); err != nil {
			return err
		}
	}
	if err = do(session); err != nil {
		return err
	}
	if saved, err = session.Save(); err != nil {
		return err
	}
	return m.store.put(id, saved, revision)
}

// Any machine takes the next step of a call: one answers, another puts it on
// hold, and the first takes the answer to that.
func ExampleRestore_severalMachines() {
	pol, store := must(policy.New(policy.Codecs("PCMU"))), callStore{}
	east := machine{pol, netip.MustParseAddrPort("192.0.2.20:6004"), store}
	west := machine{pol, netip.MustParseAddrPort("192.0.2.30:6004"), store}
	phone := negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("192.0.2.10:5004")))

	var ours *negotiate.Description // sent only once step has stored the session
	fmt.Println(east.step("call-1", func(s *negotiate.Session) (err error) {
		ours, err = s.Answer(must(phone.Offer()))
		return err
	}), phone.Accept(ours))

	fmt.Println(west.step("call-1", func(s *negotiate.Session) (err error) {
		s.Hold()
		ours, err = s.Offer()
		return err
	}))

	fmt.Println(east.step("call-1", func(s *negotiate.Session) error {
		return s.Accept(must(phone.Answer(ours)))
	}))

	audio := phone.Streams()[0]
	fmt.Println("the phone is", audio.Direction, "with", audio.Peer)
	// Output:
	// <nil> <nil>
	// <nil>
	// <nil>
	// the phone is recvonly with 192.0.2.20:6004
}

func TestTheManualQuotesTheMachinesExample(t *testing.T) {
	example := string(must(os.ReadFile("example_machines_test.go")))
	snippets := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(string(must(os.ReadFile("../docs/sessions.md"))), -1)
	require.NotEmpty(t, snippets)
	for _, snippet := range snippets {
		require.Contains(t, strings.ReplaceAll(example, "\r\n", "\n"), snippet[1])
	}
}
