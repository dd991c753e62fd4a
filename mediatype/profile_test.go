package mediatype_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

// RFC 3551 tables 4 and 5.
func TestStaticPayloadTypes(t *testing.T) {
	want := map[uint8]string{
		0: "PCMU/8000", 3: "GSM/8000", 4: "G723/8000", 5: "DVI4/8000", 6: "DVI4/16000", 7: "LPC/8000", 8: "PCMA/8000",
		9: "G722/8000", 10: "L16/44100/2", 11: "L16/44100", 12: "QCELP/8000", 13: "CN/8000", 14: "MPA/90000",
		15: "G728/8000", 16: "DVI4/11025", 17: "DVI4/22050", 18: "G729/8000", 25: "CelB/90000", 26: "JPEG/90000",
		28: "nv/90000", 31: "H261/90000", 32: "MPV/90000", 33: "MP2T/90000", 34: "H263/90000",
	}
	got := map[uint8]string{}
	for number := range uint8(255) {
		f, ok := builtin.Static(number)
		if !ok {
			continue
		}
		got[number] = f.String()
		assert.NoError(t, f.Validate())
		assert.Equal(t, number >= 25, f.Kind() == mediatype.Video, f)
		back, _ := spec(t, f.String()).StaticPayloadType()
		assert.Equal(t, number, back)
	}
	assert.Equal(t, want, got)

	for _, dynamic := range []string{"G726-32", "G729D", "G729E", "GSM-EFR", "L8/8000", "RED/8000", "VDVI", "H263-1998", "PCMU/8000/2", "CN/16000"} {
		_, ok := spec(t, dynamic).StaticPayloadType()
		assert.False(t, ok, dynamic)
	}
}

// RFC 3551 table 1, with the largest frames of §4.5.
func TestAudioEncodings(t *testing.T) {
	for name, want := range map[string]struct {
		frame, packet time.Duration
		octets        int // of audio in the default packet
	}{
		"DVI4": {0, 20 * ms, 80}, "VDVI": {0, 20 * ms, 160}, "G722": {0, 20 * ms, 160},
		"PCMA": {0, 20 * ms, 160}, "PCMU": {0, 20 * ms, 160}, "L8": {0, 20 * ms, 160}, "L16": {0, 20 * ms, 320},
		"G726-40": {0, 20 * ms, 100}, "G726-32": {0, 20 * ms, 80}, "G726-24": {0, 20 * ms, 60}, "G726-16": {0, 20 * ms, 40},
		"G723": {30 * ms, 30 * ms, 24}, "G728": {5 * ms / 2, 20 * ms, 8 * 5},
		"G729": {10 * ms, 20 * ms, 2 * 10}, "G729D": {10 * ms, 20 * ms, 2 * 8}, "G729E": {10 * ms, 20 * ms, 2 * 15},
		"GSM": {20 * ms, 20 * ms, 33}, "GSM-EFR": {20 * ms, 20 * ms, 31}, "LPC": {20 * ms, 20 * ms, 14}, "QCELP": {20 * ms, 20 * ms, 35},
	} {
		f := spec(t, name+"/8000")
		typ, known := f.Type()
		require.True(t, known, name)
		plan, err := f.Plan(mediatype.Path{})
		require.NoError(t, err)
		assert.Equal(t, want.frame, f.FrameTime(), name)
		assert.Equal(t, want.packet, plan.PacketTime, name)
		assert.Equal(t, want.octets*8000, typ.Bitrate(f)*int(want.packet/ms), name)
	}
	g722, _ := builtin.Lookup("g722")
	assert.EqualValues(t, 16000, g722.SampleRate)
}

// RFC 3551 §4.1.
func TestChannelOrder(t *testing.T) {
	for channels, want := range []string{"[]", "[]", "[l r]", "[l r c]", "[l c r S]", "[Fl Fr Fc Sl Sr]", "[l lc c r rc S]", "[]"} {
		assert.Equal(t, want, fmt.Sprint(mediatype.ChannelOrder(channels)))
	}
}
