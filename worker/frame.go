package worker

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/skein-solver/skein/internal/wire"
)

// frame is one message between a worker and its child: a kind, a length of four bytes, and data.
type frame struct {
	kind byte
	data []byte
}

// The child ends each job with one solvedFrame or failedFrame, cancelled or not.
const (
	wholeFrame    byte = iota + 1 // the instance of the wholeJobFrames that follow; empty to free it
	pathsFrame                    // the known answer of the next job
	cursorFrame                   // the cursor of the next job
	jobFrame                      // starts a job that brings its own instance
	wholeJobFrame                 // starts a job on the whole instance
	cancelFrame                   // ends the job, if it is still going
	improvedFrame
	solvedFrame // holds the result, and then its wire.Cost
	failedFrame // holds the cause as text
)

const frameHeader = 5

func (f frame) write(w io.Writer) error {
	const mostCopied = 64 << 10
	header := binary.BigEndian.AppendUint32([]byte{f.kind}, uint32(len(f.data)))
	if len(f.data) <= mostCopied {
		_, err := w.Write(append(header, f.data...))
		return err
	}
	_, err := w.Write(header)
	if err == nil {
		_, err = w.Write(f.data)
	}
	return err
}

func readFrame(r io.Reader, limit uint32) (frame, error) {
	var header [frameHeader]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return frame{}, err
	}
	kind, size := header[0], binary.BigEndian.Uint32(header[1:])
	if kind < wholeFrame || kind > failedFrame || size > limit {
		return frame{}, fmt.Errorf("%w: a frame that starts with %q", wire.ErrMalformed, header)
	}
	f := frame{kind, make([]byte, size)}
	_, err := io.ReadFull(r, f.data)
	return f, err
}
