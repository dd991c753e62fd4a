package mediacheck

import (
	"math"
	"time"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

const (
	// So many equal wrong steps show a wrong clock. The shorter run is enough
	// if they fit another usual clock and no step was ever right.
	longRun, shortRun = 10, 2

	paceRun       = 5 * time.Second        // over which the clock is held against capture time
	pacePause     = 500 * time.Millisecond // ends such a run
	paceTolerance = 1.4                    // as a factor either way
)

// A timeline is what a source's earlier packets of one format lead us to expect.
type timeline struct {
	format *binding

	// The last packet.
	timestamp uint32
	sent      time.Time
	length    int32 // in ticks; 0 if unknown
	ending    payload.Kind

	stepped   bool // a step has been right
	wrongStep int32
	wrongRun  int
	wrongFrom time.Time

	paceFrom  time.Time
	paceTicks int64
}

// checkPace holds the clock against capture time. It needs only headers.
func (r *reading) checkPace() {
	s := r.source
	step := int64(int32(r.timestamp - s.timestamp))
	silence := r.marker && r.Kind() == mediatype.Audio
	if r.arrival != inTurn || silence || r.IsCompanion() || s.wrongRun > 0 ||
		r.Time.Sub(s.sent).Abs() > pacePause || r.duration(step).Abs() > pacePause {
		s.paceFrom, s.paceTicks = r.Time, 0
		return
	}
	s.paceTicks += step
	elapsed := r.Time.Sub(s.paceFrom)
	if elapsed < paceRun {
		return
	}
	rate := float64(s.paceTicks) / elapsed.Seconds()
	if ratio := rate / float64(r.ClockRate); ratio > paceTolerance || ratio < 1/paceTolerance {
		if f := r.breaks(rule.RTPPace); f != nil {
			f.describe(r.clockCite, "the timestamps of %q advance by %.0f a second over %v of capture, and its clock is %d",
				rule.Excerpt(r.Name), rate, elapsed.Round(time.Second), r.ClockRate)
		}
	} else {
		s.paceFrom, s.paceTicks = r.Time, 0
	}
}

// checkStep holds the timestamp and the marker against the packet before.
func (r *reading) checkStep(frames []payload.Frame) {
	s := r.source
	if r.arrival == inTurn && s.length > 0 && len(frames) > 0 && frames[0].Kind == payload.Media {
		step := int32(r.timestamp - s.timestamp)
		r.checkClock(step)
		if r.family != g7221 && r.spread.Slots == 0 && s.wrongRun < shortRun && !r.isDTX(frames) {
			r.checkMarker(step)
		}
	} else {
		s.wrongRun = 0
	}
	s.timestamp, s.sent, s.length = r.timestamp, r.Time, 0
	if len(frames) > 0 && r.family != irregular && !r.IsCompanion() {
		last := &frames[len(frames)-1]
		s.length, s.ending = int32(last.Timestamp-r.timestamp)+r.ticks(last.Duration), last.Kind
		if r.isDTX(frames) {
			s.ending = payload.NoData
		}
	}
}

// isDTX reports an Opus packet without audio.
func (r *reading) isDTX(frames []payload.Frame) bool {
	return r.family == opus && len(frames[0].Data) <= 2
}

func (r *reading) checkClock(step int32) {
	s := r.source
	scattered := r.repeats() && step%r.frameTicks() == 0 && (step < s.length || r.spread.Slots > 0)
	switch {
	case step == s.length || scattered:
		s.stepped, s.wrongRun = true, 0
		return
	case s.ending != payload.Media:
		s.wrongRun = 0
		return
	case s.wrongRun == 0 || step != s.wrongStep:
		s.wrongStep, s.wrongRun, s.wrongFrom = step, 0, s.sent
	}
	s.wrongRun++
	if step > s.length && r.waited(r.Time.Sub(s.wrongFrom)/time.Duration(s.wrongRun), step) {
		s.wrongRun = 0 // a silence
		return
	}
	rate := float64(r.ClockRate) * float64(step) / float64(s.length)
	if s.wrongRun >= longRun || s.wrongRun >= shortRun && !s.stepped && isUsualClock(rate) {
		if f := r.breaks(rule.RTPClock); f != nil {
			f.describe(r.clockCite, "the timestamp steps by %d after %v of %s, which is %d at its clock of %d",
				step, r.duration(int64(s.length)), r.Name, s.length, r.ClockRate)
		}
	}
}

// waited reports whether the time between two packets is nearer to their step than to the first one's length.
func (r *reading) waited(elapsed time.Duration, step int32) bool {
	return elapsed > r.duration((int64(step)+int64(r.source.length))/2)
}

func isUsualClock(rate float64) bool {
	for _, usual := range [...]float64{1000, 8000, 16000, 24000, 32000, 44100, 48000, 90000, 96000} {
		if math.Abs(rate-usual) < 1 {
			return true
		}
	}
	return false
}

// checkMarker is for a packet that starts with speech.
func (r *reading) checkMarker(step int32) {
	s, broken := r.source, rule.RTPTalkspurt
	if r.repeats() {
		broken = rule.RTPMarker
	}
	switch {
	case r.marker:
		if step == s.length && s.ending == payload.Media {
			if f := r.breaks(broken); f != nil {
				f.describe(r.header, "a %s packet has the marker bit set, with no silence before it", r.Name)
			}
		}
	case s.ending == payload.SID && step >= s.length:
		if f := r.breaks(broken); f != nil {
			f.describe(r.header, "%s speech follows a SID frame without the marker bit", r.Name)
		}
	case step > s.length && r.waited(r.Time.Sub(s.sent), step):
		if r.family != g719 {
			broken = rule.RTPTalkspurt // a gateway may have left out frames that the radio lost
		}
		if f := r.breaks(broken); f != nil {
			f.describe(r.header, "%s resumes after %v of silence without the marker bit", r.Name, r.duration(int64(step-s.length)))
		}
	}
}
