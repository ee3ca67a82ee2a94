package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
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

// File is the content of a user's file, with gzip and bzip2 undone. Reading it fails with the context's
// error once that ends, and otherwise only with mistakes that name the file.
type File struct {
	*bufio.Reader
	Name string
	Size int64 // of the content; 0 if unknown

	ctx     context.Context
	file    *os.File // nil for an entry of an archive
	archive *Archive

	stored   *guard // counts the bytes that were read as they are stored
	onDisk   int64  // of the file and those that belong to it, as far as known
	expanded int64
}

// StandardInput is the path that stands for it.
const StandardInput = "-"

// NameOf returns what messages call the file at a path.
func NameOf(path string) string {
	if path == StandardInput {
		return "standard input"
	}
	return path
}

// Open opens a file, or standard input. Whether it is compressed is told from its first bytes.
func Open(ctx context.Context, path string) (*File, error) {
	f := &File{Name: NameOf(path), ctx: ctx, file: os.Stdin}
	if path != StandardInput {
		if err := f.open(); err != nil {
			return nil, err
		}
	}
	raw := &guard{ctx: ctx, name: f.Name, source: f.file}
	f.Reader, f.stored, f.onDisk = bufio.NewReaderSize(raw, SampleBytes), raw, f.Size
	start, err := f.Peek(len("BZh91AY&SY"))
	var unpacked io.Reader
	switch {
	case f.Size > MaxFileBytes:
		err = tooLarge(f.Name)
	case bytes.HasPrefix(start, []byte{0x1f, 0x8b}):
		if unpacked, err = gzip.NewReader(f.Reader); err != nil {
			err = damaged(ctx, f.Name, err)
		}
	case bytes.HasPrefix(start, []byte("BZh")) && bytes.HasSuffix(start, []byte("1AY&SY")):
		unpacked = bzip2.NewReader(f.Reader)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		f.Close()
		return nil, err
	}
	if unpacked != nil {
		f.Size = 0
		f.Reader = bufio.NewReaderSize(&guard{ctx: ctx, name: f.Name, source: unpacked, packed: &raw.read}, SampleBytes)
	}
	return f, nil
}

func (f *File) open() (err error) {
	if f.file, err = os.Open(f.Name); err != nil {
		return openFault(f.Name, err)
	}
	info, err := f.file.Stat()
	if err != nil {
		return nil //nolint:nilerr // it can be read without knowing its size
	}
	if err = refuseOutput(f.ctx, info); err == nil && info.IsDir() {
		err = Refusal(filepath.Clean(f.Name), nil, Place{File: f.Name}.Errorf("is a folder; name a file in it"))
	}
	if f.Size = info.Size(); err != nil {
		f.Close()
	}
	return err
}

// Context returns the context that ends the reading of the file.
func (f *File) Context() context.Context { return f.ctx }

// Close releases the file, which may be nil. As it was only read, that cannot lose anything.
func (f *File) Close() {
	if f != nil && f.file != nil && f.file != os.Stdin {
		_ = f.file.Close()
	}
}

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

func tooPacked(name string) error {
	return Place{File: name}.Errorf("unpacks to more than %d times its size, which is the limit; "+
		"if that is meant, unpack it first", maxGrowth)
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
		g.err = tooPacked(g.name)
	case err == nil || errors.Is(err, io.EOF):
		g.err = err
	case g.packed != nil:
		g.err = damaged(g.ctx, g.name, err)
	default:
		g.err = Place{File: g.name}.Errorf("cannot be read: %v", cause(err))
	}
	return n, g.err
}

// Extension returns a file's extension in lower case, looking past .gz and .bz2.
func Extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".bz2"))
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
