package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/wire"
)

const (
	problemMagic  = "skein problem\n"
	problemHeader = len(problemMagic) + 1 + 8 // the magic, the format and the length of Instance
)

// Problem is a packed instance with its places.
type Problem struct {
	Instance, Places []byte
}

// Digest tells one problem from another.
type Digest [sha256.Size]byte

func (p Problem) header() []byte {
	return binary.BigEndian.AppendUint64(append([]byte(problemMagic), Format), uint64(len(p.Instance)))
}

// Digest returns the hash that ends the problem's file.
func (p Problem) Digest() Digest {
	hash := sha256.New()
	for _, part := range [][]byte{p.header(), p.Instance, p.Places} {
		hash.Write(part)
	}
	return Digest(hash.Sum(nil))
}

// Unpack decodes and validates the problem.
func (p Problem) Unpack() (*instance.Instance, error) {
	in, err := wire.UnpackInstance(p.Instance)
	if err == nil {
		in.Places, err = wire.UnpackPlaces(p.Places, in.Graph)
	}
	return in, err
}

// WriteProblem stores a problem in a folder that the caller has to itself.
func WriteProblem(folder string, p Problem, durable bool) error {
	digest := p.Digest()
	return replace(filepath.Join(folder, problemFile), durable, func(draft string) error {
		return os.WriteFile(draft, slices.Concat(p.header(), p.Instance, p.Places, digest[:]), 0o644)
	})
}

// ReadProblem returns the problem in a folder.
func ReadProblem(folder string) (Problem, error) {
	path := filepath.Join(folder, problemFile)
	data, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Problem{}, Damaged(path, "the file is missing")
	case err != nil:
		return Problem{}, err
	case len(data) < problemHeader+sha256.Size || !bytes.HasPrefix(data, []byte(problemMagic)):
		return Problem{}, Damaged(path, "it has no header")
	}
	body, digest := data[:len(data)-sha256.Size], data[len(data)-sha256.Size:]
	if Digest(digest) != sha256.Sum256(body) {
		return Problem{}, Damaged(path, "its checksum is wrong")
	}
	if format := int(body[len(problemMagic)]); format != Format {
		return Problem{}, otherFormat(path, format, Format)
	}
	size, parts := binary.BigEndian.Uint64(body[problemHeader-8:]), body[problemHeader:]
	if size > uint64(len(parts)) {
		return Problem{}, Damaged(path, "its header is wrong")
	}
	return Problem{Instance: parts[:size], Places: parts[size:]}, nil
}
