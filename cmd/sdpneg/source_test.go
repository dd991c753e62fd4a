package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestACutMessageIsNotAnswered(t *testing.T) {
	const cut = "INVITE sip:b@example.com SIP/2.0\r\nCall-ID: 1\r\nCSeq: 1 INVITE\r\n" +
		"Content-Type: application/sdp\r\nContent-Length: 900\r\n\r\n" +
		"v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\nm=audio 5004 RTP/AVP 0"
	status, stdout, stderr := call(strings.NewReader(cut), "answer", "-")
	assert.Equal(t, exitCannotRun, status)
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, "line 1: a message or a description is cut short")
}
