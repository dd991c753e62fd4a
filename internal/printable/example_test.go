package printable_test

import (
	"fmt"

	"github.com/sdpneg/sdpneg/internal/printable"
)

func ExampleLines() {
	fmt.Println(printable.Lines("s=caf\xe9 \x1b[2J\r\ni=naïve \u202e\u009b"))
	// Output:
	// s=caf\xe9 \x1b[2J
	// i=naïve \u202e\u009b
}
