package conformance

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sdpneg/sdpneg/internal/printable"
)

// A Report is the result of a check.
type Report struct {
	Descriptions int       `json:"descriptions"` // how many were read
	Findings     []Finding `json:"findings"`     // by description, and then by line
}

func (r *Report) add(f Finding) { r.Findings = append(r.Findings, f) }

// Err returns an error with one line for each finding of grade [Error], or nil if there is none.
func (r Report) Err() error {
	var lines []string
	for _, f := range r.Findings {
		if f.Severity == Error {
			lines = append(lines, f.String())
		}
	}
	if lines == nil {
		return nil
	}
	return errors.New(strings.Join(lines, "\n"))
}

// String returns the finding in one line, as a compiler would write it.
func (f Finding) String() string {
	where := printable.Line(f.File)
	if where == "" {
		where = "sdp"
	}
	if f.Packet != 0 {
		where += fmt.Sprintf(":packet %d", f.Packet)
	}
	if f.Line != 0 {
		where += fmt.Sprintf(":%d", f.Line)
	}
	return fmt.Sprintf("%s: %s: %s (%s) [%s]", where, f.Severity, f.Message, f.Cite, f.Rule)
}
