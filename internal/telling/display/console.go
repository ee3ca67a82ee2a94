// Package display shows a run to a person: its progress and warnings while it lasts, and a
// summary at its end. Users' text never reaches a terminal as control characters.
package display

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/skein-solver/skein/internal/words"
)

const (
	// A run that is over before these shows no progress at all.
	liveDelay = 300 * time.Millisecond
	logDelay  = 2 * time.Second

	liveInterval   = 100 * time.Millisecond
	longestSilence = time.Minute

	eraseLine = "\r\x1b[K"
)

// Console is standard error during a run. On a terminal it redraws one line of progress; in a
// log it adds a line at growing intervals. It is safe for concurrent use.
type Console struct {
	out     io.Writer
	width   func() int // nil unless out is a terminal
	started time.Time

	mu      sync.Mutex
	quiet   bool
	state   []string // the parts of the line, most important first
	drawn   bool
	due     time.Duration // when the log gets its next line
	stop    func() bool
	stopped bool
}

// NewConsole starts to show progress, unless quiet. The caller must Close it.
func NewConsole(out io.Writer, quiet bool) *Console {
	c := &Console{out: out, width: widthOf(out), started: time.Now(), quiet: quiet, due: logDelay}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stop = time.AfterFunc(liveDelay, c.tick).Stop
	return c
}

func (c *Console) tick() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.stopped && !c.quiet {
		c.refresh(time.Since(c.started))
		c.stop = time.AfterFunc(liveInterval, c.tick).Stop
	}
}

func (c *Console) refresh(elapsed time.Duration) {
	if len(c.state) == 0 {
		return
	}
	parts := append([]string{Clock(elapsed.Seconds())}, c.state...)
	switch {
	case c.width != nil:
		fmt.Fprint(c.out, eraseLine, fit(parts, c.width()-1))
		c.drawn = true
	case elapsed >= c.due:
		fmt.Fprintln(c.out, "skein:", fit(parts, noLimit))
		c.due = elapsed + min(elapsed, longestSilence)
	}
}

// Show sets what the run is doing. On a narrow terminal the last parts are left out.
func (c *Console) Show(parts ...string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.state = parts
}

// Say prints a message above the progress, also when quiet.
func (c *Console) Say(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	fmt.Fprintln(c.out, "skein:", words.Lines(fmt.Sprintf(format, args...)))
}

// Close ends the progress and clears its line. Say still works.
func (c *Console) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stopped = true
	c.stop()
	c.erase()
}

func (c *Console) erase() {
	if c.drawn {
		fmt.Fprint(c.out, eraseLine)
		c.drawn = false
	}
}

// widthOf returns nil for anything but a terminal that can move its cursor.
func widthOf(out io.Writer) func() int {
	file, ok := out.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	return func() int {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
			return width
		}
		return 80
	}
}
