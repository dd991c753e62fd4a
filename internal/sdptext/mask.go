package sdptext

import "regexp"

// secrets match key material; the first group is what stays. They are not tied
// to the start of a line, so they also work on logs and on lines run together.
var secrets = [...]*regexp.Regexp{
	// The lifetime and MKI that follow a bar are not secret (RFC 4568 §6.1).
	regexp.MustCompile(`(?i)(inline[ \t]*[:=][ \t]*)[^\s|;]+`),
	// What follows the suite is a key, even if "inline:" is misspelt or missing.
	regexp.MustCompile(`(?im)(crypto[ \t]*:[ \t]*\d+[ \t]+\w+[ \t]+(?:[a-z]+:)?)[a-z0-9+/=]{8,}`),
	regexp.MustCompile(`(?i)((?:ice-pwd|key-mgmt)[ \t]*[:= \t][ \t]*)[^\r\n]+`),
	regexp.MustCompile(`(?i)((?:^|[^\w;&?=+/-]|\\[rn])k[ \t]*=)[^\r\n]+`),
}

// A malformed a=crypto may have its key anywhere. No word of the line is as long as one.
var (
	cryptoLine = regexp.MustCompile(`(?i)crypto[^\r\n]*`)
	keyLike    = regexp.MustCompile(`[A-Za-z0-9+/=]{16,}`)
)

// Mask returns one line or a whole description with "***" for its key
// material: the keys of a=crypto and the values of a=ice-pwd, a=key-mgmt and k=.
func Mask(text string) string {
	for _, secret := range secrets {
		text = secret.ReplaceAllString(text, "${1}***")
	}
	return cryptoLine.ReplaceAllStringFunc(text, func(line string) string { return keyLike.ReplaceAllString(line, "***") })
}
