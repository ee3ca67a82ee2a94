// Package setting reads KEY=VALUE, as --set and --vary take it, and makes that change to a document.
// It knows no key of a problem, so whoever reads the document next judges the new value as any other.
package setting

import (
	"bufio"
	"regexp"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Step is one part of a key: a word after a dot, or what stands in brackets.
type Step struct {
	Word string

	// Picks says that the word chooses among a list's items: by number, by name, or all with *.
	Picks  bool
	quoted bool // so it is a name, whatever it looks like
}

// Setting is a new value for a key.
type Setting struct {
	Key   string
	Steps []Step
	Value document.Value
}

var (
	keyForm  = regexp.MustCompile(`^((?:"(?:[^"\\]|\\.)*"|\[[^\]"]*\]|[^="])+)=`)
	stepForm = regexp.MustCompile(`^(?:\.([^.\[\]]+)|\[("(?:[^"\\]|\\.)*")\]|\[([^\]"]+)\])`)
)

// Cut parts KEY=VALUE. A = in the key's brackets belongs to the key.
func Cut(text string) (key, value string, err error) {
	head := keyForm.FindString(text)
	if head == "" {
		return "", "", input.Place{}.Mistakef("set", text,
			"%s is not KEY=VALUE; write it as in balance[0].within=0.05", input.Quote(text))
	}
	return strings.TrimSpace(head[:len(head)-1]), strings.TrimSpace(text[len(head):]), nil
}

// Parse reads KEY=VALUE, where the value is YAML.
func Parse(text string) (*Setting, error) {
	key, value, err := Cut(text)
	if err != nil {
		return nil, err
	}
	s := &Setting{Key: key}
	for rest := "." + key; rest != ""; {
		match := stepForm.FindStringSubmatch(rest)
		if match == nil || len(s.Steps) > input.MaxDepth {
			return nil, s.Mistakef("this is no key; write it as messages do, such as paths[0].limits.km.max")
		}
		step := Step{Word: match[1] + match[3], Picks: match[1] == "", quoted: match[2] != ""}
		if step.quoted {
			step.Word, err = strconv.Unquote(match[2])
			if err != nil {
				return nil, s.Mistakef("%s has a backslash that stands for nothing; double it", match[2])
			}
		}
		s.Steps, rest = append(s.Steps, step), rest[len(match[0]):]
	}
	read, err := document.Read("", bufio.NewReader(strings.NewReader(value)), false)
	if err != nil {
		return nil, s.Mistakef("the value %s is not valid YAML; close its brackets, or put it in quotes",
			input.Quote(value))
	}
	s.Value = unlined(*read)
	return s, nil
}

// unlined keeps messages about a value from naming a line of the file.
func unlined(v document.Value) document.Value {
	v.Line = 0
	for i := range v.Items {
		v.Items[i] = unlined(v.Items[i])
	}
	return v
}

// Mistakef returns a mistake in the setting's key.
func (s *Setting) Mistakef(format string, args ...any) error {
	return input.Place{}.Mistakef(s.Key, "", "cannot set %s: "+format, append([]any{s.Key}, args...)...)
}

// Split parts V1,V2,… at the commas that stand in no brackets or quotes.
func Split(values string) (parts []string) {
	var quote byte
	depth, start := 0, 0
	for i := 0; i < len(values); i++ {
		switch c := values[i]; {
		case quote == '"' && c == '\\':
			i++
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
		case (c == '"' || c == '\'') && opensValue(values[:i]):
			quote = c
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, strings.TrimSpace(values[start:i])), i+1
		}
	}
	return append(parts, strings.TrimSpace(values[start:]))
}

// opensValue tells a quote from the apostrophe in L'Aquila. A doubled one ends a text and opens it again.
func opensValue(before string) bool {
	before = strings.TrimRight(before, " ")
	return before == "" || strings.ContainsAny(before[len(before)-1:], ",[{:'")
}
