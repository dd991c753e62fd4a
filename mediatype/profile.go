package mediatype

import (
	"strconv"
	"time"
)

const (
	narrowbandClock = 8000
	videoClock      = 90000
)

// profileAudio declares the encodings of RFC 3551 tables 1 and 4.
func profileAudio() []Type {
	const ms = time.Millisecond
	types := []Type{
		sampled("PCMU", "4.5.14", 8, narrowbandClock, Static{0, 8000, 1}),
		sampled("PCMA", "4.5.14", 8, narrowbandClock, Static{8, 8000, 1}),
		g722(),
		dvi4("DVI4", "4.5.1", 4, Static{5, 8000, 1}, Static{6, 16000, 1}, Static{16, 11025, 1}, Static{17, 22050, 1}),
		dvi4("VDVI", "4.5.17", 8),
		l8(), l16(), g723(),
		narrowband("G728", "4.5.5", 5*ms/2, 16000, 15),
		g729(), g729D(), g729E(),
		narrowband("GSM", "4.5.8", 20*ms, 13200, 3),
		narrowband("GSM-EFR", "4.5.9", 20*ms, 12400),
		narrowband("LPC", "4.5.12", 20*ms, 5600, 7),
		qcelp(),
		mpa(), comfortNoise(),
		red(),
	}
	for bits := 5; bits >= 2; bits-- {
		// The two names pack their bits in opposite orders.
		name := "G726-" + strconv.Itoa(8*bits)
		types = append(types, narrowband(name, "4.5.4", 0, 8000*bits), narrowband("AAL2-"+name, "4.5.4", 0, 8000*bits))
	}
	return types
}

// profileVideo declares the encodings of RFC 3551 table 5.
func profileVideo() []Type {
	transportStream := video("MP2T", "5.7", 33)
	transportStream.Kinds = []Kind{Video, Audio}
	return []Type{
		video("CelB", "5.1", 25), video("JPEG", "5.2", 26), video("H261", "5.3", 31), video("H263", "5.4", 34),
		video("H263-1998", "5.5"), video("MPV", "5.6", 32), transportStream, video("nv", "5.8", 28),
	}
}

func profile(section string) string { return "RFC 3551 §" + section }

func bitsPerSecond(rate int) func(Format) int { return func(Format) int { return rate } }

// sampled declares an encoding of any sampling rate and channel count.
func sampled(name, section string, bitsPerSample int, usualClock uint32, statics ...Static) Type {
	return Type{
		Name: name, Kinds: []Kind{Audio}, Cite: profile(section),
		DefaultClockRate: usualClock, MaxChannels: maxChannels, Statics: statics,
		Bitrate: func(f Format) int { return int(min(int64(f.ClockRate)*int64(bitsPerSample), mostBitrate)) },
	}
}

// dvi4 declares a mono encoding with a 4-octet block header.
func dvi4(name, section string, bitsPerSample int, statics ...Static) Type {
	t := sampled(name, section, bitsPerSample, narrowbandClock, statics...)
	t.MaxChannels, t.PayloadHeader = 1, 4
	return t
}

// narrowband declares a mono encoding whose RTP clock is 8000.
func narrowband(name, section string, frame time.Duration, bitrate int, numbers ...uint8) Type {
	return Type{
		Name: name, Kinds: []Kind{Audio}, Cite: profile(section), ClockRates: []uint32{narrowbandClock},
		Statics: monoStatics(narrowbandClock, numbers), FrameTime: frame, Bitrate: bitsPerSecond(bitrate),
	}
}

// qcelp has frames of up to 35 octets, after one that gives the interleaving (RFC 2658 §3).
func qcelp() Type {
	t := narrowband("QCELP", "4.5.15", 20*time.Millisecond, 14000, 12)
	t.PayloadHeader = 1
	return t
}

// g722 keeps the RTP clock that RFC 1890 gave it by mistake. RFC 4856 gives it
// no channels parameter, but RFC 3551 §4.3 says how to pack several.
func g722() Type {
	t := narrowband("G722", "4.5.2", 0, 64000, 9)
	t.SampleRate, t.MaxChannels = 16000, maxChannels
	return t
}

// video declares an encoding whose parameters, such as picture sizes, describe the decoder.
func video(name, section string, numbers ...uint8) Type {
	return Type{
		Name: name, Kinds: []Kind{Video}, Cite: profile(section), ClockRates: []uint32{videoClock},
		NominalChannels: 1, Statics: monoStatics(videoClock, numbers), OpenParams: true,
	}
}

func monoStatics(clockRate uint32, numbers []uint8) []Static {
	var statics []Static
	for _, number := range numbers {
		statics = append(statics, Static{number, clockRate, 1})
	}
	return statics
}

// Speaker is a position in the channel orders of RFC 3551 §4.1.
type Speaker string

// ChannelOrder returns the position of each channel, in the notation of
// RFC 3551 §4.1: l, r and c for left, right and centre, F for front and S for
// surround. It is nil for a count that the RFC does not list, and so for mono.
func ChannelOrder(channels int) []Speaker {
	switch channels {
	case 2:
		return []Speaker{"l", "r"}
	case 3:
		return []Speaker{"l", "r", "c"}
	case 4:
		return []Speaker{"l", "c", "r", "S"}
	case 5:
		return []Speaker{"Fl", "Fr", "Fc", "Sl", "Sr"}
	case 6:
		return []Speaker{"l", "lc", "c", "r", "rc", "S"}
	}
	return nil
}
