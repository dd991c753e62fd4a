package textinput

import (
	"bytes"
	"regexp"
)

var typeMember = regexp.MustCompile(`(?i)type["']?\s*[:=]\s*["']?(offer|answer|pranswer)\b`)

// An output delivers items. It follows the braces around them, so that a
// description gets the "type" of its object, whichever of the two comes first.
type output struct {
	visit func(Item) error
	err   error
	count int

	depth     int
	sdpType   string // seen and not yet used
	typeDepth int
	held      *Item // waiting for a type
	heldDepth int
}

func (o *output) send(item Item) {
	o.release()
	o.count++
	if o.err == nil {
		o.err = o.visit(item)
	}
}

// sendSDP sends a bare description once its type is known or cannot come.
func (o *output) sendSDP(item Item) {
	item.Type, o.sdpType = o.sdpType, ""
	if item.Type != "" || o.depth == 0 {
		o.send(item)
		return
	}
	o.release()
	o.held, o.heldDepth = &item, o.depth
}

func (o *output) release() {
	if item := o.held; item != nil {
		o.held = nil
		o.send(*item)
	}
}

// context reads text that stands between items.
func (o *output) context(text []byte) {
	for {
		i := bytes.IndexAny(text, "{}")
		if i < 0 {
			o.noteType(text)
			return
		}
		o.noteType(text[:i])
		if text[i] == '{' {
			o.depth++
		} else {
			o.closeObject()
		}
		text = text[i+1:]
	}
}

func (o *output) closeObject() {
	if o.depth <= o.typeDepth {
		o.sdpType = ""
	}
	if o.depth <= o.heldDepth {
		o.release()
	}
	o.depth = max(o.depth-1, 0)
}

// endLine forgets a type that no object ties to later lines.
func (o *output) endLine() {
	if o.typeDepth == 0 {
		o.sdpType = ""
	}
}

func (o *output) noteType(text []byte) {
	if !bytes.Contains(text, []byte("ype")) {
		return
	}
	match := typeMember.FindSubmatch(text)
	if match == nil {
		return
	}
	name := string(bytes.ToLower(match[1]))
	if o.held != nil && o.depth == o.heldDepth {
		o.held.Type = name
		o.release()
		return
	}
	o.sdpType, o.typeDepth = name, o.depth
}
