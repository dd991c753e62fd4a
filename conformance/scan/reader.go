package scan

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// resume puts back the error that a Peek took from in.
func resume(in *bufio.Reader, err error) io.Reader {
	if err == nil {
		return in
	}
	return io.MultiReader(io.LimitReader(in, int64(in.Buffered())), failing{err})
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// An untilError ends at an error as at the end of a file, so that all before it is read.
type untilError struct {
	io.Reader
	err error
}

func (u *untilError) Read(p []byte) (int, error) {
	if u.err != nil {
		return 0, io.EOF
	}
	n, err := u.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		u.err, err = err, io.EOF
	}
	return n, err
}

// A meter counts the bytes read through it.
type meter struct {
	io.Reader
	bytes int64
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	m.bytes += int64(n)
	return n, err
}

// An expansion reads decompressed input, and refuses a gzip bomb. Logs and
// captures shrink some tens of times, and gzip can reach a thousand.
type expansion struct {
	meter
	packed *meter
}

func (e *expansion) Read(p []byte) (int, error) {
	const free, mostTimes = 16 << 20, 500
	if e.bytes > free && e.bytes > mostTimes*e.packed.bytes {
		return 0, fmt.Errorf("the gzip data expands more than %d times; unpack it first if that is meant", mostTimes)
	}
	return e.meter.Read(p)
}
