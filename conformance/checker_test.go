package conformance_test

import (
	"fmt"
	"net/netip"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

const pcmu = "m=audio 5004 RTP/AVP 0\n"

func newChecker(t testing.TB, opts ...conformance.Option) *conformance.Checker {
	t.Helper()
	c, err := conformance.New(opts...)
	require.NoError(t, err)
	return c
}

// from returns a description of host 1 or 2, whose body starts on line 6.
func from(t testing.TB, host, version int, body string) conformance.Source {
	t.Helper()
	s, _ := expand(t, fmt.Sprintf("%d.%d", host, version), body, host, version)
	return s
}

func check(t *testing.T, s conformance.Source, opts ...conformance.Option) conformance.Report {
	t.Helper()
	report, err := newChecker(t, opts...).Description(s)
	require.NoError(t, err)
	return report
}

func TestOptionsChangeTheVerdict(t *testing.T) {
	const id = "rtp-port-odd"
	odd := from(t, 1, 1, "m=audio 5005 RTP/AVP 0")
	assert.NoError(t, check(t, odd).Err())
	assert.ErrorContains(t, check(t, odd, conformance.WarningsFatal()).Err(), id)
	assert.ErrorContains(t, check(t, odd, conformance.Grade(id, conformance.Error)).Err(), id)
	assert.NoError(t, check(t, odd, conformance.WarningsFatal(), conformance.Grade(id, conformance.Note)).Err())
	assert.Empty(t, check(t, odd, conformance.Disable(id), conformance.Grade(id, conformance.Error)).Findings)
}

func TestBadOptionsAreRefused(t *testing.T) {
	for want, option := range map[string]conformance.Option{
		`unknown rule "rtp-port-od" (nearest: "rtp-port-odd")`: conformance.Disable("rtp-port-od"),
		`unknown rule "x"`:         conformance.Grade("x", conformance.Note),
		`unknown severity "fatal"`: conformance.Grade("rtp-port-odd", "fatal"),
		"nil":                      conformance.Using(nil),
		"negative":                 conformance.Within(policy.Limits{Bytes: -1}),
	} {
		_, err := conformance.New(option)
		assert.ErrorContains(t, err, want)
	}
}

func TestWhatIsNotSDPIsAnError(t *testing.T) {
	junk := conformance.Source{File: "junk.txt", SDP: []byte("hello")}
	_, err := newChecker(t).Description(junk)
	require.ErrorIs(t, err, negotiate.ErrMalformed)
	_, err = newChecker(t).Dialog(from(t, 1, 1, pcmu), junk)
	assert.ErrorContains(t, err, "junk.txt: ")
}

func TestAFindingHasBothPlaces(t *testing.T) {
	offer, answer := from(t, 1, 1, pcmu+"a=sendonly"), from(t, 2, 1, pcmu+"a=sendrecv")
	offer.Line, answer.Line, answer.CallID, answer.Sender = 101, 201, "id", "bob"
	report, err := newChecker(t).Dialog(offer, answer)
	require.NoError(t, err)
	require.Len(t, report.Findings, 1)
	f := report.Findings[0]
	assert.Equal(t, conformance.Place{File: "2.1", Line: 207, Text: "a=sendrecv"}, f.Place)
	assert.Equal(t, &conformance.Place{File: "1.1", Line: 107, Text: "a=sendonly"}, f.Related)
	assert.Equal(t, []string{"answerer", "bob", "id"}, []string{string(f.Side), f.Sender, f.CallID})
}

func TestTheLineIsQuotedWhateverItsEnding(t *testing.T) {
	for _, ending := range []string{"\n", "\r", "\r\r\n"} {
		s := from(t, 1, 1, pcmu+"a=ptime:0")
		s.SDP = []byte(strings.ReplaceAll(string(s.SDP), "\r\n", ending))
		assert.Equal(t, "a=ptime:0", check(t, s, conformance.Disable("sdp-line-ending")).Findings[0].Text, "%q", ending)
	}
}

func TestKeysAreNotShown(t *testing.T) {
	report := check(t, from(t, 1, 1, pcmu+"k=clear:SECRET\na=ice-pwd: SECRET\n a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:SECRET\nSECRET"))
	assert.Len(t, report.Findings, 7)
	for _, f := range report.Findings {
		assert.NotContains(t, f.Text+f.Message, "SECRET")
	}
}

func TestManyAlikeAreCounted(t *testing.T) {
	report := check(t, from(t, 1, 1, pcmu+strings.Repeat("a=fmtp:101 0-15\n", 10)))
	require.Len(t, report.Findings, 3)
	assert.Contains(t, report.Findings[2].Message, "7 more like it")
}

func TestDialogTellsTheSidesApart(t *testing.T) {
	renamed := from(t, 2, 3, "o=- 9 3 IN IP4 192.0.2.2\n"+pcmu)
	report, err := newChecker(t).Dialog(
		from(t, 1, 1, pcmu), from(t, 2, 1, pcmu), from(t, 2, 2, pcmu), from(t, 1, 2, pcmu),
		from(t, 1, 3, pcmu), from(t, 2, 2, pcmu), renamed)
	require.NoError(t, err)
	assert.Equal(t, 7, report.Descriptions)
	require.Len(t, report.Findings, 1)
	assert.Equal(t, "origin-changed", report.Findings[0].Rule)
	assert.Equal(t, "2.2", report.Findings[0].Related.File)
}

func TestForksAreJudgedApart(t *testing.T) {
	var rules []string
	call := newChecker(t).NewCall(func(f conformance.Finding) { rules = append(rules, f.Rule) })
	call.Offer(time.Time{}, conformance.Caller, from(t, 1, 1, pcmu+"a=sendonly"))
	for i, branch := range []*conformance.Call{call.Fork(), call} {
		assert.NotNil(t, branch.Answer(time.Time{}, from(t, 2+i, 1, pcmu)))
	}
	assert.Equal(t, []string{"answer-direction", "answer-direction"}, rules)
}

func FuzzDialog(f *testing.F) {
	paths, _ := filepath.Glob("testdata/rules/*.txtar")
	for _, path := range paths {
		var texts [3][]byte
		steps := cases(f, path)["fail"]
		for i := 0; i < len(texts) && len(steps) > 0; i++ {
			texts[i] = from(f, 1+i%2, 1+i/2, string(steps[i%len(steps)].Data)).SDP
		}
		f.Add(texts[0], texts[1], texts[2])
	}
	checker := newChecker(f)
	f.Fuzz(func(t *testing.T, offer, answer, next []byte) {
		call := checker.NewCall(func(found conformance.Finding) {
			assert.NotEmpty(t, found.Message)
			assert.False(t, strings.ContainsFunc(found.Message+found.Text, func(r rune) bool { return unicode.IsControl(r) && r != '\t' }))
		})
		for i, pair := range [][2][]byte{{offer, answer}, {next, offer}, {answer, next}} {
			call.Offer(time.Time{}, conformance.Party(i%2), conformance.Source{SDP: pair[0]})
			call.Answer(time.Time{}, conformance.Source{SDP: pair[1]})
		}
		call.End()
	})
}

func BenchmarkCall(b *testing.B) {
	const events = "a=rtpmap:101 telephone-event/8000\na=fmtp:101 0-15\na=ptime:20\na=sendrecv"
	offer := from(b, 1, 1, "m=audio 5004 RTP/AVP 9 0 8 18 101\na=rtpmap:9 G722/8000\na=rtpmap:0 PCMU/8000\na=fmtp:18 annexb=no\n"+events)
	answer := from(b, 2, 1, "m=audio 6004 RTP/AVP 0 101\n"+events)
	checker := newChecker(b)
	b.ReportAllocs()
	for b.Loop() {
		call := checker.NewCall(func(f conformance.Finding) { b.Fatal(f) })
		call.Offer(time.Time{}, conformance.Caller, offer)
		call.Answer(time.Time{}, answer)
		call.End()
	}
}

func TestMediaIsJudgedOnlyAgainstAKnownAgreement(t *testing.T) {
	for _, lost := range []bool{false, true} {
		var found []conformance.Finding
		call := newChecker(t, conformance.Disable("sdp-unreadable")).NewCall(func(f conformance.Finding) { found = append(found, f) })
		start := time.Unix(1000, 0)
		call.Offer(start, conformance.Caller, from(t, 1, 1, pcmu))
		call.Answer(start, from(t, 2, 1, pcmu))
		if lost {
			call.Offer(start, conformance.Caller, conformance.Source{})
			call.Answer(start, from(t, 2, 2, "m=audio 5004 RTP/AVP 8"))
		}
		for i := range byte(5) {
			pcma := append([]byte{0x80, 8, 0, i, 0, 0, i, 0, 0, 0, 0, 1}, make([]byte, 256)...)
			call.Packet(conformance.Packet{
				Number: 10 + int(i), Time: start.Add(time.Minute + time.Duration(i)*32*time.Millisecond), Data: pcma,
				From: netip.MustParseAddrPort("192.0.2.1:5004"), To: netip.MustParseAddrPort("192.0.2.2:5004"),
			})
		}
		call.End()
		if lost {
			assert.Empty(t, found)
			continue
		}
		require.Len(t, found, 1)
		assert.Equal(t, []int{10, 5}, []int{found[0].Packet, found[0].Count})
		assert.Equal(t, []string{"offerer", "192.0.2.1:5004"}, []string{string(found[0].Side), found[0].Sender})
	}
}

func TestZeroCheckerHasTheDefaults(t *testing.T) {
	source := conformance.Source{SDP: []byte(alice + "m=audio 5004 RTP/AVP 9\r\na=rtpmap:9 G722/16000\r\n")}
	var zero conformance.Checker
	report, err := zero.Description(source)
	require.NoError(t, err)
	require.ErrorContains(t, report.Err(), "[format-clock]")

	var found []conformance.Finding
	call := zero.NewCall(func(f conformance.Finding) { found = append(found, f) })
	call.Offer(time.Time{}, conformance.Caller, source)
	call.End()
	assert.Len(t, found, 1)
}

func TestCheckNamesTheDescription(t *testing.T) {
	offer, answer := []byte(alice+"m=audio 5004 RTP/AVP 0\r\n"), []byte(bob+"m=audio 6004 RTP/AVP 0\r\n")
	require.NoError(t, conformance.Check(offer))
	require.NoError(t, conformance.Check(offer, answer, offer, answer))
	require.ErrorContains(t, conformance.Check(nil), "offer 1: ")
	require.ErrorContains(t, conformance.Check(offer, answer, nil), "offer 2: ")
	require.ErrorContains(t, conformance.Check(offer, answer, offer, nil), "answer 2: ")
}
