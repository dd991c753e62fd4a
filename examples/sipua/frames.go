package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
)

// readFrames reads a file in which each frame is a 2-octet big-endian length
// and its data. A lost frame has length 0.
func readFrames(name string) ([][]byte, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	var frames [][]byte
	for len(data) > 0 {
		end := 2
		if len(data) >= end {
			end += int(binary.BigEndian.Uint16(data))
		}
		if len(data) < end {
			return nil, fmt.Errorf("%s: frame %d is cut short", name, len(frames)+1)
		}
		frames, data = append(frames, data[2:end]), data[end:]
	}
	return frames, nil
}

// A recorder writes what readFrames reads.
type recorder struct {
	*bufio.Writer
	file *os.File // nil if nothing is kept
}

func newRecorder(name string) (*recorder, error) {
	if name == "" {
		return &recorder{Writer: bufio.NewWriter(io.Discard)}, nil
	}
	file, err := os.Create(name)
	if err != nil {
		return nil, err
	}
	return &recorder{bufio.NewWriter(file), file}, nil
}

// add appends a frame. A write error sticks, and Flush reports it.
func (r *recorder) add(frame []byte) {
	_, _ = r.Write(binary.BigEndian.AppendUint16(r.AvailableBuffer(), uint16(len(frame))))
	_, _ = r.Write(frame)
}

func (r *recorder) close() error {
	if r.file == nil {
		return nil
	}
	return errors.Join(r.Flush(), r.file.Close())
}
