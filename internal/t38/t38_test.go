package t38_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/internal/t38"
	"github.com/sdpneg/sdpneg/policy"
)

// section reads the attribute lines as those of one section.
func section(lines string) *sdptext.Section {
	d, err := sdptext.ReadString("v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nt=0 0\r\nm=image 9 udptl t38\r\n"+lines+"\r\n", sdptext.Limits{Bytes: 1 << 20, Sections: 8})
	if err != nil || len(d.Sections) == 0 {
		return &sdptext.Section{}
	}
	return &d.Sections[0]
}

func ExampleAgree() {
	agreed := t38.Agree(t38.Read(section("a=T38FaxVersion:3\r\na=T38MaxBitRate:9600")), policy.DefaultT38())
	fmt.Println(agreed.Version, agreed.MaxBitRate, agreed.RateManagement, agreed.ErrorCorrection)
	// Output: 0 9600 transferredTCF none
}

func TestRead(t *testing.T) {
	for lines, want := range map[string]policy.T38{
		"a=t38faxversion: 2\r\na=T38FaxRateManagement:LOCALTCF":                {Version: 2, RateManagement: policy.LocalTCF},
		"a=T38FaxUdpEC:t38UDPFEC\r\na=T38FaxUdpEC:t38UDPRedundancy":            {ErrorCorrection: policy.T38FEC},
		"a=T38FaxMaxBuffer:200\r\na=T38FaxMaxDatagram:72":                      {MaxBuffer: 200, MaxDatagram: 72},
		"a=T38FaxVersion:-1\r\na=T38MaxBitRate:99999999999\r\na=T38FaxUdpEC:x": {},
	} {
		assert.Equal(t, want, t38.Read(section(lines)), lines)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(string(t38.Append(nil, policy.DefaultT38())))
	f.Fuzz(func(t *testing.T, lines string) {
		offered := t38.Read(section(lines))
		agreed := t38.Agree(offered, policy.DefaultT38())
		require.LessOrEqual(t, agreed.ErrorCorrection, offered.ErrorCorrection)
		require.Equal(t, agreed, t38.Read(section(string(t38.Append(nil, agreed)))))
	})
}
