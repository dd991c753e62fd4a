// Package suggest finds the valid name that is nearest to a misspelt one.
package suggest

import (
	"fmt"
	"strings"
)

// Hint returns ` (nearest: "name")`, or "" if there are no names.
func Hint(wrong string, names []string) string {
	const longest = 64 // bounds the cost for hostile input
	wrong = strings.ToLower(wrong[:min(len(wrong), longest)])
	best, least := "", 0
	for _, name := range names {
		if d := distance(wrong, strings.ToLower(name)); best == "" || d < least {
			best, least = name, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (nearest: %q)", best)
}

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					d[i][j] = min(d[i][j], 1+d[i-2][j-2])
				}
			}
		}
	}
	return d[len(a)][len(b)]
}
