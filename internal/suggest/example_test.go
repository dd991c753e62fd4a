package suggest_test

import (
	"fmt"

	"github.com/sdpneg/sdpneg/internal/suggest"
)

func ExampleHint() {
	fmt.Println("unknown codec" + suggest.Hint("pcum", []string{"PCMA", "PCMU", "G722"}))
	fmt.Println("unknown key" + suggest.Hint("max_ptime", []string{"ptime", "maxptime"}))
	// Output:
	// unknown codec (nearest: "PCMU")
	// unknown key (nearest: "maxptime")
}
