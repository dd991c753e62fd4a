package baresip

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
)

// A sound is one channel of 16-bit audio.
type sound struct {
	rate    int
	samples []float64
}

// tenths counts the tenths of a second that are audible and have 90% of their energy at hz.
func (s sound) tenths(hz float64) (n int) {
	const audible = 300 // RMS, about -40 dBFS
	for window := range slices.Chunk(s.samples, s.rate/10) {
		var energy float64
		var bin complex128
		for i, x := range window {
			energy += x * x
			bin += cmplx.Rect(x, 2*math.Pi*hz*float64(i)/float64(s.rate))
		}
		size := float64(len(window))
		atTone := 2 * real(bin*cmplx.Conj(bin)) / size
		if len(window) == s.rate/10 && energy > size*audible*audible && atTone > 0.9*energy {
			n++
		}
	}
	return n
}

// decoded returns all that baresip has decoded so far. It fills in the lengths
// in a WAV header only at the end, so they are not read.
func (p *phone) decoded() sound {
	p.t.Helper()
	const header = 44
	files, err := filepath.Glob(filepath.Join(p.dir, "dump-*-dec.wav"))
	require.NoError(p.t, err)
	s := sound{rate: 8000}
	for _, file := range files {
		wav, err := os.ReadFile(file)
		require.NoError(p.t, err)
		if len(wav) < header {
			continue
		}
		s.rate = int(binary.LittleEndian.Uint32(wav[24:]))
		step := 2 * int(binary.LittleEndian.Uint16(wav[22:]))
		for at := header; at+step <= len(wav); at += step {
			s.samples = append(s.samples, float64(int16(binary.LittleEndian.Uint16(wav[at:]))))
		}
	}
	return s
}

// waitToHear waits until baresip has decoded another half second of the tone.
func (p *phone) waitToHear(hz float64) {
	p.t.Helper()
	start := len(p.decoded().samples)
	agent.Until(p.t, fmt.Sprintf("baresip to decode %g Hz", hz), func() bool {
		s := p.decoded()
		s.samples = s.samples[min(start, len(s.samples)):]
		return s.tenths(hz) >= 5
	})
}

// fromPCMU expands μ-law as ITU-T G.711 does.
func fromPCMU(frames [][]byte) sound {
	s := sound{rate: 8000}
	for _, octet := range slices.Concat(frames...) {
		u := ^octet
		x := (int(u&0x0f)<<3+0x84)<<(u>>4&7) - 0x84
		if u&0x80 != 0 {
			x = -x
		}
		s.samples = append(s.samples, float64(x))
	}
	return s
}

// milliwatt returns 20 ms frames of 1 kHz in PCMU: the sequence of ITU-T G.711, table 6.
func milliwatt(frames int) [][]byte {
	period := []byte{0x1e, 0x0b, 0x0b, 0x1e, 0x9e, 0x8b, 0x8b, 0x9e}
	return slices.Repeat([][]byte{slices.Repeat(period, 20)}, frames)
}

func TestOnlyTheToneCounts(t *testing.T) {
	noise := make([]byte, 8000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	require.Equal(t, 10, fromPCMU(milliwatt(50)).tenths(1000))
	require.Zero(t, fromPCMU(milliwatt(50)).tenths(phoneTone))
	require.Zero(t, fromPCMU([][]byte{noise}).tenths(phoneTone))
	require.Zero(t, sound{8000, make([]float64, 8000)}.tenths(phoneTone))
}
