package sdptext

import (
	"net/netip"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
)

var noConnection = Connection{TTL: -1}

// readConnection reads a c= line (RFC 8866 §5.7). The first usable one counts.
// An unusable line is kept, since it still hides the session's address.
func (r *reader) readConnection(level *Section, line *Line, repeated bool) bool {
	r.closeGaps(line)
	c, fault := parseConnection(line.Value)
	if fault.rule != nil {
		r.noteLine(fault.rule, line, fault.predicate)
	}
	usable := c.IP.IsValid() || c.Name != ""
	if usable && fault.rule != nil {
		line.Value = c.value()
	}
	if repeated {
		// Only the layers of a multicast stream may have a line each.
		layered := level.Line != 0 && c.mayBeMulticast() && level.Connection.mayBeMulticast()
		if layered {
			return true
		}
		if level.Connection.Line != 0 || !usable {
			return r.dropDuplicate(line)
		}
		r.noteLine(rule.DuplicateField, line, "repeats a field, and replaces the unusable one")
	}
	if usable {
		level.Connection = c
		level.Connection.Line = int(line.Number)
	}
	return true
}

func (c *Connection) mayBeMulticast() bool { return c.IP.IsMulticast() || c.Name != "" }

// value writes the connection as what follows "c=".
func (c *Connection) value() string {
	value := "IN IP4 "
	if c.IPv6 {
		value = "IN IP6 "
	}
	if value += c.Name; c.IP.IsValid() {
		value += c.IP.String()
	}
	if c.TTL >= 0 {
		value += "/" + strconv.Itoa(c.TTL)
	}
	if c.Count > 0 {
		value += "/" + strconv.Itoa(c.Count)
	}
	return value
}

// A fault is what is wrong with a line; its rule is nil when nothing is.
type fault struct {
	rule      *rule.Rule
	predicate string
}

// parseConnection returns what can be made of a c= line, and its gravest fault.
func parseConnection(value string) (Connection, fault) {
	network, rest, _ := Cut(value, ' ')
	family, address, _ := Cut(rest, ' ')
	declares6 := strings.EqualFold(family, "IP6")
	knownFamily := declares6 || strings.EqualFold(family, "IP4")
	switch {
	case address == "" && !strings.EqualFold(network, "IN"):
		return noConnection, fault{rule.ConnectionField, "is not <network type> <address type> <address>"}
	case !strings.EqualFold(network, "IN"):
		return noConnection, fault{rule.ConnectionNetwork, "is not an Internet address"}
	case address == "" && !knownFamily:
		address = family
	}
	host, suffix, hasSuffix := Cut(address, '/')
	bracketed := len(host) > 2 && host[0] == '[' && host[len(host)-1] == ']'
	if bracketed {
		host = host[1 : len(host)-1]
	}

	c := noConnection
	if ip, ok := parseIP(host); ok {
		c.IP, c.IPv6 = ip, ip.Is6()
	} else if knownFamily && !bracketed && IsHostName(host) {
		c.Name, c.IPv6 = host, declares6
	} else {
		return noConnection, fault{rule.ConnectionField, "has no usable IP address or host name"}
	}
	suffixFault := c.parseSuffix(suffix, hasSuffix)
	switch {
	case !knownFamily:
		return c, fault{rule.ConnectionField, "lacks the address type IP4 or IP6"}
	case c.IPv6 != declares6:
		return c, fault{rule.ConnectionField, "has an address of the other type, which is the one used"}
	case bracketed:
		return c, fault{rule.ConnectionField, "has brackets around its address"}
	case network != "IN" || family[:2] != "IP":
		return c, fault{rule.ConnectionField, "does not write its types in upper case"}
	case suffixFault != "":
		return c, fault{rule.ConnectionSuffix, suffixFault}
	}
	return c, fault{}
}

// parseIP refuses zones, which mean nothing off the peer's host.
func parseIP(host string) (netip.Addr, bool) {
	// A host name is turned away first, because netip allocates its errors.
	if host == "" || host[len(host)-1] > '9' && !strings.Contains(host, ":") {
		return netip.Addr{}, false
	}
	if first, _, _ := Cut(host, '.'); !isDigits(first) && !strings.Contains(first, ":") {
		return netip.Addr{}, false
	}
	ip, err := netip.ParseAddr(host)
	return ip, err == nil && ip.Zone() == ""
}

// IsHostName accepts DNS labels, with the underscores that real hosts have.
// A numeric last label marks a broken IP address (RFC 1123 §2.1).
func IsHostName(name string) bool {
	name = strings.TrimSuffix(name, ".")
	var label string
	for label = range strings.SplitSeq(name, ".") {
		if label == "" || len(label) > 63 || label[0] == '-' || strings.ContainsFunc(label, isNotHostChar) {
			return false
		}
	}
	return len(name) <= 253 && !isDigits(label)
}

func isNotHostChar(c rune) bool {
	return (c|0x20 < 'a' || c|0x20 > 'z') && (c < '0' || c > '9') && c != '-' && c != '_'
}

// parseSuffix reads the TTL and address count, and says what is wrong with them.
func (c *Connection) parseSuffix(suffix string, written bool) (predicate string) {
	switch {
	case !written && c.IP.Is4() && c.IP.IsMulticast():
		return "is IPv4 multicast without a TTL"
	case !written:
		return ""
	case !c.mayBeMulticast():
		return "has a TTL or a count on a unicast address, which is ignored"
	}
	ttl, count, hasBoth := Cut(suffix, '/')
	switch n, ok := parseUint16(ttl); {
	case c.IPv6 && hasBoth:
		predicate = "has a TTL on an IPv6 address, which is ignored"
	case c.IPv6:
		count = suffix
	case !ok || n > 255:
		return "has a TTL that is not from 0 to 255"
	default:
		if c.TTL = int(n); !hasBoth {
			return ""
		}
	}
	n, _ := parseUint16(count)
	if c.Count = int(n); n == 0 {
		return "has a count of addresses that is not from 1 to 65535"
	}
	return predicate
}
