// Package input holds what every reader of users' files needs: opening, decoding, numbers,
// limits, and messages that say where a mistake is and how to mend it.
package input

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Err is what every mistake in a user's input matches with errors.Is.
var Err = errors.New("invalid input")

// Place is a line of a file. Either part may be unknown, and is then zero.
type Place struct {
	File string
	Line int
}

// Errorf returns a mistake at the place.
func (p Place) Errorf(format string, args ...any) error { return p.Mistakef("", "", format, args...) }

// Mistakef is Errorf that also records, for programs, the key or column at fault and the value there.
// They add nothing to the text.
func (p Place) Mistakef(key, value, format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	return Mistake{Key: key, File: p.File, Line: p.Line, Value: value, Message: message, Suggestion: suggested(message)}
}

// Errorf returns a mistake that has no place in a file.
func Errorf(format string, args ...any) error { return Place{}.Errorf(format, args...) }

const maxFaults = 20

// Faults gathers mistakes, so that one run reports several. The zero value is ready for use.
type Faults struct {
	list    []error
	more    bool
	stopped bool
}

// Add notes a mistake, or each of several that are joined, unless it is nil or noted already.
func (f *Faults) Add(err error) {
	if err == nil {
		return
	}
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, part := range joined.Unwrap() {
			f.Add(part)
		}
		return
	}
	for _, known := range f.list {
		if known.Error() == err.Error() {
			return
		}
	}
	if f.more = len(f.list) == maxFaults; !f.more {
		f.list = append(f.list, err)
	}
}

// Addf notes a mistake at a place.
func (f *Faults) Addf(at Place, format string, args ...any) {
	if !f.more {
		f.Add(at.Errorf(format, args...))
	}
}

// Stop notes a mistake after which looking on is useless, unless it is nil.
func (f *Faults) Stop(err error) {
	if err != nil && !f.stopped {
		f.Add(err)
		f.stopped = true
	}
}

// Full reports whether looking on is useless, as when there are more mistakes than will be shown.
func (f *Faults) Full() bool { return f.more || f.stopped }

// Err returns the mistakes, one to a line, or nil.
func (f *Faults) Err() error {
	if f.more {
		return errors.Join(errors.Join(f.list...), Errorf("and more; mend these first"))
	}
	return errors.Join(f.list...)
}

// Quote shows a value from a file in a message: in quotes, on one line, and cut short if long.
func Quote[T string | []byte](text T) string {
	const longest = 60
	if len(text) <= longest {
		return strconv.Quote(string(text))
	}
	cut := longest
	for cut > 0 && !utf8.RuneStart(text[cut]) {
		cut--
	}
	return strconv.Quote(string(text[:cut])) + "…"
}

// QuoteAll shows the first few of some names in a message.
func QuoteAll(names []string) string {
	const most = 12
	var shown []string
	for _, name := range names[:min(most, len(names))] {
		shown = append(shown, Quote(name))
	}
	if len(names) > most {
		shown = append(shown, "…")
	}
	return strings.Join(shown, ", ")
}
