package input

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/unicode/norm"
)

// SampleBytes is how much of a file is looked at to tell its format and layout.
const SampleBytes = 64 << 10

// File is the content of a user's file, with gzip undone. Reading it fails with the context's
// error once that ends, and otherwise only with mistakes that name the file.
type File struct {
	*bufio.Reader
	Name string
	Size int64 // of the content; 0 if unknown

	ctx  context.Context
	file *os.File
}

// Open opens a file. Whether it is gzipped is told from its first bytes.
func Open(ctx context.Context, path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, openFault(path, err)
	}
	f := &File{Name: path, ctx: ctx, file: file}
	if info, err := file.Stat(); err == nil {
		if err := refuseOutput(ctx, info); err != nil {
			f.Close()
			return nil, err
		}
		f.Size = info.Size()
	}
	raw := &guard{ctx: ctx, name: path, source: file}
	f.Reader = bufio.NewReaderSize(raw, SampleBytes)
	start, err := f.Peek(2)
	switch {
	case f.Size > MaxFileBytes:
		err = tooLarge(path)
	case bytes.Equal(start, []byte{0x1f, 0x8b}):
		var unzipped io.Reader
		if unzipped, err = gzip.NewReader(f.Reader); err != nil {
			err = damaged(ctx, path, err)
		}
		f.Size = 0
		f.Reader = bufio.NewReaderSize(&guard{ctx: ctx, name: path, source: unzipped, packed: &raw.read}, SampleBytes)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close releases the file. As it was only read, that cannot lose anything.
func (f *File) Close() { _ = f.file.Close() }

// Sample returns the first bytes that are yet to be read.
func Sample(r *bufio.Reader) []byte {
	sample, _ := r.Peek(SampleBytes) // a failure comes again when reading gets there
	return sample
}

// EstimateLines returns a little more than the likely number of lines, from samples
// spread over the file, so that arrays can be made once. It is 0 where it cannot tell.
func (f *File) EstimateLines() int {
	const samples, size = 32, 4096
	if f.Size < 4*samples*size {
		return 0
	}
	block, lines := make([]byte, size), int64(0)
	for i := range int64(samples) {
		n, _ := f.file.ReadAt(block, (2*i+1)*f.Size/(2*samples)) // it is only an estimate
		lines += int64(bytes.Count(block[:n], []byte("\n")))
	}
	return int(min(1.03*float64(lines*f.Size)/(samples*size), float64(f.Size/8), 50e6))
}

// Seekable returns the content for reading in any order, as an archive needs.
func (f *File) Seekable() (io.ReaderAt, int64, error) {
	if f.Size > 0 {
		return f.file, f.Size, nil
	}
	content, err := io.ReadAll(f)
	return bytes.NewReader(content), int64(len(content)), err
}

// Unpacked guards the reading of a compressed part of the file, whose packed size is given.
func (f *File) Unpacked(part io.Reader, packed int64) io.Reader {
	return &guard{ctx: f.ctx, name: f.Name, source: part, packed: &packed}
}

func openFault(path string, err error) error {
	if !errors.Is(err, fs.ErrNotExist) {
		return Place{File: path}.Errorf("cannot be opened: %v", cause(err))
	}
	speller := NewSpeller(filepath.Base(path))
	entries, _ := os.ReadDir(filepath.Dir(path)) // without them there is just no suggestion
	for _, entry := range entries {
		if entry.Name() != filepath.Base(path) {
			speller.Offer([]byte(entry.Name()))
		}
	}
	return Place{File: path}.Errorf("no such file; %s", speller.Advice("check its name and folder"))
}

func cause(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	return err
}

func tooLarge(name string) error {
	return Place{File: name}.Errorf("holds more than %d GiB, which is the limit", MaxFileBytes>>30)
}

func damaged(ctx context.Context, name string, err error) error {
	if errors.Is(err, Err) || errors.Is(err, ctx.Err()) {
		return err
	}
	return Place{File: name}.Errorf("its compressed data is damaged or cut short (%v); fetch or save it again", err)
}

// guard enforces the context and the limits on size. Its first failure stays.
type guard struct {
	ctx    context.Context
	name   string
	source io.Reader
	packed *int64 // the compressed bytes behind source, if it decompresses
	read   int64
	err    error
}

func (g *guard) Read(p []byte) (int, error) {
	if g.err == nil {
		g.err = g.ctx.Err()
	}
	if g.err != nil {
		return 0, g.err
	}
	n, err := g.source.Read(p)
	g.read += int64(n)
	switch {
	case g.read > MaxFileBytes:
		g.err = tooLarge(g.name)
	case g.packed != nil && g.read > freeGrowth && g.read/maxGrowth > *g.packed:
		g.err = Place{File: g.name}.Errorf("unpacks to more than %d times its size, which is the limit; if that is meant, unpack it first", maxGrowth)
	case err == nil || errors.Is(err, io.EOF):
		g.err = err
	case g.packed != nil:
		g.err = damaged(g.ctx, g.name, err)
	default:
		g.err = Place{File: g.name}.Errorf("cannot be read: %v", cause(err))
	}
	return n, g.err
}

// Extension returns a file's extension in lower case, looking past .gz.
func Extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

// Existing returns a path as it is, unless only its spelling on another system names a file:
// with slashes for backslashes, or with its accents in the other Unicode form.
func Existing(path string) string {
	slashed := strings.ReplaceAll(path, `\`, "/")
	for _, spelling := range []string{path, slashed, norm.NFC.String(slashed), norm.NFD.String(slashed)} {
		if _, err := os.Stat(spelling); err == nil {
			return spelling
		}
	}
	return path
}
