package sdptext

import "strings"

// checkLastLine refuses a last line that has no ending and is plainly
// incomplete. A missing ending alone is too common to mean anything.
func (r *reader) checkLastLine() error {
	if r.openLine == 0 {
		return nil
	}
	last := &r.lines[len(r.lines)-1]
	if last.Number != r.openLine {
		text := trimTerminators(r.desc.Text)
		tail := strings.TrimFunc(text[strings.LastIndexAny(text, "\r\n")+1:], isSpace)
		if len(tail) != 1 || !isKnownType(tail[0]) {
			return nil
		}
		return &Error{Line: int(r.openLine), Cause: "truncated: the text ends after a type letter"}
	}
	if !isCut(last.Type, strings.Join(strings.Fields(last.Value), " ")) {
		return nil
	}
	return &Error{Line: int(r.openLine), Cause: "truncated: the text ends in the middle of " + last.quote()}
}

func isCut(letter byte, value string) bool {
	if value == "" {
		return letter != 's'
	}
	fields := strings.Count(value, " ") + 1
	switch letter {
	case 'a':
		return isCutAttribute(value)
	case 'b':
		_, amount, _ := Cut(value, ':')
		return amount == ""
	case 'c':
		c, fault := parseConnection(value)
		usable := c.IP.IsValid() || c.Name != ""
		return !usable && (fields < 3 || isCutAddress(value)) || fault.rule != nil && strings.HasSuffix(value, "/")
	case 'm':
		return fields < 4
	case 'o':
		return fields < 6
	case 't':
		return fields <= 2 && !isTiming(value)
	case 'r':
		return fields < 3
	case 'z':
		return fields%2 == 1 || strings.HasSuffix(value, "-")
	}
	return false
}

// isCutAddress reports whether an unusable c= line ends like the start of an address.
func isCutAddress(value string) bool {
	address := value[strings.LastIndexByte(value, ' ')+1:]
	return strings.Trim(address, "0123456789abcdefABCDEF.:[") == ""
}

func isCutAttribute(text string) bool {
	name, value, hasColon := Cut(text, ':')
	attr, _ := lookupAttr(name)
	switch {
	case attr == Other:
		return !hasColon && startsKnownName(name)
	case value == "":
		return !attr.isFlag()
	case attr == RTPMap:
		_, clock, _ := Cut(value, '/')
		return clock == "" || strings.HasSuffix(clock, "/")
	case attr == FMTP:
		_, parameters, _ := Cut(strings.TrimSpace(value), ' ')
		// A later equals sign is base64 padding, as in sprop-parameter-sets.
		_, last, hasEquals := Cut(parameters[strings.LastIndexByte(parameters, ';')+1:], '=')
		return parameters == "" || hasEquals && last == ""
	}
	return false
}

func startsKnownName(prefix string) bool {
	for _, name := range attrNames {
		if len(prefix) < len(name) && strings.EqualFold(prefix, name[:len(prefix)]) {
			return true
		}
	}
	return false
}
