package payload

import (
	"slices"

	"github.com/sdpneg/sdpneg/fmtp"
)

// Modes returns, in rising order, the AMR or AMR-WB modes that the next frame may
// have: those of mode-set that fit the bandwidth and the MTU, and that
// mode-change-period and mode-change-neighbor allow now. It is nil for other formats.
func (p *Packetizer) Modes() []int {
	if p.active == nil {
		return nil
	}
	packer, ok := p.active.packer.(*amrPacker)
	if !ok {
		return nil
	}
	c := &packer.control
	modes := c.usable
	for channel := range c.channels {
		modes &= c.reachable(channel)
	}
	return modes.list()
}

// amrModeControl holds a sender to the modes and mode changes that were negotiated.
type amrModeControl struct {
	amrLayout
	format         Format
	paired, gentle bool // mode-change-period=2, mode-change-neighbor=1
	copies         int
	usable         amrModeMask // the modes that fit with that many copies
	runs           [amrMaxChannels]amrRun
}

// amrRun is the unbroken speech of one channel. An encoder may change its mode
// unseen during a silence, so nothing carries over from one run to the next.
type amrRun struct {
	started bool
	mode    int
	changed bool // a change has fixed the phase
	odd     bool // an odd number of frames has been sent since
}

func newAMRModeControl(l amrLayout, f Format) (amrModeControl, error) {
	period, err := l.param(fmtp.AMRModeChangePeriod, f)
	if err != nil {
		return amrModeControl{}, err
	}
	gentle, err := l.param(fmtp.AMRModeChangeNeighbor, f)
	return amrModeControl{amrLayout: l, format: f, paired: period == 2, gentle: gentle == 1}, err
}

// fit finds the modes that leave room for copies, or fails and changes nothing.
func (c *amrModeControl) fit(copies int) error {
	var usable amrModeMask
	var err error
	for _, mode := range slices.Backward(c.modes.list()) {
		if err = c.checkLimits(mode, copies); err == nil {
			usable |= 1 << mode
		}
	}
	if usable == 0 {
		return err // of the lowest mode
	}
	c.copies, c.usable = copies, usable
	return nil
}

func (c *amrModeControl) checkLimits(mode, copies int) error {
	f, frames := &c.format, c.channels*(copies+1)
	rate, size := c.bits[mode]*framesPerSecond, 1+frames*c.storedSize(mode)
	switch {
	case !c.modes.has(mode):
		return refuse(ErrLimit, c.cite, "a frame of mode %d, and the mode-set is %v", mode, c.modes.list())
	case f.MaxBitrate > 0 && rate*frames > f.MaxBitrate:
		return refuse(ErrLimit, "RFC 3264 §6.1", "mode %d takes %d bit/s with %d redundant copies, and the bandwidth leaves %d", mode, rate*frames, copies, f.MaxBitrate)
	case size > f.MaxPayload:
		return errOverMTU(size, f.MaxPayload)
	case f.Bitrates != nil && !slices.Contains(f.Bitrates, rate):
		return refuse(ErrLimit, "", "mode %d has %d bit/s, and the rates allowed are %v", mode, rate, f.Bitrates)
	}
	return nil
}

// holds reports whether the period keeps a channel in its mode for the next frame.
func (c *amrModeControl) holds(r amrRun) bool {
	return c.paired && r.changed && r.odd && c.usable.has(r.mode)
}

// reachable returns the usable modes that a channel may have next.
func (c *amrModeControl) reachable(channel int) amrModeMask {
	r := c.runs[channel]
	if c.holds(r) {
		return 1 << r.mode
	}
	if !c.gentle || !r.started {
		return c.usable
	}
	modes := c.usable & (1 << r.mode)
	for _, step := range [...]int{-1, 1} {
		for mode := r.mode + step; mode >= 0 && mode < c.sid; mode += step {
			if c.usable.has(mode) {
				modes |= 1 << mode
				break
			}
		}
	}
	return modes
}

// check says why a channel's next frame cannot have that type.
func (c *amrModeControl) check(channel, frameType int, afterSilence bool) error {
	switch r := c.runs[channel]; {
	case frameType >= c.sid:
		return nil
	case !c.usable.has(frameType):
		return c.checkLimits(frameType, c.copies)
	case afterSilence || c.reachable(channel).has(frameType):
		return nil
	case c.holds(r):
		return refuse(ErrLimit, c.cite, "mode %d follows an odd number of frames of mode %d, and mode-change-period is 2", frameType, r.mode)
	default:
		return refuse(ErrLimit, c.cite, "mode %d is not next to mode %d, and mode-change-neighbor is 1", frameType, r.mode)
	}
}

// note records a frame-block that is sent.
func (c *amrModeControl) note(block []byte) {
	for channel := range c.channels {
		frameType := amrFrameType(block[0])
		switch r := &c.runs[channel]; {
		case frameType >= c.sid:
			*r = amrRun{}
		case r.started && frameType == r.mode:
			r.odd = !r.odd
		default:
			*r = amrRun{started: true, mode: frameType, changed: r.started, odd: true}
		}
		block = block[c.storedSize(frameType):]
	}
}

func (c *amrModeControl) forget() { clear(c.runs[:]) }
