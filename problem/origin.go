package problem

import (
	"fmt"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
)

// origin is where a loaded problem was written, so that Compile can give a mistake its line.
type origin struct {
	file  string
	root  *document.Value
	table *requestTable // if the requests came from one

	warnings []string // of decoding, for Compile to pass on
}

// key leads from the top of a problem to one of its values, in steps of a word or an index.
// It is a chain, so that making one for a value without a mistake costs next to nothing.
type key struct {
	parent *key
	word   string
	index  int // counts where word is empty

	row *input.Place // for a value in a table that the problem names
}

func top(word string) *key         { return &key{word: word} }
func (k *key) to(word string) *key { return &key{parent: k, word: word} }
func (k *key) at(index int) *key   { return &key{parent: k, index: index} }

func (k *key) steps() (steps []key) {
	for ; k != nil; k = k.parent {
		steps = append([]key{{word: strings.Clone(k.word), index: k.index}}, steps...)
	}
	return steps
}

// describe writes steps as in paths[0].limits.minutes.
func describe(steps []key) string {
	var text strings.Builder
	for _, step := range steps {
		if step.word == "" {
			fmt.Fprintf(&text, "[%d]", step.index)
		} else {
			fmt.Fprintf(&text, ".%.60s", step.word)
		}
	}
	return strings.TrimPrefix(text.String(), ".")
}

func (o *origin) mistake(k *key, value, message string) error {
	at, subject := o.locate(k)
	return at.Mistakef(subject, value, "%s: %s", subject, message)
}

// locate returns the line of a value, or of the nearest one around it, and its name for a message.
func (o *origin) locate(k *key) (input.Place, string) {
	if k.row != nil {
		return *k.row, k.word
	}
	steps := k.steps()
	if t := o.table; t != nil && len(steps) > 2 && steps[0].word == "paths" && steps[1].index < len(t.lines) {
		return input.Place{File: t.File, Line: int(t.lines[steps[1].index])}, describe(steps[2:])
	}
	at, value := input.Place{File: o.file}, o.root
	for i := 0; i < len(steps) && value != nil; i++ {
		switch step := steps[i]; {
		case step.word != "":
			value = value.Get(step.word)
		case value.Kind == document.List && step.index < len(value.Items):
			value = &value.Items[step.index]
		}
		if value != nil {
			at.Line = int(value.Line)
		}
	}
	return at, describe(steps)
}
