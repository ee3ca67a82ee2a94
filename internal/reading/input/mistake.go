package input

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Mistake is one thing that is wrong with a user's input. Only its Message is always known.
type Mistake struct { //nolint:errname // it is data as much as an error
	Key        string `json:"place,omitempty" doc:"The key in the problem, or the column" example:"paths[0].from"`
	File       string `json:"file,omitempty"`
	Line       int    `json:"line,omitempty"`
	Value      string `json:"value,omitempty" doc:"What stands there" example:"Pariss"`
	Message    string `json:"message" doc:"What is wrong, and how to mend it"`
	Suggestion string `json:"suggestion,omitempty" doc:"What was likely meant" example:"Paris"`
}

func (m Mistake) Error() string {
	switch {
	case m.File == "":
		return m.Message
	case m.Line == 0:
		return m.File + ": " + m.Message
	}
	return fmt.Sprintf("%s:%d: %s", m.File, m.Line, m.Message)
}

// Is makes every mistake match Err.
func (m Mistake) Is(target error) bool { return target == Err }

// Mistakes returns the mistakes that an error holds, in the order of its text.
func Mistakes(err error) []Mistake {
	switch err := err.(type) { //nolint:errorlint // this is the walk that errors.As would end at the first match
	case nil:
		return nil
	case Mistake:
		return []Mistake{err}
	case interface{ Unwrap() []error }:
		var all []Mistake
		for _, part := range err.Unwrap() {
			all = append(all, Mistakes(part)...)
		}
		return all
	}
	return Mistakes(errors.Unwrap(err))
}

// suggested returns the name with which a message ends in "did you mean …?", or "".
func suggested(message string) string {
	const question = "did you mean "
	for start := len(message); ; {
		if start = strings.LastIndex(message[:start], question); start < 0 {
			return ""
		}
		if name, err := strconv.Unquote(strings.TrimSuffix(message[start+len(question):], "?")); err == nil {
			return name
		}
	}
}
