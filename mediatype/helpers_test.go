package mediatype_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

const ms = time.Millisecond

var builtin = mediatype.Builtin()

// The sides that the tests take.
var (
	sendrecv = mediatype.Side{Sends: true, Receives: true, SSRC: 0xBEEF}
	sendonly = mediatype.Side{Sends: true, SSRC: 0xBEEF}
	recvonly = mediatype.Side{Receives: true, SSRC: 0xBEEF}
	inactive = mediatype.Side{Sends: true, Receives: true, Idle: true, SSRC: 0xBEEF}
)

func group(side mediatype.Side) mediatype.Side {
	side.Multicast = true
	return side
}

func spec(t testing.TB, text string) mediatype.Format {
	t.Helper()
	f, err := builtin.Parse(text)
	require.NoError(t, err)
	return f
}

// peer makes a format, valid or not, from NAME/CLOCK[/CHANNELS][;params].
func peer(t testing.TB, text string) mediatype.Format {
	t.Helper()
	encoding, rest, _ := strings.Cut(text, ";")
	params, err := fmtp.Parse(rest)
	require.NoError(t, err)
	parts := strings.Split(encoding+"/0", "/")
	clock, err := strconv.ParseUint(parts[1], 10, 32)
	require.NoError(t, err)
	channels, err := strconv.Atoi(parts[2])
	require.NoError(t, err)
	return builtin.Format(parts[0], uint32(clock), channels, params)
}

func typed(t testing.TB, err error) *mediatype.Error {
	t.Helper()
	var e *mediatype.Error
	require.ErrorAs(t, err, &e)
	return e
}
