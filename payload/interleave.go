package payload

// interleaver sends frames in a pattern of constant delay (RFC 5404 §4.3.2): after
// every perPacket frames goes a packet with the newest frame and those that are
// whole strides before it. The two numbers are coprime, so each frame goes once.
type interleaver struct {
	perPacket int
	stride    int
	write     func(out *Output, frames []*Frame)

	queue  frameQueue
	picked []*Frame
}

// fit picks the most frames a packet, up to perPacket, and then the widest stride,
// up to one more than that, for a receiver with the given slots. No packet may
// span more than maxSpan frame times.
func (v *interleaver) fit(perPacket, slots, maxSpan, maxStride int) {
	v.perPacket = min(perPacket, slots, maxSpan+1)
	for v.stride = min(v.perPacket+1, maxStride); v.stride > 1; v.stride-- {
		if gcd(v.perPacket, v.stride) == 1 && v.slots() <= slots && v.span() <= maxSpan {
			return
		}
	}
}

// span is the distance in frames from the first frame of a packet to its last.
func (v *interleaver) span() int { return (v.perPacket - 1) * v.stride }

// slots counts the frames that a receiver holds when a packet has just arrived:
// its own, and those of earlier packets that follow its first (RFC 5404 §4.3.2).
func (v *interleaver) slots() int {
	slots := 0
	for i := range v.perPacket {
		slots += i*v.stride/v.perPacket + 1
	}
	return slots
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (v *interleaver) Pack(out *Output, f Frame) {
	if v.queue.count == 0 {
		v.queue.reset(v.span() + 1)
	}
	v.queue.push(f)
	if v.queue.count%v.perPacket == 0 {
		v.send(out, v.queue.count-1)
	}
}

// send writes the packet that ends with frame last, with those of its frames that exist.
func (v *interleaver) send(out *Output, last int) {
	v.picked = v.picked[:0]
	for n := last - v.span(); n <= last && n < v.queue.count; n += v.stride {
		if n >= 0 {
			v.picked = append(v.picked, v.queue.at(n))
		}
	}
	if len(v.picked) > 0 {
		v.write(out, v.picked)
	}
}

// Flush runs the pattern out.
func (v *interleaver) Flush(out *Output) {
	count := v.queue.count
	if count == 0 {
		return
	}
	for last := count - count%v.perPacket + v.perPacket - 1; last-v.span() < count; last += v.perPacket {
		v.send(out, last)
	}
	v.queue.count = 0
}
