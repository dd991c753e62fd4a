package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

const stdinName = "-"

// readDescription reads the one description in a file or on standard input.
func readDescription(cmd *cobra.Command, name string, limits policy.Limits) (*negotiate.Description, error) {
	data, err := readInput(cmd, name, limits.Bytes)
	if err != nil {
		return nil, inFile(name, err)
	}
	source, err := soleSource(name, data)
	if err != nil {
		return nil, inFile(name, err)
	}
	description, err := negotiate.ParseWithin(source.SDP, limits)
	if err != nil {
		return nil, inFile(name, err)
	}
	return description, nil
}

func readInput(cmd *cobra.Command, name string, limit int) ([]byte, error) {
	if name == stdinName {
		return readAtMost(cmd.InOrStdin(), limit)
	}
	return readFile(name, limit)
}

func readFile(name string, limit int) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > int64(limit) {
		return nil, tooLarge(limit)
	}
	return readAtMost(file, limit)
}

// readAtMost takes no more than limit+1 bytes from r, so an endless input fails at once.
func readAtMost(r io.Reader, limit int) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, min(int64(limit), math.MaxInt64-1)+1))
	if err != nil {
		return nil, err
	}
	if len(data) > limit {
		return nil, tooLarge(limit)
	}
	return data, nil
}

func tooLarge(limit int) error { return fmt.Errorf("too large: the limit is %d bytes", limit) }

// oneStdin refuses to read standard input twice.
func oneStdin(names ...string) error {
	seen := false
	for _, name := range names {
		if name == stdinName && seen {
			return usagef("only one file can be standard input")
		}
		seen = seen || name == stdinName
	}
	return nil
}

// inFile names the file that an error is about, once.
func inFile(name string, err error) error {
	return fmt.Errorf("%s: %w", displayName(name), withoutPath(err))
}

func displayName(name string) string {
	if name == stdinName {
		return "standard input"
	}
	return name
}

func withoutPath(err error) error {
	if failure := new(fs.PathError); errors.As(err, &failure) {
		return failure.Err
	}
	return err
}
