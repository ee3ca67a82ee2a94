package display

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
)

// Logger returns a logger that says warnings and errors on the console, and if verbose the rest too.
func (c *Console) Logger(verbose bool) *slog.Logger {
	if verbose {
		return slog.New(handler{console: c, level: slog.LevelInfo})
	}
	return slog.New(handler{console: c, level: slog.LevelWarn})
}

// handler writes a record as a sentence, with its attributes in brackets.
type handler struct {
	console *Console
	level   slog.Level
	attrs   []slog.Attr
}

func (h handler) Enabled(_ context.Context, level slog.Level) bool { return level >= h.level }

func (h handler) WithGroup(string) slog.Handler { return h }

func (h handler) WithAttrs(attrs []slog.Attr) slog.Handler {
	h.attrs = slices.Concat(h.attrs, attrs)
	return h
}

func (h handler) Handle(_ context.Context, record slog.Record) error {
	var details []string
	record = record.Clone()
	record.AddAttrs(h.attrs...)
	for attr := range record.Attrs {
		details = append(details, fmt.Sprintf("%s: %s", attr.Key, attr.Value.Resolve()))
	}
	text := record.Message
	if record.Level >= slog.LevelWarn {
		text = "warning: " + text
	}
	if len(details) > 0 {
		text += " (" + strings.Join(details, ", ") + ")"
	}
	h.console.Say("%s", text)
	return nil
}
