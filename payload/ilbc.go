package payload

import "github.com/sdpneg/sdpneg/fmtp"

// ilbcCodec serves iLBC, whose mode sets the size of a frame (RFC 3952 §3.1).
func ilbcCodec() Codec {
	return fixedCodec(func(f Format) (fixedLayout, error) {
		mode, _, err := fmtp.ILBCMode.Get(f.Params)
		if err != nil {
			return fixedLayout{}, refuse(ErrMalformed, "RFC 3952 §4.2", "%v", err)
		}
		layout := fixedLayout{octets: 50, ticks: 240, framed: true, cite: "RFC 3952 §3.2"}
		if mode == 20 {
			layout.octets, layout.ticks = 38, 160
		}
		return layout, nil
	})
}
