package policy

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/mediatype"
)

// fileVersion is the latest version of the file format. A key is never removed
// and never changes its meaning: testdata/v1.yaml must open in every release.
const fileVersion = 1

// Parse reads a policy from YAML in UTF-8, UTF-16 or UTF-32, of at most 1 MiB.
// The options apply after the file, and the result is checked once, so the file
// may list codecs that [Using] brings. The error is an [*Error].
func Parse(data []byte, opts ...Option) (*Policy, error) {
	root, err := readDocument(data)
	if err != nil {
		return nil, err
	}
	entries, err := root.entries()
	if err != nil {
		return nil, err
	}
	// Keys apply in a fixed order, wherever the file has them: a later version may
	// have keys that we do not know, and the other keys change the preset.
	turn := func(v value) int { return slices.Index([]string{"preset", "version"}, v.name) }
	slices.SortStableFunc(entries, func(a, b value) int { return turn(b) - turn(a) })
	s := sip()
	for _, entry := range entries {
		if err := fileKeys.read(&s, entry); err != nil {
			return nil, err
		}
	}
	return build(s, root.lines, opts)
}

// A keyTable says how each key of a mapping is read. It checks only types:
// build checks the values, for files and code alike.
type keyTable map[string]func(*settings, value) error

var fileKeys = keyTable{
	"version":       readVersion,
	"preset":        readPreset,
	"codecs":        readCodecs,
	"order":         func(s *settings, v value) error { return readEnum(v, &s.order, orderNames) },
	"direction":     func(s *settings, v value) error { return readEnum(v, &s.direction, directionNames) },
	"ptime":         func(s *settings, v value) error { return v.milliseconds(&s.packetTime) },
	"maxptime":      func(s *settings, v value) error { return v.milliseconds(&s.maxPacketTime) },
	"bandwidth":     forEach(readBandwidth),
	"send_bitrates": forEach(readSendBitrates),
	"mtu":           func(s *settings, v value) error { return v.integer(&s.mtu) },
	"strict":        func(s *settings, v value) error { return v.boolean(&s.strict) },
	"limits": forEach(keyTable{
		"bytes":    func(s *settings, v value) error { return v.integer(&s.limits.Bytes) },
		"sections": func(s *settings, v value) error { return v.integer(&s.limits.Sections) },
	}.read),
	"srtp":           func(s *settings, v value) error { return readEnum(v, &s.srtp, modeNames) },
	"srtp_suites":    func(s *settings, v value) error { return readList(v, &s.suites, readSuite) },
	"rtcp_mux":       func(s *settings, v value) error { return readEnum(v, &s.rtcpMux, modeNames) },
	"feedback":       func(s *settings, v value) error { return readList(v, &s.feedback, value.text) },
	"rtcp_bandwidth": readRTCPBandwidth,
	"t38":            readFax,
	"quirks":         func(s *settings, v value) error { return readList(v, &s.quirks, readQuirk) },
	"ice":            func(s *settings, v value) error { return readEnum(v, &s.ice, modeNames) },
	"dtls":           func(s *settings, v value) error { return readEnum(v, &s.dtls, modeNames) },
	"bundle":         func(s *settings, v value) error { return v.boolean(&s.bundle) },
	"rtcp_rsize":     func(s *settings, v value) error { return v.boolean(&s.reducedSize) },
	"simulcast":      func(s *settings, v value) error { return v.boolean(&s.simulcast) },
	"extensions":     func(s *settings, v value) error { return readList(v, &s.extensions, readExtension) },
	"data_channels":  readDataChannels,
}

func (t keyTable) read(s *settings, entry value) error {
	read, ok := t[entry.name]
	if !ok {
		return &Error{Line: entry.line, Key: entry.parent, Err: unknown("key", entry.name, slices.Sorted(maps.Keys(t)))}
	}
	return read(s, entry)
}

// forEach makes the reader of a mapping from the reader of one entry.
func forEach(read func(*settings, value) error) func(*settings, value) error {
	return func(s *settings, v value) error {
		entries, err := v.entries()
		for i := 0; i < len(entries) && err == nil; i++ {
			err = read(s, entries[i])
		}
		return err
	}
}

func readVersion(_ *settings, v value) error {
	var version int
	switch err := v.integer(&version); {
	case err != nil:
		return err
	case version > fileVersion:
		return v.fail(fmt.Errorf("the file is of version %d, and this release reads up to %d: upgrade sdpneg", version, fileVersion))
	case version < 1:
		return v.fail(fmt.Errorf("there is no version %d: want %d", version, fileVersion))
	}
	return nil
}

func readCodecs(s *settings, v value) error {
	s.presetSpecs = false
	return readList(v, &s.specs, value.text)
}

func readPreset(s *settings, v value) error {
	var name string
	err := v.text(&name)
	if err != nil {
		return err
	}
	*s, err = presetSettings(name)
	return v.fail(err)
}

func readEnum[E ~uint8](v value, into *E, names []string) error {
	var name string
	if v.text(&name) != nil {
		return v.mismatch("one of " + strings.Join(names, ", "))
	}
	return v.fail(parseEnum(into, v.name, names, name))
}

func readBandwidth(s *settings, v value) error {
	var kilobits int
	err := v.integer(&kilobits)
	Bandwidth(mediatype.Kind(v.name), kilobits).apply(s)
	return err
}

func readSendBitrates(s *settings, v value) error {
	var rates []int
	err := readList(v, &rates, value.integer)
	SendBitrates(v.name, rates...).apply(s)
	return err
}
