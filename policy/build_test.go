package policy_test

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

const ms = time.Millisecond

type options = []policy.Option

func specsOf(p *policy.Policy) (specs []string) {
	for f := range p.Formats() {
		specs = append(specs, f.String())
	}
	return specs
}

func dynamic(count int, more ...string) policy.Option {
	for i := range count {
		more = append(more, fmt.Sprintf("X%d/8000", i))
	}
	return policy.Codecs(more...)
}

func TestImpossiblePolicies(t *testing.T) {
	for _, c := range []struct {
		opts      options
		key, text string
	}{
		{options{{}}, "", "option 1 is the zero Option"},
		{options{policy.Using(nil)}, "", "codec set is nil"},
		{options{policy.Using(&payload.Codecs{})}, "", "codec set is nil or zero"},
		{options{policy.Codecs()}, "codecs", "needs a codec"},
		{options{policy.Codecs("CN")}, "codecs", "only companions"},
		{options{policy.Codecs("PCMU", "G791")}, "codecs[1]", `nearest: "G719"`},
		{options{policy.Codecs("PCMU", "audio/pcmu/8000/1")}, "codecs[1]", "twice"},
		{options{policy.Codecs("X/8000;a=1;b=2", "x/8000;B=2;a=1")}, "codecs[1]", "twice"},
		{options{dynamic(70)}, "codecs[69]", "69 dynamic"},
		{options{policy.Prefer(2)}, "order", "not an Order"},
		{options{policy.Want(4)}, "direction", "not a Direction"},
		{options{policy.PacketTime(20)}, "ptime", "20ns is out of range"},
		{options{policy.MaxPacketTime(-ms)}, "maxptime", "out of range"},
		{options{policy.MaxPacketTime(time.Hour)}, "maxptime", "out of range"},
		{options{policy.PacketTime(40 * ms), policy.MaxPacketTime(20 * ms)}, "ptime", "above maxptime"},
		{options{policy.Codecs("G719"), policy.MaxPacketTime(19 * ms)}, "maxptime", "lasts at least 20ms"},
		{options{policy.MTU(67)}, "mtu", "out of range"},
		{options{policy.MTU(65536)}, "mtu", "out of range"},
		// 40 octets of headers, 2 of ToC, and 80 at 32 kbit/s or 320 at 128.
		{options{policy.Codecs("G719"), policy.MTU(121)}, "mtu", "does not fit"},
		{options{policy.Codecs("G719"), policy.MTU(361), policy.SendBitrates("G719", 128000)}, "mtu", "does not fit"},
		// The headers of 50 packets a second are 16 kbit/s.
		{options{policy.Codecs("PCMU", "G719;CBR=64000"), policy.Bandwidth("audio", 79)}, "bandwidth.audio", "CBR=64000"},
		{options{policy.Codecs("G719"), policy.Bandwidth("audio", 47)}, "bandwidth.audio", "too little"},
		{options{policy.Bandwidth("audio", -1)}, "bandwidth.audio", "out of range"},
		{options{policy.Bandwidth("vidoe", 1)}, "bandwidth.vidoe", `nearest: "video"`},
		{options{policy.SendBitrates("G719")}, "send_bitrates.g719", "empty"},
		{options{policy.SendBitrates("G719", 92000)}, "send_bitrates.g719", "no rate of 92000"},
		{options{policy.SendBitrates("G791", 32000)}, "send_bitrates.g791", `nearest: "G719"`},
		{options{policy.SendBitrates("PCMU", 64000)}, "send_bitrates.pcmu", "no choice of rates"},
		{options{policy.Within(policy.Limits{Bytes: -1})}, "limits.bytes", "out of range"},
		{options{policy.Within(policy.Limits{Sections: -1})}, "limits.sections", "out of range"},
	} {
		p, err := policy.New(c.opts...)
		var refused *policy.Error
		require.ErrorAs(t, err, &refused, c.text)
		assert.Nil(t, p)
		assert.Equal(t, c.key, refused.Key, err)
		assert.Zero(t, refused.Line)
		assert.ErrorContains(t, err, c.text)
	}
}

func TestPoliciesAtTheEdge(t *testing.T) {
	for name, opts := range map[string]options{
		"every number":          {dynamic(69, "PCMU", "V/90000")},
		"one frame a packet":    {policy.Codecs("G719"), policy.PacketTime(20 * ms), policy.MaxPacketTime(20 * ms), policy.MTU(122)},
		"CBR fills b=":          {policy.Codecs("G719;CBR=64000"), policy.Bandwidth("audio", 80)},
		"CBR binds the peer":    {policy.Codecs("G719;CBR=128000"), policy.SendBitrates("G719", 32000), policy.MTU(122)},
		"two constant rates":    {policy.Codecs("G719;CBR=32000", "G719;CBR=64000")},
		"stereo is over b=":     {policy.Bandwidth("audio", 64)},
		"rates, codec unlisted": {policy.SendBitrates("G719", 32000), policy.Codecs("PCMU")},
		"video alone":           {policy.Codecs("H261"), policy.Bandwidth("audio", 1)},
	} {
		_, err := policy.New(opts...)
		assert.NoError(t, err, name)
	}
}

func TestErrorWrapsItsCause(t *testing.T) {
	_, err := policy.New(policy.Codecs("G719/8000"))
	var cause *mediatype.Error
	require.ErrorAs(t, err, &cause)
	assert.Contains(t, cause.Cite, "RFC 5404")
}

func TestNamedIgnoresCase(t *testing.T) {
	p, err := policy.New(policy.Codecs("Xy/8000", "G719", "XY/16000", "g719/48000/2"))
	require.NoError(t, err)
	for name, want := range map[string][]int{"G719": {1, 3}, "g719": {1, 3}, "Xy": {0, 2}, "XY": {0, 2}, "xY": {0, 2}, "PCMU": nil} {
		var ranks []int
		for rank := range p.Named(name) {
			ranks = append(ranks, rank)
		}
		assert.Equal(t, want, ranks, name)
	}
}

func TestSIPPresetHasEveryAudioPacketizer(t *testing.T) {
	p, err := policy.Preset("sip")
	require.NoError(t, err)
	formats := slices.Collect(p.Formats())
	for typ := range payload.Builtin().Types().All() {
		listed := slices.ContainsFunc(formats, func(f mediatype.Format) bool { return f.Name == typ.Name })
		assert.Equal(t, typ.Kinds[0] == mediatype.Audio && payload.Builtin().Packetizes(typ.Name), listed, typ.Name)
	}
	_, err = policy.Preset("spi")
	assert.ErrorContains(t, err, `nearest: "sip"`)
}

func TestPolicyIsImmutable(t *testing.T) {
	specs, rates := []string{"G719", "PCMU"}, []int{64000, 32000}
	opts := options{policy.Codecs(specs...), policy.SendBitrates("G719", rates...), policy.Bandwidth("audio", 100)}
	p, err := policy.New(opts...)
	require.NoError(t, err)
	specs[0], rates[0] = "PCMA", 1

	var wg sync.WaitGroup
	for i := range 8 {
		wg.Go(func() {
			p.SendBitrates("G719")[0] = i
			changed, err := p.With(slices.Concat(opts, options{policy.Bandwidth("audio", 200+i), policy.SendBitrates("G719", 48000), policy.Codecs("PCMA")})...)
			if assert.NoError(t, err) {
				assert.Equal(t, 200+i, changed.Bandwidth("audio"))
			}
		})
	}
	wg.Wait()

	rebuilt, err := p.With()
	require.NoError(t, err)
	for _, p := range []*policy.Policy{p, rebuilt} {
		assert.Equal(t, []string{"G719/48000", "PCMU/8000"}, specsOf(p))
		assert.Equal(t, []int{32000, 64000}, p.SendBitrates("g719"))
		assert.Equal(t, 100, p.Bandwidth("audio"))
	}
}

func TestPresetLeavesOutWhatCannotFit(t *testing.T) {
	p, err := policy.New(policy.MaxPacketTime(20 * time.Millisecond))
	require.NoError(t, err)
	var names []string
	for f := range p.Formats() {
		names = append(names, f.Name)
	}
	assert.Contains(t, names, "G719")
	assert.NotContains(t, names, "G723", "RFC 3551 table 1: its frame lasts 30 ms")

	_, err = p.With(policy.Codecs("G723"))
	assert.ErrorContains(t, err, "maxptime", "a codec that is asked for by name is not left out")
}
