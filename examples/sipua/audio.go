package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pion/rtp"

	"github.com/sdpneg/sdpneg/payload"
)

const (
	tick       = 20 * time.Millisecond
	keyTime    = 100 * time.Millisecond
	keyPause   = 100 * time.Millisecond // enough for the end packets and the gap between keys
	pauseTicks = 5                      // without a frame to send, after which a key needs Skip
	endTicks   = 12                     // without a packet, after which nothing is held back
)

// pace is what the clock keeps track of.
type pace struct {
	sinceSent, sinceReceived int           // in ticks
	keysLeft                 time.Duration // of the timeline, until the last key is out
	skipped                  time.Duration // for keys, since the last frame
	ownKeys                  []rune        // whose echo is not echoed again
	ownKeysUntil             time.Time
}

func (m *media) read() {
	buffer := make([]byte, 1<<16)
	for {
		n, err := m.data.Read(buffer)
		if err != nil {
			return
		}
		if isRTP(buffer[:n]) {
			m.mu.Lock()
			if err := m.receive(buffer[:n]); err != nil {
				m.counts.errors++
				logError("receiving", err)
			}
			m.mu.Unlock()
		}
	}
}

func (m *media) receive(datagram []byte) error {
	packet, err := m.in.open(datagram)
	if err != nil {
		return err
	}
	m.pace.sinceReceived = 0
	frames, err := m.rx.Depacketize(packet)
	m.deliver(frames)
	return err
}

func (m *media) deliver(frames []payload.Frame) {
	for _, frame := range frames {
		if event, ok := frame.TelephoneEvent(); ok {
			m.onEvent(event)
			continue
		}
		if frame.Kind != payload.ComfortNoise {
			m.recording.add(frame.Data)
			if frame.Kind == payload.Lost {
				m.counts.lost++
			} else {
				m.counts.received++
			}
		}
		if m.echoing() {
			logError("echoing", m.echo(frame))
		}
	}
}

func (m *media) sending() bool { return m.tx != nil && !m.muted && m.stream.Direction.Sends() }
func (m *media) echoing() bool { return m.sending() && !m.playing }

// echo sends a frame back in the format that it came in.
func (m *media) echo(frame payload.Frame) error {
	frame.Gap, m.pace.skipped = max(0, frame.Gap-m.pace.skipped), 0
	if frame.Kind != payload.Lost && frame.Kind != payload.ComfortNoise {
		number, ok := m.counterpart(frame.PayloadType)
		if !ok {
			return fmt.Errorf("the peer does not receive what it sends as payload type %d", frame.PayloadType)
		}
		if number != m.tx.Format().PayloadType {
			if err := m.send(m.tx.Use(number)); err != nil {
				return err
			}
		}
	}
	return m.sendFrame(frame)
}

// counterpart returns the number under which we send a format that we receive. The two may differ (RFC 3264 §5.1).
func (m *media) counterpart(received uint8) (number uint8, ok bool) {
	in := m.stream.Receive.Formats
	i := slices.IndexFunc(in, func(f payload.Format) bool { return f.PayloadType == received })
	if i < 0 {
		return 0, false
	}
	for _, out := range m.stream.Send.Formats {
		if out.Same(in[i].Format) && (!ok || out.PayloadType == received) {
			number, ok = out.PayloadType, true
		}
	}
	return number, ok
}

// sendFrame sends a frame, or lets its time pass if the format cannot carry it.
func (m *media) sendFrame(frame payload.Frame) error {
	m.pace.sinceSent = 0
	m.pace.keysLeft = max(0, m.pace.keysLeft-frame.Gap-frame.Duration)
	err := m.send(m.tx.Packetize(frame))
	if err == nil {
		if frame.Kind != payload.ComfortNoise {
			m.counts.sent++
		}
		return nil
	}
	if frame.Kind == payload.Lost || frame.Kind == payload.ComfortNoise {
		err = nil
	}
	return errors.Join(err, m.send(m.tx.Skip(frame.Gap+frame.Duration)))
}

// send takes what a packetizer returns. A packet that cannot be sent is loss, not an error.
func (m *media) send(packets []*rtp.Packet, err error) error {
	if !m.sending() {
		return err
	}
	for _, packet := range packets {
		datagram, err := m.out.seal(packet)
		if err == nil {
			_, err = m.data.WriteToUDPAddrPort(datagram, m.peer)
		}
		logError("sending", err)
	}
	return err
}

// press sends DTMF keys.
func (m *media) press(keys string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.sending() {
		return payload.ErrNotSending
	}
	for _, key := range keys {
		code, ok := payload.DTMFCode(key)
		if !ok {
			return fmt.Errorf("%q is not a DTMF key", key)
		}
		event := payload.TelephoneEvent{Code: code, Volume: 10, Duration: keyTime}
		if err := m.sendEvent(event); err != nil {
			return err
		}
		key, _ = event.Key()
		m.pace.ownKeys = append(m.pace.ownKeys, key)
		m.pace.ownKeysUntil = time.Now().Add(m.pace.keysLeft + time.Second)
	}
	return nil
}

func (m *media) sendEvent(event payload.TelephoneEvent) error {
	if err := m.tx.SendEvent(event); err != nil {
		return err
	}
	m.pace.keysLeft += event.Duration + keyPause
	return nil
}

// onEvent reports and echoes a key. Two echoing agents would pass one to and
// fro for ever, so a key that we have just pressed stops here.
func (m *media) onEvent(event payload.TelephoneEvent) {
	key, ok := event.Key()
	if !ok {
		return
	}
	m.events.Printf("dtmf %c", key)
	if time.Now().After(m.pace.ownKeysUntil) {
		m.pace.ownKeys = nil
	}
	if i := slices.Index(m.pace.ownKeys, key); i >= 0 {
		m.pace.ownKeys = m.pace.ownKeys[i+1:]
	} else if m.echoing() {
		logError("echoing a key", m.sendEvent(event))
	}
}

// keepTime is the clock that the packetizer and the depacketizer do not have.
func (m *media) keepTime() {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	frames, playing := m.play, m.playing
	var ahead time.Duration // how far the frames sent reach into the future
	for {
		select {
		case <-m.closing:
			return
		case <-ticker.C:
		}
		m.mu.Lock()
		if playing && m.sending() {
			for ; ahead < tick && len(frames) > 0; frames = frames[1:] {
				ahead += m.playFrame(frames[0])
			}
			ahead -= tick
			if len(frames) == 0 && m.pace.keysLeft == 0 {
				playing = false
				logError("flushing", m.send(m.tx.Flush(), nil))
				m.events.Println("played")
			}
		}
		m.passTime(playing && len(frames) > 0)
		m.mu.Unlock()
	}
}

// playFrame sends a frame of the file, and returns its duration.
func (m *media) playFrame(data []byte) time.Duration {
	frame := payload.Frame{Data: data}
	if len(data) == 0 {
		frame.Kind = payload.Lost
	}
	frame.Duration = m.duration(frame)
	logError("playing", m.sendFrame(frame))
	return frame.Duration
}

// duration asks the format how long a frame is.
func (m *media) duration(frame payload.Frame) time.Duration {
	format, flow := m.tx.Format(), m.stream.Send
	flow.Codecs = m.policy.Codecs()
	if packer, err := (payload.Setup{Format: format, Flow: flow}).NewPacker(); err == nil && frame.Kind == payload.Media {
		if ticks, err := packer.Check(frame); err == nil && ticks > 0 {
			return time.Duration(ticks) * time.Second / time.Duration(format.ClockRate)
		}
	}
	if format.FrameTime() >= tick/2 {
		return format.FrameTime()
	}
	return tick
}

// passTime moves the timeline when no frame does, and releases what is held back once the peer falls silent.
func (m *media) passTime(playing bool) {
	p := &m.pace
	p.sinceSent++
	p.sinceReceived++
	if !m.stream.Direction.Sends() || !playing && p.keysLeft > 0 && p.sinceSent > pauseTicks {
		p.keysLeft = max(0, p.keysLeft-tick)
		p.skipped += tick
		logError("skipping", m.send(m.tx.Skip(tick)))
	}
	if p.sinceReceived == endTicks {
		m.deliver(m.rx.Flush())
		if m.echoing() && p.keysLeft == 0 {
			logError("flushing", m.send(m.tx.Flush(), nil))
		}
	}
}
