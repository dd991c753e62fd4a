package mediatype

import (
	"fmt"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// An Error says which clause a format breaks, or why it cannot be agreed.
type Error struct {
	Rule   string // the ID of the conformance rule that is broken; empty if nobody is at fault
	Cite   string // the clause
	Detail string
	Err    error // the *fmtp.Error, if a value is outside its grammar
}

// Error returns the detail and the clause.
func (e *Error) Error() string {
	if e.Cite == "" {
		return e.Detail
	}
	return e.Detail + " (" + e.Cite + ")"
}

// Unwrap returns Err.
func (e *Error) Unwrap() error { return e.Err }

func broken(r *rule.Rule, cite, format string, args ...any) *Error {
	return &Error{Rule: r.ID, Cite: cite, Detail: fmt.Sprintf(format, args...)}
}

func cannot(cite, format string, args ...any) *Error {
	return &Error{Cite: cite, Detail: fmt.Sprintf(format, args...)}
}
