package broker

import (
	"bytes"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/wire"
	"github.com/skein-solver/skein/internal/words"
)

// A message is the byte envelopeMark, the sender's release, a zero byte and packed data. This much never
// changes, so any two releases can name each other. The first release sent packed data alone, and takes
// the mark for a version that it does not read.
const envelopeMark = 0xff

var errOtherRelease = errors.New("another release of skein")

func moduleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == "github.com/skein-solver/skein" && strings.HasPrefix(module.Version, "v") {
				return module.Version[1:]
			}
		}
	}
	return "unknown"
}

func (c *Conn) envelop(message any) ([]byte, error) {
	data, err := wire.Pack(message)
	return slices.Concat([]byte{envelopeMark}, []byte(c.config.Release), []byte{0}, data), err
}

func (c *Conn) open(data []byte, message any) error {
	const mostShown = 80
	rest, marked := bytes.CutPrefix(data, []byte{envelopeMark})
	release, packed, _ := bytes.Cut(rest, []byte{0})
	switch {
	case !marked:
		return fmt.Errorf("%w (an earlier one)", errOtherRelease)
	case string(release) != c.config.Release:
		return fmt.Errorf("%w (%s)", errOtherRelease, words.Plain(string(release[:min(len(release), mostShown)])))
	}
	return wire.Unpack(packed, wire.MessageLimit, message)
}

// shun says once that the sender of a message is of another release, and so is left out.
func (c *Conn) shun(subject string, cause error) {
	who := "a run"
	switch subject {
	case announcementSubject:
	case helloSubject:
		who = "a worker"
	default:
		return // another coordinator, which looks for abandoned queues
	}
	warning := fmt.Sprintf("ignoring %s of %v; this one is %s, and all machines of a run need the same",
		who, cause, c.config.Release)
	if _, told := c.shunned.LoadOrStore(warning, nil); told {
		return
	}
	c.log.Warn(warning)
	if subject == announcementSubject {
		_ = c.send(helloSubject, struct{}{}) // so that its coordinator can say why no worker comes
	}
}
