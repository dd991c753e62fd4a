package main

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// nulls is /dev/zero.
type nulls struct{}

func (nulls) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func gzipBomb(t *testing.T) io.Reader {
	t.Helper()
	var member bytes.Buffer
	w := gzip.NewWriter(&member)
	_, err := io.CopyN(w, nulls{}, 1<<20)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return bytes.NewReader(bytes.Repeat(member.Bytes(), 1024))
}

func TestInputPastALimitIsRefused(t *testing.T) {
	const (
		session = "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\n"
		invite  = "INVITE sip:b@example.com SIP/2.0\r\nCall-ID: 1\r\nCSeq: 1 INVITE\r\nContent-Type: application/sdp\r\n"
		pcap    = "\xa1\xb2\xc3\xd4\x00\x02\x00\x04" + "\x00\x00\x00\x00\x00\x00\x00\x00" + "\xff\xff\xff\xff\x00\x00\x00\x01"
	)
	sparse := filepath.Join(t.TempDir(), "state")
	require.NoError(t, os.WriteFile(sparse, nil, 0o600))
	require.NoError(t, os.Truncate(sparse, 128<<20+1))
	text, line := strings.NewReader, "a=x:"+strings.Repeat("y", 1000)+"\r\n"
	for name, c := range map[string]struct {
		args  []string
		stdin io.Reader
		want  string
	}{
		"description":  {[]string{"answer", "-"}, nulls{}, "the limit is 4194304 bytes"},
		"sections":     {[]string{"check", "-"}, text(session + strings.Repeat("m=audio 9 RTP/AVP 0\r\n", 2049)), "2048 media sections"},
		"policy":       {[]string{"offer", "--policy", "-"}, nulls{}, "the limit is 1048576 bytes"},
		"state":        {[]string{"offer", "--state", sparse}, nil, "the limit is 134217728 bytes"},
		"state device": {[]string{"offer", "--state", os.DevNull}, nil, "must be a regular file"},
		"SIP headers":  {[]string{"check", "-"}, text(invite + strings.Repeat("X: "+line, 300)), "256 KiB"},
		"SIP body":     {[]string{"check", "-"}, text(invite + "Content-Length: 5000000\r\n\r\n" + session + strings.Repeat(line, 5000)), "over 4 MiB"},
		"log line":     {[]string{"check", "-"}, nulls{}, "line 1 is longer than 32 MiB"},
		"frame":        {[]string{"check", "-"}, text(pcap + strings.Repeat("\xf0", 16)), "over the limit of 1048576"},
		"gzip":         {[]string{"explain", "-"}, gzipBomb(t), "expands more than 500 times"},
	} {
		t.Run(name, func(t *testing.T) {
			status, _, stderr := call(c.stdin, c.args...)
			assert.Equal(t, exitCannotRun, status)
			assert.Contains(t, stderr, c.want)
		})
	}
}
