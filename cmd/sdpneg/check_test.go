package main

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
)

type parsedJSON struct {
	Findings []conformance.Finding
	Failures []failure
	totals
}

func parseJSON(t *testing.T, text string) (report parsedJSON) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(text), &report), text)
	require.NotNil(t, report.Findings)
	require.NotNil(t, report.Failures)
	return report
}

func parseJUnit(t *testing.T, text string) []junitSuite {
	t.Helper()
	var report struct {
		Suites []junitSuite `xml:"testsuite"`
	}
	require.NoError(t, xml.Unmarshal([]byte(text), &report), text)
	return report.Suites
}

func TestJSONIsWholeAtEveryStatus(t *testing.T) {
	for want, args := range map[int][]string{
		exitDone: {roomOffer}, exitNo: {faultyLog, faultyLog}, exitCannotRun: {"absent", faultyLog},
	} {
		status, stdout, _ := call(nil, append([]string{"check", "--format=json"}, args...)...)
		assert.Equal(t, want, status)
		report := parseJSON(t, stdout)
		assert.Len(t, report.Findings, report.Errors+report.Warnings+report.Notes)
		assert.Equal(t, want == exitCannotRun, len(report.Failures) == 1)
		assert.Positive(t, report.Descriptions)
	}
}

func TestJUnitTellsFailuresFromErrors(t *testing.T) {
	_, stdout, _ := call(nil, "check", "--format=junit", roomOffer, faultyLog, "absent")
	var got []string
	for _, s := range parseJUnit(t, stdout) {
		got = append(got, fmt.Sprint(s.Name, s.Failures, s.Errors))
		assert.Len(t, s.Cases, s.Tests)
		assert.Positive(t, s.Tests)
	}
	assert.Equal(t, []string{roomOffer + "0 0", faultyLog + "1 0", "absent0 1"}, got)
}

func TestReportsAreStreamed(t *testing.T) {
	for _, format := range []string{"text", "json", "junit"} {
		var out bytes.Buffer
		w := bufio.NewWriter(&out)
		r, err := (&checkFlags{format: format}).reporter(w, noColour)
		require.NoError(t, err)
		r.begin()
		for range 2*maxSuite + 1 {
			r.finding(conformance.Finding{Rule: "a-rule", Severity: conformance.Error})
		}
		require.NoError(t, w.Flush())
		assert.GreaterOrEqual(t, strings.Count(out.String(), "a-rule"), 2*maxSuite, format)
	}
}

func TestInputStaysTextAndKeysAreMasked(t *testing.T) {
	const (
		key     = "PS1uQCVeeCFCanVmcjkpPywjNWhcYD0mXXtxaVBR"
		hostile = "\x1b[2J\u009b\u202e\xff\x01]]></failure>&\""
	)
	body := "v=0\r\no=- 1 1 IN IP4 192.0.2.10\r\ns=-\r\nc=IN IP4 192.0.2.10\r\nt=0 0\r\nm=audio 5004 RTP/SAVP 0 96\r\n" +
		"a=rtpmap:96 " + hostile + "\r\nA=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:" + key + "\r\nA=ice-pwd:" + key + "\r\nk=clear:" + key + "\r\n"
	invite := fmt.Sprintf("INVITE sip:a@example.com SIP/2.0\r\nFrom: <sip:%s@example.com>;tag=1\r\nCall-ID: %[1]s\r\n"+
		"CSeq: 1 INVITE\r\nContent-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s", hostile, len(body), body)
	for _, args := range [][]string{
		{"check", "-", hostile}, {"check", "--format=json", "-", hostile}, {"check", "--format=junit", "-", hostile},
		{"explain", "-"}, {"explain", "--json", "-"},
	} {
		_, stdout, stderr := call(strings.NewReader(invite), args...)
		all := stdout + stderr
		assert.True(t, utf8.ValidString(all), args)
		assert.False(t, strings.ContainsAny(all, "\x1b\u009b\u202e\x01"), "%q printed %q", args, all)
		assert.Contains(t, stdout, `\u009b`, args)
		assert.NotContains(t, all, key[:12], args)
		if args[0] == "check" {
			assert.Contains(t, stdout, "inline:***", args)
		}
		switch args[1] {
		case "--format=json":
			assert.NotEmpty(t, parseJSON(t, stdout).Findings)
		case "--format=junit":
			assert.Len(t, parseJUnit(t, stdout), 2)
		}
	}
}

func TestDamagedCaptureGivesWhatItCould(t *testing.T) {
	whole := readText(t, goodCapture)
	cut := whole[:len(whole)-201]
	status, stdout, stderr := call(strings.NewReader(cut), "check", "--format=json", "-")
	assert.Equal(t, exitCannotRun, status)
	assert.Positive(t, parseJSON(t, stdout).Descriptions)
	assert.Regexp(t, `standard input: damaged.*\d`, stderr)

	status, stdout, stderr = call(strings.NewReader(cut), "explain", "-")
	assert.Equal(t, exitCannotRun, status)
	assert.Contains(t, stdout, "exchange 1: answered")
	assert.Contains(t, stderr, "damaged")
}

func TestCaptureWithoutSDPIsNotSkipped(t *testing.T) {
	empty := []byte("\xd4\xc3\xb2\xa1\x02\x00\x04\x00\x00\x00\x00\x00\x00\x00\x00\x00\xff\xff\x00\x00\x01\x00\x00\x00")
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := w.Write(empty)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	dir := t.TempDir()
	for name, data := range map[string][]byte{"plain": empty, "zipped": zipped.Bytes(), "notes": []byte("none")} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
	}
	status, stdout, _ := call(nil, "check", "--format=json", dir)
	assert.Equal(t, exitCannotRun, status)
	report := parseJSON(t, stdout)
	assert.Len(t, report.Failures, 2)
	assert.Equal(t, 1, report.Skipped)
}

func TestFindingInACapture(t *testing.T) {
	f := conformance.Finding{
		Rule: "a-rule", Severity: conformance.Warning, Cite: "RFC 1 §2", Message: `"cd" is odd`, Fix: "Change it.",
		Place:  conformance.Place{File: "a.pcap", Line: 7, Packet: 4, Text: "a=b:cd e"},
		CallID: "x@y", Side: "answerer", Sender: "192.0.2.20:5060", Count: 3,
		Related: &conformance.Place{File: "a.pcap", Line: 12, Packet: 1, Text: "a=b:f"},
	}
	assert.Equal(t, `a.pcap:7: warning: "cd" is odd [a-rule]
      7 | a=b:cd e
        |     ^~
 against: a.pcap:12, packet 1
     12 | a=b:f
 sent by: the answerer, 192.0.2.20:5060
 seen in: packet 4 and 2 more, Call-ID x@y
  clause: RFC 1 §2
     fix: Change it.
`, noColour.describe(f))
	assert.Contains(t, palette(true).describe(f), "\x1b[1;35mwarning:\x1b[0m")
}

func TestProgressIsThrottledAndErased(t *testing.T) {
	var out strings.Builder
	p := progress{w: &out}
	in := &input{name: "logs/a.pcap", size: 200}
	for range 2 {
		p.show(in, scan.Summary{Bytes: 50, Packets: 9, Calls: 1})
		p.next = p.next.AddDate(1, 0, 0)
	}
	p.clear()
	assert.Equal(t, eraseLine+"a.pcap: 25%, 9 packets, 1 call"+eraseLine, out.String())
	assert.Nil(t, newProgress(io.Discard).w, "it is no terminal")
}

func TestPlainSDPIsToldFromTheRest(t *testing.T) {
	for text, want := range map[string]bool{
		"v=0\r\n": true, "\ufeffv=0\n": true, "\xff\xfev\x00=\x000\x00\n\x00": true, "\no=- 1 1\n": true,
		`v=0\r\no=-` + "\n": false, `{"sdp":"v=0"}`: false, "SIP/2.0 200 OK\r\n": false, "": false, "t=12:00 lvl=info\n": false,
	} {
		assert.Equal(t, want, isPlainSDP([]byte(text)), "%q", text)
	}
}
