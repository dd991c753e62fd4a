package main

import (
	"cmp"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// stateGrowth bounds a state file by the limit on one description: a session
// holds several, and JSON may spend six bytes on one.
const stateGrowth = 32

// loadSession returns the session in a file, or a new one if there is no such file.
func loadSession(name string, pol *policy.Policy) (*negotiate.Session, error) {
	if name == "" {
		return negotiate.NewSession(pol), nil
	}
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("the state must be a regular file, since saving replaces it")
	}
	limit := max(pol.Limits().Bytes, policy.DefaultLimits().Bytes)
	data, err := readFile(name, min(limit, math.MaxInt/stateGrowth)*stateGrowth)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return negotiate.NewSession(pol), nil
	case err != nil:
		return nil, err
	case len(data) == 0:
		return nil, errors.New("the state file is empty; remove it to start a new session")
	}
	return negotiate.Restore(pol, data)
}

func saveSession(name string, session *negotiate.Session) error {
	data, err := session.Save()
	if err != nil {
		return err
	}
	return replaceFile(name, data)
}

// replaceFile writes a file whole or not at all, with mode 0600.
func replaceFile(name string, data []byte) error {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	temp, err := os.CreateTemp(filepath.Dir(name), ".sdpneg-*")
	if err != nil {
		return err
	}
	_, err = temp.Write(data)
	if err = cmp.Or(err, temp.Sync(), temp.Close()); err == nil {
		err = os.Rename(temp.Name(), name)
	}
	if err != nil {
		os.Remove(temp.Name())
	}
	return err
}
