package byname_test

import (
	"fmt"

	"github.com/sdpneg/sdpneg/internal/byname"
)

func ExampleTable() {
	var rates byname.Table[int]
	rates.Set("G726-16", 16)
	rates.Set("G726-36", 0) // in the same bucket
	rates.Set("g726-36", 36)
	fmt.Println(rates.Get("g726-16"), rates.Get("G726-36"), rates.Get("G726-26"), rates.Get(""))
	// Output: 16 36 0 0
}
