package policy

import "go.yaml.in/yaml/v3"

// extensionKeys fill the only extension of the settings that they are given.
var extensionKeys = keyTable{
	"uri":       func(s *settings, v value) error { return v.text(&s.extensions[0].URI) },
	"kind":      func(s *settings, v value) error { return v.text((*string)(&s.extensions[0].Kind)) },
	"direction": func(s *settings, v value) error { return readEnum(v, &s.extensions[0].Direction, directionNames) },
}

func readExtension(v value, into *Extension) error {
	if v.node.Kind != yaml.MappingNode {
		if v.text(&into.URI) != nil {
			return v.mismatch("a URI, or a mapping with uri, kind and direction")
		}
		return nil
	}
	one := settings{webRTC: webRTC{extensions: make([]Extension, 1)}}
	err := forEach(extensionKeys.read)(&one, v)
	*into = one.extensions[0]
	return err
}

func readDataChannels(s *settings, v value) error {
	if v.isNumber() {
		return v.integer(&s.maxMessageSize)
	}
	var on bool
	if v.boolean(&on) != nil || on {
		return v.mismatch("the octets of the largest message, such as 262144, or false")
	}
	s.maxMessageSize = 0
	return nil
}
