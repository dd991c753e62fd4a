package sdptext

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"

	"github.com/pion/sdp/v3"
)

// Pion returns the description as a new pion value. For well-formed text it is
// what pion's Unmarshal gives, less white space at the end of lines. A missing
// o=, s= or t= line gets a neutral value. Pion has room for one c= line in a
// section: of several layers it gets the first, where Unmarshal keeps the last.
func (d *Description) Pion() *sdp.SessionDescription {
	session := pionLevel(&d.Session)
	sd := &sdp.SessionDescription{
		Origin:                d.Origin.pion(),
		SessionName:           "-",
		SessionInformation:    session.MediaTitle,
		ConnectionInformation: session.ConnectionInformation,
		Bandwidth:             session.Bandwidth,
		EncryptionKey:         session.EncryptionKey,
		Attributes:            session.Attributes,
	}
	for _, line := range d.Session.Lines {
		setPionSessionField(sd, line)
	}
	if sd.TimeDescriptions == nil {
		sd.TimeDescriptions = []sdp.TimeDescription{{}}
	}
	for i := range d.Sections {
		sd.MediaDescriptions = append(sd.MediaDescriptions, d.Sections[i].pion())
	}
	return sd
}

func (o *Origin) pion() sdp.Origin {
	origin := sdp.Origin{
		Username:    cmp.Or(strings.ReplaceAll(o.Username, " ", "_"), "-"),
		NetworkType: "IN", AddressType: "IP4", UnicastAddress: "0.0.0.0",
	}
	origin.SessionID, _ = parseDigits(o.ID)
	origin.SessionVersion, _ = parseDigits(o.Version)
	if family := strings.ToUpper(o.AddressType); o.Address != "" && (family == "IP4" || family == "IP6") {
		origin.AddressType, origin.UnicastAddress = family, o.Address
	}
	return origin
}

func (s *Section) pion() *sdp.MediaDescription {
	media := pionLevel(&s.Level)
	media.MediaName = sdp.MediaName{
		Media:  s.Media,
		Port:   sdp.RangedPort{Value: int(s.Port)},
		Protos: strings.Split(s.Proto, "/"),
	}
	if s.Formats != "" {
		media.MediaName.Formats = strings.Split(s.Formats, " ")
	}
	if count := s.PortCount; count > 0 {
		media.MediaName.Port.Range = &count
	}
	return media
}

// pionLevel converts the fields that both levels can have.
func pionLevel(level *Level) *sdp.MediaDescription {
	media := &sdp.MediaDescription{}
	located := false // the first usable c= line counts
	for _, line := range level.Lines {
		switch line.Type {
		case 'a':
			if media.Attributes == nil {
				media.Attributes = make([]sdp.Attribute, 0, len(level.Lines))
			}
			media.Attributes = append(media.Attributes, sdp.Attribute{Key: line.Key, Value: line.Value})
		case 'b':
			kind, amount, _ := parseBandwidth(line.Value)
			kind, experimental := strings.CutPrefix(kind, "X-")
			media.Bandwidth = append(media.Bandwidth, sdp.Bandwidth{Experimental: experimental, Type: kind, Bandwidth: amount})
		case 'c':
			if !located {
				c, _ := parseConnection(line.Value)
				media.ConnectionInformation, located = pionConnection(line.Value), c.IP.IsValid() || c.Name != ""
			}
		case 'i':
			title := sdp.Information(line.Value)
			media.MediaTitle = &title
		case 'k':
			key := sdp.EncryptionKey(line.Value)
			media.EncryptionKey = &key
		}
	}
	return media
}

// pionConnection leaves the TTL and count in the address, as pion does.
func pionConnection(value string) *sdp.ConnectionInformation {
	network, rest, _ := Cut(value, ' ')
	family, address, _ := Cut(rest, ' ')
	connection := &sdp.ConnectionInformation{NetworkType: network, AddressType: family}
	if address != "" {
		connection.Address = &sdp.Address{Address: address}
	}
	return connection
}

func setPionSessionField(sd *sdp.SessionDescription, line Line) {
	switch line.Type {
	case 's':
		sd.SessionName = sdp.SessionName(cmp.Or(line.Value, "-"))
	case 'u':
		if uri, err := url.Parse(line.Value); err == nil {
			sd.URI = uri
		}
	case 'e':
		email := sdp.EmailAddress(line.Value)
		sd.EmailAddress = &email
	case 'p':
		phone := sdp.PhoneNumber(line.Value)
		sd.PhoneNumber = &phone
	case 't', 'r', 'z':
		addPionTime(sd, line.Type, strings.Split(line.Value, " "))
	}
}

// addPionTime relies on the reader having kept only valid lines, in a valid order.
func addPionTime(sd *sdp.SessionDescription, letter byte, fields []string) {
	switch letter {
	case 't':
		var timing sdp.Timing
		timing.StartTime, _ = parseDigits(fields[0])
		timing.StopTime, _ = parseDigits(fields[1])
		sd.TimeDescriptions = append(sd.TimeDescriptions, sdp.TimeDescription{Timing: timing})
	case 'r':
		repeat := sdp.RepeatTime{Interval: signedSeconds(fields[0]), Duration: signedSeconds(fields[1])}
		for _, offset := range fields[2:] {
			repeat.Offsets = append(repeat.Offsets, signedSeconds(offset))
		}
		last := &sd.TimeDescriptions[len(sd.TimeDescriptions)-1]
		last.RepeatTimes = append(last.RepeatTimes, repeat)
	case 'z':
		for ; len(fields) > 0; fields = fields[2:] {
			at, _ := parseDigits(fields[0])
			sd.TimeZones = append(sd.TimeZones, sdp.TimeZone{AdjustmentTime: at, Offset: signedSeconds(fields[1])})
		}
	}
}

func signedSeconds(field string) int64 {
	field, negative := strings.CutPrefix(field, "-")
	seconds, _ := parseTypedTime(field)
	if negative {
		return -seconds
	}
	return seconds
}

// FromPion reads the text that sd marshals to, and leaves sd unchanged. It
// refuses a string that holds CR, LF or NUL. The error is an [*Error].
func FromPion(sd *sdp.SessionDescription, limits Limits) (*Description, error) {
	if sd == nil {
		return nil, &Error{Cause: causeEmpty}
	}
	for i, media := range sd.MediaDescriptions {
		if media == nil {
			return nil, &Error{Cause: fmt.Sprintf("media description %d is nil", i+1)}
		}
	}
	data, err := sd.Marshal()
	if err != nil {
		return nil, &Error{Cause: err.Error()}
	}
	// Marshal writes one CRLF a line, so any further CR or LF came from a string.
	text, lines := string(data), countPionLines(sd)
	if strings.Count(text, "\n") != lines || strings.Count(text, "\r") != lines || strings.Contains(text, "\x00") {
		return nil, &Error{Cause: "a field holds CR, LF or NUL, which would change the lines of the description"}
	}
	return ReadString(text, limits)
}

func countPionLines(sd *sdp.SessionDescription) int {
	const always = 3 // v=, o= and s=
	lines := always + len(sd.Bandwidth) + len(sd.Attributes) + countTrue(
		sd.SessionInformation != nil, sd.URI != nil, sd.EmailAddress != nil, sd.PhoneNumber != nil,
		sd.ConnectionInformation != nil, len(sd.TimeZones) > 0, sd.EncryptionKey != nil)
	for _, timing := range sd.TimeDescriptions {
		lines += 1 + len(timing.RepeatTimes)
	}
	for _, media := range sd.MediaDescriptions {
		lines += 1 + len(media.Bandwidth) + len(media.Attributes) +
			countTrue(media.MediaTitle != nil, media.ConnectionInformation != nil, media.EncryptionKey != nil)
	}
	return lines
}

func countTrue(conditions ...bool) (count int) {
	for _, condition := range conditions {
		if condition {
			count++
		}
	}
	return count
}
