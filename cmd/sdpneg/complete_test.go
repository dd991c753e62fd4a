package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCompletion(t *testing.T) {
	for typed, want := range map[string]string{
		"answer --policy webr":                    "webrtc",
		"offer --direction send":                  "sendrecv sendonly",
		"accept --srtp o":                         "off optional",
		"check --format j":                        "json junit",
		"check --disable hold-address,answer-dir": "hold-address,answer-direction",
		"check --severity hold-a":                 "hold-address",
		"check --severity hold-address=n":         "hold-address=note",
		"rules answer-dir":                        "answer-direction",
	} {
		_, stdout, _ := call(nil, strings.Fields("__complete "+typed)...)
		values, _, _ := strings.Cut(stdout, ":")
		assert.Equal(t, strings.Fields(want), strings.Fields(values), typed)
	}
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		status, stdout, stderr := call(nil, "completion", shell)
		assert.Equal(t, exitDone, status, stderr)
		assert.Contains(t, stdout, "__complete")
	}
}
