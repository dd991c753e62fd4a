package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/sdpneg/sdpneg/conformance/scan"
)

var errEmptyFolder = errors.New("no file in this folder holds SDP")

// path checks a file or a folder that the command line names.
func (c *checkRun) path(name string) {
	if info, err := os.Stat(name); name == stdinName || err != nil || !info.IsDir() {
		c.file(name, true)
		return
	}
	before := c.totals
	c.folder(name)
	if c.totals.Files == before.Files && c.totals.failures == before.failures {
		c.fail(name, errEmptyFolder)
	}
}

// folder walks in the order of the names. It follows no link to a folder, and so meets no loop.
func (c *checkRun) folder(name string) {
	entries, err := os.ReadDir(name)
	if err != nil {
		c.fail(name, err)
	}
	for _, entry := range entries {
		// filepath.Join would take "link/.." for ".".
		path := strings.TrimSuffix(name, string(filepath.Separator)) + string(filepath.Separator) + entry.Name()
		path = strings.TrimPrefix(path, "."+string(filepath.Separator))
		if path == stdinName {
			path = "./" + path
		}
		switch {
		case !entry.IsDir():
			c.folderFile(path)
		case !strings.HasPrefix(entry.Name(), "."):
			c.folder(path)
		}
	}
}

// folderFile opens only regular files: a pipe or a device could block for ever.
func (c *checkRun) folderFile(path string) {
	required := strings.EqualFold(filepath.Ext(path), ".sdp")
	info, err := os.Stat(path)
	switch {
	case err != nil && (required || errors.Is(err, fs.ErrPermission)):
		c.fail(path, err)
	case err == nil && info.Mode().IsRegular():
		c.file(path, required)
	default:
		c.totals.Skipped++
	}
}

// file checks one file. One without SDP fails if SDP is required of it, or if it is a capture.
func (c *checkRun) file(name string, required bool) {
	in, err := openInput(c.cmd, name)
	if err != nil {
		c.fail(name, err)
		return
	}
	defer in.Close()
	required = required || isCapture(in.head)
	summary, err := scan.Read(c.checker, name, in, scan.Handler{
		Finding:  c.finding,
		Progress: func(s scan.Summary) { c.progress.show(in, s) },
	})
	c.progress.clear()
	if summary.Descriptions > 0 {
		c.totals.Files++
	}
	c.totals.Calls += summary.Calls
	c.totals.Descriptions += summary.Descriptions
	c.totals.RTPPackets += summary.RTPPackets
	c.totals.Cut += summary.Cut
	c.totals.Evicted += summary.Evicted
	switch {
	case err == nil:
		c.report.done(name, nil)
	case !required && errors.Is(err, scan.ErrNoSDP):
		c.totals.Skipped++
	default:
		c.fail(name, err)
	}
}
