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
	pauseTicks = 5  // without a frame to send, after which a key needs Skip
	endTicks   = 12 // without a packet, after which nothing is held back
)

// pace is what the clock keeps track of.
type pace struct {
	sinceSent, sinceReceived int           // in ticks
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
		number, ok := m.stream.Send.Translate(m.stream.Receive, frame.PayloadType)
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

// sendFrame sends a frame, or lets its time pass if the format cannot carry it.
func (m *media) sendFrame(frame payload.Frame) error {
	m.pace.sinceSent = 0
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
		if err := m.tx.SendEvent(event); err != nil {
			return err
		}
		key, _ = event.Key()
		m.pace.ownKeys = append(m.pace.ownKeys, key)
		m.pace.ownKeysUntil = time.Now().Add(time.Second)
	}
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
		logError("echoing a key", m.tx.SendEvent(event))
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
			if len(frames) == 0 && !m.tx.EventPending() {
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
	before := m.tx.Elapsed()
	usual := tick
	if frameTime := m.tx.Format().FrameTime(); frameTime >= tick/2 {
		usual = frameTime
	}
	frame := payload.Frame{Data: data}
	if len(data) == 0 {
		frame = payload.Frame{Kind: payload.Lost, Duration: usual}
	}
	logError("playing", m.sendFrame(frame))
	if m.tx.Elapsed() == before { // it was refused, or its data does not tell its length
		logError("skipping", m.send(m.tx.Skip(usual)))
	}
	return m.tx.Elapsed() - before
}

// passTime moves the timeline when no frame does, and releases what is held back once the peer falls silent.
func (m *media) passTime(playing bool) {
	p := &m.pace
	p.sinceSent++
	p.sinceReceived++
	if m.tx.EventPending() {
		p.ownKeysUntil = time.Now().Add(time.Second)
	}
	if !m.stream.Direction.Sends() || !playing && m.tx.EventPending() && p.sinceSent > pauseTicks {
		p.skipped += tick
		logError("skipping", m.send(m.tx.Skip(tick)))
	}
	if p.sinceReceived == endTicks {
		m.deliver(m.rx.Flush())
		if m.echoing() && !m.tx.EventPending() {
			logError("flushing", m.send(m.tx.Flush(), nil))
		}
	}
}
