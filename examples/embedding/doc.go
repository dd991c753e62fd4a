// Package embedding has no API. Its examples run the Go snippets of docs/sip.md.
package embedding
