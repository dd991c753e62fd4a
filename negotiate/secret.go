package negotiate

import (
	"fmt"
	"io"
)

// A Secret is a key or a password. It prints and marshals as ***, so a stream
// can be logged whole. Use it as the []byte that it is.
type Secret []byte

const masked = "***"

// String returns ***.
func (Secret) String() string { return masked }

// Format writes *** for every verb.
func (Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, masked) }

// MarshalText returns ***.
func (Secret) MarshalText() ([]byte, error) { return []byte(masked), nil }
