package bridge

import (
	"context"
	"log/slog"
	"slices"
	"sync"
)

// mostWarnings bounds what a night of mishaps can add to a result.
const mostWarnings = 100

// warnings is a log handler that keeps the text of each warning.
type warnings struct {
	mu    sync.Mutex
	texts []string
}

func (w *warnings) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }
func (w *warnings) WithAttrs([]slog.Attr) slog.Handler               { return w }
func (w *warnings) WithGroup(string) slog.Handler                    { return w }

func (w *warnings) Handle(_ context.Context, record slog.Record) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.texts) < mostWarnings && !slices.Contains(w.texts, record.Message) {
		w.texts = append(w.texts, record.Message)
	}
	return nil
}

// addTo appends the warnings that a list lacks.
func (w *warnings) addTo(list []string) []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, text := range w.texts {
		if !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}
