package policy_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/policy"
)

func assertVersion1Transport(t *testing.T, p *policy.Policy) {
	t.Helper()
	assert.Equal(t, []policy.Mode{policy.Optional, policy.Required}, []policy.Mode{p.SRTP(), p.RTCPMux()})
	assert.Equal(t, []policy.Suite{policy.AES256GCM, policy.AES128SHA80}, slices.Collect(p.SRTPSuites()))
	assert.Equal(t, []string{"nack", "nack pli"}, slices.Collect(p.Feedback()))
	senders, receivers, _ := p.RTCPBandwidth()
	assert.Equal(t, []int{800, 2400}, []int{senders, receivers})
	fax, _ := p.Fax()
	assert.Equal(t, policy.T38{
		Version: 3, MaxBitRate: 33600, RateManagement: policy.LocalTCF,
		ErrorCorrection: policy.T38FEC, MaxBuffer: 2000, MaxDatagram: 1200,
	}, fax)
	assert.True(t, p.Has(policy.InactiveHold) && p.Has(policy.SingleCodec))
	assert.False(t, p.Has(policy.ZeroAddressHold))
}

func TestFaxKeysChangeTheDefaults(t *testing.T) {
	slow := policy.DefaultT38()
	slow.MaxBitRate = 9600
	for file, want := range map[string]policy.T38{
		"t38: false\nsrtp: off\nsrtp_suites: []": {}, "t38: true": policy.DefaultT38(), "t38: {max_bit_rate: 9600}": slow,
	} {
		p, err := policy.Parse([]byte(file))
		require.NoError(t, err, file)
		fax, on := p.Fax()
		assert.Equal(t, want, fax, file)
		assert.Equal(t, want != policy.T38{}, on, file)
	}
}

func TestTransportIsCheckedInCode(t *testing.T) {
	for want, opts := range map[string][]policy.Option{
		"srtp: 3 is not":         {policy.SRTP(3)},
		"rtcp_mux: 9 is not":     {policy.RTCPMux(9)},
		"srtp_suites[0]: 5":      {policy.SRTPSuites(5)},
		"srtp_suites: the list":  {policy.SRTP(policy.Required), policy.SRTPSuites()},
		"rtcp_bandwidth.senders": {policy.RTCPBandwidth(-1, 0)},
		"t38.rate_management":    {policy.Fax(policy.T38{})},
		"t38.error_correction":   {policy.Fax(policy.T38{RateManagement: policy.LocalTCF, ErrorCorrection: 3})},
		"t38.version":            {policy.Fax(policy.T38{RateManagement: policy.LocalTCF, Version: -1})},
		"quirks[0]":              {policy.Quirks("hold")},
	} {
		// The file's line is not to blame for what an option replaced.
		_, err := policy.Parse([]byte("t38: {version: 1}"), opts...)
		assert.ErrorContains(t, err, "policy: "+want)
	}
}

func TestFeedbackIsOneLineOfTokens(t *testing.T) {
	for _, kind := range []string{"", " nack", "nack ", "nack  pli", "nack\tpli", "nack\n", "nack\x00", "näck", "* nack", strings.Repeat("a", 129)} {
		_, err := policy.New(policy.Feedback(kind))
		assert.ErrorContains(t, err, "feedback[0]", "%q", kind)
	}
	_, err := policy.New(policy.Feedback("goog-remb", "trr-int 100", "ccm tmmbr smaxpr=120"))
	assert.NoError(t, err)
}
