package payload

import (
	"slices"
	"time"

	"github.com/pion/rtp"
)

const (
	// videoWindow is the default reorder window for video: a large key picture.
	videoWindow = 512
	// videoPatience ends the default wait sooner where pictures are small. It leaves
	// time for a retransmission.
	videoPatience = 300 * time.Millisecond
	// pictureStep parts two pictures whose timestamps are unrelated.
	pictureStep = time.Second / 30
)

// pictureStream is what a [Depacketizer] keeps for video. Pictures go past the
// timeline, because they are decoded in the order of their packets, not of their times.
type pictureStream struct {
	active    bool // a video format has been negotiated
	ownWindow bool // the host chose the reorder window
	opening   bool // the first packets of the source may have been overtaken

	delivered bool // a picture has been, from any source
	related   bool // and from this one
	timestamp uint32

	unwrapped rtp.Packet
}

// expectVideo widens the default window once a video format is negotiated.
func (d *Depacketizer) expectVideo() {
	if d.video.active || !slices.ContainsFunc(d.receivers, func(r *receiver) bool { return r.pictures != nil }) {
		return
	}
	d.video.active = true
	if d.video.ownWindow {
		return
	}
	if d.started {
		d.drain()
	}
	d.order.waiting = make([]arrival, videoWindow+1)
}

// restartVideo forgets the source, whose successor begins with p.
func (d *Depacketizer) restartVideo(p *rtp.Packet) {
	for _, r := range d.receivers {
		if r.pictures != nil {
			r.pictures.running, r.pictures.open = false, false
		}
	}
	r := receiverOf(d.receivers, p.PayloadType)
	d.video.related, d.video.opening = false, r.pictures != nil && len(p.Payload) > 0
}

// reachBack moves the start of the stream back to seq, while nothing has been passed on.
func (d *Depacketizer) reachBack(seq int64) {
	if d.video.opening && seq < d.order.next && d.order.highest-seq <= int64(d.order.window()) {
		d.order.next = seq
	}
}

// awaitsOpening reports whether the earliest packet so far is inside a picture, and
// the ones before it may still come.
func (d *Depacketizer) awaitsOpening(limit int64) bool {
	if !d.video.opening {
		return false
	}
	if limit > d.order.next {
		d.video.opening = false
	} else if a := d.order.at(d.order.next); a.present && a.receiver != nil && a.receiver.pictures != nil {
		part, _ := a.receiver.pictures.inspect(a.packet.Payload) // it passed before
		d.video.opening = part.first == certainlyNot
	}
	return d.video.opening
}

// giveUpOldGaps stops waiting behind packets that are videoPatience older than newest.
func (d *Depacketizer) giveUpOldGaps(newest *rtp.Packet, c clock) {
	for seq := d.order.next; seq <= d.order.highest && !d.video.ownWindow; seq = max(seq+1, d.order.next) {
		a := d.order.at(seq)
		if !a.present || a.receiver == nil {
			continue
		}
		if int64(int32(newest.Timestamp-a.packet.Timestamp)) <= c.ticks(videoPatience) {
			return
		}
		d.settle(seq + 1)
	}
}

// deliverPictures releases what was assembled. A Lost picture takes no time, so the
// steps are kept whether or not a host passes it on.
func (d *Depacketizer) deliverPictures(c clock) {
	line := &d.line
	if len(d.assembled) > 0 && len(line.out) == 0 {
		clear(line.out[:cap(line.out)]) // lets go of earlier pictures
	}
	for _, f := range d.assembled {
		if f.Kind == Lost {
			d.stats.LostFrames++
		} else {
			d.stats.Frames++
			f.Gap = d.video.stepTo(f.Timestamp, c)
		}
		line.out = append(line.out, f)
	}
	clear(d.assembled)
}

// stepTo returns the time from the last picture to the next.
func (v *pictureStream) stepTo(timestamp uint32, c clock) time.Duration {
	step := c.duration(int64(int32(timestamp - v.timestamp)))
	switch {
	case !v.delivered:
		step = 0
	case !v.related || step < -maxLookBack:
		step = pictureStep
	}
	v.delivered, v.related, v.timestamp = true, true, timestamp
	return step
}

// unwrapVideoRED returns the primary block of a RED packet of video as a packet.
// Browsers use RED to mix in FEC, which is reduced to its place in the sequence.
func (d *Depacketizer) unwrapVideoRED(p *rtp.Packet) *rtp.Packet {
	if r := receiverOf(d.receivers, p.PayloadType); !d.video.active || r == nil || !r.format.isRED() {
		return p
	}
	headers, primaryType, data, err := splitRED(p.Payload)
	if err != nil {
		return p // to be refused as RED, unless it is padding
	}
	for ; len(headers) > 0; headers = headers[redHeaderSize:] {
		_, data = cutREDBlock(headers, data)
	}
	inner := &d.video.unwrapped
	inner.Header, inner.Payload = p.Header, nil
	if r := receiverOf(d.receivers, primaryType); r == nil || r.unpacker != nil && r.red == nil {
		inner.PayloadType, inner.Payload = primaryType, data
	}
	return inner
}
