package attr_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/attr"
)

func ExampleParseRTCP() {
	r, ok := attr.ParseRTCP("53020 IN IP4 126.16.64.4")
	fmt.Println(r.IP, r.Port, ok)
	// Output: 126.16.64.4 53020 true
}

// RFC 3605 §2.1.
func TestParseRTCP(t *testing.T) {
	for value, want := range map[string]bool{
		"53020": true, "9 IN IP6 2001:db8::1": true, "9 IN IP4 host.example.com": true, "9 IN IP4 233.252.0.1/127": true,
		"": false, "65536": false, "-1": false, "9 IN IP4": false, "9 IN IP6 fe80::1%eth0": false, "9 not an address": false,
	} {
		_, ok := attr.ParseRTCP(value)
		assert.Equal(t, want, ok, value)
	}
}

// RFC 4585 §4.2.
func TestParseFeedback(t *testing.T) {
	for value, want := range map[string]attr.Feedback{"96 nack \t pli": {PayloadType: 96, Kind: "nack pli"}, "* trr-int 100": {PayloadType: attr.AnyPayloadType, Kind: "trr-int 100"}} {
		got, ok := attr.ParseFeedback(value)
		assert.True(t, ok, value)
		assert.Equal(t, want, got)
	}
	for _, value := range []string{"", "*", "96", "128 nack", "x nack"} {
		_, ok := attr.ParseFeedback(value)
		assert.False(t, ok, value)
	}
}

func FuzzRTCPAttributes(f *testing.F) {
	f.Add("53020 IN IP4 126.16.64.4")
	f.Add("96 nack pli")
	f.Fuzz(func(t *testing.T, value string) {
		if r, ok := attr.ParseRTCP(value); ok {
			require.False(t, r.IP.IsValid() && r.Name != "")
		}
		if fb, ok := attr.ParseFeedback(value); ok {
			require.Less(t, fb.PayloadType, 128)
			require.NotContains(t, fb.Kind, "  ")
		}
	})
}
