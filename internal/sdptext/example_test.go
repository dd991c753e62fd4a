package sdptext_test

import (
	"fmt"

	"github.com/sdpneg/sdpneg/internal/sdptext"
)

func ExampleRead() {
	text := "v=0\no=- 1 1 IN IP4 192.0.2.1\ns=-\nc=IN IP4 192.0.2.1\nm=audio 4000 RTP/AVP 0\na=sendonly \n"
	d, err := sdptext.Read([]byte(text), sdptext.Limits{})
	if err != nil {
		fmt.Println(err)
		return
	}
	audio := &d.Sections[0]
	fmt.Println(audio.Media, audio.Connection.IP, audio.Port, audio.Direction)
	for _, f := range d.Findings {
		fmt.Println(f.Line, f.Rule.ID, f.Message)
	}
	// Output:
	// audio 192.0.2.1 4000 sendonly
	// 0 sdp-time there is no t= line
	// 1 sdp-line-ending lines end with LF
	// 6 sdp-trailing-space lines end with white space
}

func ExampleMask() {
	fmt.Println(sdptext.Mask("a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:c2VjcmV0|2^20"))
	// Output: a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:***|2^20
}
