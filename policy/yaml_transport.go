package policy

import (
	"errors"

	"go.yaml.in/yaml/v3"
)

var rtcpBandwidthKeys = keyTable{
	"senders":   func(s *settings, v value) error { return v.integer(&s.rtcpBandwidth[0]) },
	"receivers": func(s *settings, v value) error { return v.integer(&s.rtcpBandwidth[1]) },
}

// readRTCPBandwidth wants both numbers, since a 0 by omission would turn reports off.
func readRTCPBandwidth(s *settings, v value) error {
	s.rtcpBandwidth = new([2]int)
	if err := forEach(rtcpBandwidthKeys.read)(s, v); err != nil {
		return err
	}
	if len(v.node.Content) != 2*len(rtcpBandwidthKeys) {
		return v.fail(errors.New("want both senders and receivers"))
	}
	return nil
}

var faxKeys = keyTable{
	"version":          func(s *settings, v value) error { return v.integer(&s.fax.Version) },
	"max_bit_rate":     func(s *settings, v value) error { return v.integer(&s.fax.MaxBitRate) },
	"rate_management":  func(s *settings, v value) error { return v.text((*string)(&s.fax.RateManagement)) },
	"error_correction": func(s *settings, v value) error { return readEnum(v, &s.fax.ErrorCorrection, errorCorrectionNames) },
	"max_buffer":       func(s *settings, v value) error { return v.integer(&s.fax.MaxBuffer) },
	"max_datagram":     func(s *settings, v value) error { return v.integer(&s.fax.MaxDatagram) },
}

func readFax(s *settings, v value) error {
	Fax(DefaultT38()).apply(s)
	if v.node.Kind == yaml.MappingNode {
		return forEach(faxKeys.read)(s, v)
	}
	var on bool
	if v.boolean(&on) != nil {
		return v.mismatch("true, false or a mapping")
	}
	if !on {
		s.fax = nil
	}
	return nil
}

func readSuite(v value, into *Suite) error {
	var name string
	if err := v.text(&name); err != nil {
		return err
	}
	return v.fail(into.UnmarshalText([]byte(name)))
}

func readQuirk(v value, into *Quirk) error { return v.text((*string)(into)) }
