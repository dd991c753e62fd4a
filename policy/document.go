package policy

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/textenc"
)

const mostFileBytes = 1 << 20

// readDocument returns the root of the file's only YAML document.
func readDocument(data []byte) (value, error) {
	text, err := fileText(data)
	if err != nil {
		return value{}, err
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err = decoder.Decode(&document); err == nil {
		err = decoder.Decode(&second)
	}
	switch {
	case err == nil:
		return value{}, &Error{Line: second.Line, Err: errors.New("a second YAML document starts here: a file holds one policy")}
	case !errors.Is(err, io.EOF):
		return value{}, syntaxError(err, text)
	case len(document.Content) == 0 || document.Content[0].ShortTag() == "!!null":
		return value{}, &Error{Line: 1, Err: errors.New(`the file is empty: for the defaults, write "preset: sip"`)}
	}
	root := document.Content[0]
	return value{node: root, line: root.Line, lines: keyLines{}}, nil
}

// fileText returns the file in UTF-8 with LF. It refuses what is not text,
// as the YAML library would without giving the line.
func fileText(data []byte) (string, error) {
	if len(data) > mostFileBytes {
		return "", &Error{Err: fmt.Errorf("the file has %d bytes, over the limit of 1 MiB", len(data))}
	}
	text, err := textenc.Decode(data)
	if err != nil {
		return "", &Error{Err: err}
	}
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	for i, r := range text {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], string(r)):
			return "", &Error{Line: lineAt(text, i), Err: fmt.Errorf("the byte %#x is not UTF-8", text[i])}
		case unicode.IsControl(r) && r != '\n' && r != '\t', r == 0xFFFE, r == 0xFFFF:
			return "", &Error{Line: lineAt(text, i), Err: fmt.Errorf("the character %U is not text", r)}
		}
	}
	return text, nil
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }

// The YAML library gives the place of an error only in its message.
var (
	yamlMessage   = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
	// Its parser counts lines from 0, and its scanner from 1.
	parserProblem = regexp.MustCompile(`^did not find expected (key|node content|'-' indicator|',' or|<document start>)`)
)

func syntaxError(err error, text string) *Error {
	parts := yamlMessage.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1]) // absent on the first line
	problem := parts[2]
	if anchor := unknownAnchor.FindStringSubmatch(problem); anchor != nil {
		line = lineAt(text, max(strings.Index(text, "*"+anchor[1]), 0))
	} else if parserProblem.MatchString(problem) {
		line++
	}
	// Text copied from a page brings these, and the library names neither.
	if at := strings.Index("\n"+text, "\n```"); at >= 0 {
		line, problem = lineAt(text, at), "this is a Markdown fence: keep only what it encloses"
	} else if at := strings.IndexRune(text, '\u00a0'); at >= 0 {
		line, problem = lineAt(text, at), "a no-break space (U+00A0) stands for a space"
	}
	last := lineAt(text, len(strings.TrimRight(text, "\n")))
	return &Error{Line: min(max(line, 1), last), Err: fmt.Errorf("not valid YAML: %s", rule.Excerpt(problem))}
}
