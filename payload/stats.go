package payload

// Stats counts what a [Depacketizer] has seen.
type Stats struct {
	// Packets is every packet given to Depacketize.
	Packets uint64
	// Refused is the packets that gave an error.
	Refused uint64
	// Duplicates is the packets that had arrived before.
	Duplicates uint64
	// Missing is the packets that did not arrive within the reorder window.
	Missing uint64
	// Late is the packets that came after it, or after their source was replaced.
	Late uint64
	// Frames is the frames delivered, Lost ones aside.
	Frames uint64
	// LostFrames is the Lost frames delivered: the loss that redundancy did not repair.
	LostFrames uint64
	// Restarts is the changes of SSRC and the jumps of sequence number or timestamp.
	Restarts uint64
}

// Stats returns the counts so far.
func (d *Depacketizer) Stats() Stats { return d.stats }
