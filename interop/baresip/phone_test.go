package baresip

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
)

// The stock configuration loads STUN and listens on every address, so this one
// starts from nothing. ausine gives only 48 kHz stereo; sndfile saves what is decoded.
const config = `sip_listen 127.0.0.1:%d
ctrl_tcp_listen 127.0.0.1:%d
rtp_ports %d-%d
snd_path %s
net_interface 127.0.0.1
dns_server 127.0.0.1:53
audio_source ausine,%d
ausrc_srate 48000
ausrc_channels 2
audio_player aubridge,player
audio_alert aubridge,alert
module_path /usr/lib/baresip/modules
module g711.so
module g722.so
module g726.so
module gsm.so
module opus.so
module amr.so
module srtp.so
module sndfile.so
module ausine.so
module aubridge.so
module_tmp account.so
module_app menu.so
module_app ctrl_tcp.so
`

// phoneTone is what baresip sends, in Hz.
const phoneTone = 440

var phones atomic.Int32

// nextPorts gives each phone its own ports, below those that the kernel hands out.
func nextPorts() agent.Ports {
	first := 20000 + 50*int(phones.Add(1)%200)
	return agent.Ports{First: first, Last: first + 49}
}

// A phone is a running baresip that answers every call.
type phone struct {
	t       *testing.T
	dir     string
	uri     string
	ports   agent.Ports // SIP on the first
	control net.Conn
	replies *bufio.Reader
}

func startPhone(t *testing.T, accountParams string) *phone {
	t.Helper()
	p := &phone{t: t, dir: t.TempDir(), ports: nextPorts()}
	sip, control, rtp := p.ports.First, p.ports.First+5, p.ports.First+10
	p.uri = fmt.Sprintf("sip:phone@127.0.0.1:%d", sip)
	for name, text := range map[string]string{
		"config":   fmt.Sprintf(config, sip, control, rtp, p.ports.Last-1, p.dir, phoneTone),
		"accounts": fmt.Sprintf("<%s>;regint=0;answermode=auto%s\n", p.uri, accountParams),
	} {
		require.NoError(t, os.WriteFile(filepath.Join(p.dir, name), []byte(text), 0o600))
	}
	agent.StartProcess(t, "baresip", "-4", "-f", p.dir)
	agent.Until(t, "baresip's control port", func() bool {
		var err error
		p.control, err = new(net.Dialer).DialContext(t.Context(), "tcp4", fmt.Sprint("127.0.0.1:", control))
		return err == nil
	})
	t.Cleanup(func() { _ = p.control.Close() })
	p.replies = bufio.NewReader(p.control)

	// The first response shows that its main loop runs, and will send us events.
	p.command("reginfo", "")
	p.next("a response", func(m message) bool { return m.Response })
	return p
}

// A message is a response or an event of ctrl_tcp, which frames JSON as netstrings.
type message struct {
	Response, OK      bool
	Type, Param, Data string
}

func (p *phone) command(name, params string) {
	p.t.Helper()
	text := fmt.Sprintf(`{"command":%q,"params":%q}`, name, params)
	_, err := fmt.Fprintf(p.control, "%d:%s,", len(text), text)
	require.NoError(p.t, err)
}

// wait returns the parameter of the next event of that type.
func (p *phone) wait(event string) string {
	p.t.Helper()
	return p.next(event, func(m message) bool { return m.Type == event }).Param
}

func (p *phone) next(what string, wanted func(message) bool) message {
	p.t.Helper()
	require.NoError(p.t, p.control.SetReadDeadline(time.Now().Add(agent.Timeout)))
	for {
		var size int
		_, err := fmt.Fscanf(p.replies, "%d:", &size)
		require.NoError(p.t, err, "waiting for %s from baresip", what)
		text := make([]byte, size+len(","))
		_, err = io.ReadFull(p.replies, text)
		require.NoError(p.t, err)

		var m message
		require.NoError(p.t, json.Unmarshal(text[:size], &m))
		if wanted(m) {
			return m
		}
		require.False(p.t, m.Response && !m.OK, "baresip refused a command: %s", m.Data)
		require.NotEqual(p.t, "CALL_CLOSED", m.Type, "waiting for %s from baresip: %s", what, m.Param)
	}
}
