package input

import (
	"archive/zip"
	"bufio"
	"bytes"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// Archive is a zip file: a workbook, a KMZ, or the parts of a shapefile.
type Archive struct {
	file   *File
	size   int64
	reader *zip.Reader
	byName map[string]*zip.File // in lower case
}

// IsArchive reports whether a file starts as a zip file does.
func (f *File) IsArchive() bool {
	return bytes.HasPrefix(Sample(f.Reader), []byte("PK\x03\x04")) || f.archive != nil
}

// Archive opens the file as a zip file. Each call returns the same one.
func (f *File) Archive() (*Archive, error) {
	if f.archive != nil {
		return f.archive, nil
	}
	content, size, err := f.Seekable()
	if err != nil {
		return nil, err
	}
	a := &Archive{file: f, size: size, byName: map[string]*zip.File{}}
	if a.reader, err = zip.NewReader(content, size); err != nil {
		return nil, Place{File: f.Name}.Errorf("is a zip archive that is damaged or cut short (%v); save it again", err)
	}
	for _, entry := range a.reader.File {
		if name := strings.ToLower(entry.Name); a.byName[name] == nil {
			a.byName[name] = entry
		}
	}
	f.archive = a
	return a, nil
}

// Has reports whether the archive has an entry, in any letter case.
func (a *Archive) Has(name string) bool { return a.byName[strings.ToLower(name)] != nil }

// Names returns the entries that have an extension, or all for "", but not those that macOS adds.
func (a *Archive) Names(extension string) (names []string) {
	for _, entry := range a.reader.File {
		if strings.HasSuffix(strings.ToLower(entry.Name), extension) && !strings.HasPrefix(path.Base(entry.Name), "._") {
			names = append(names, entry.Name)
		}
	}
	return names
}

// Open starts reading an entry, or returns nil if there is none. Messages name the archive.
func (a *Archive) Open(name string) (*File, error) {
	entry := a.byName[strings.ToLower(name)]
	if entry == nil {
		return nil, nil
	}
	content, err := entry.Open() // closing it would only return a buffer to a pool
	if err != nil {
		return nil, Place{File: a.file.Name}.Errorf("is a zip archive that is damaged (%v); save it again", err)
	}
	unpacked := a.file.Unpacked(content, int64(min(entry.CompressedSize64, uint64(a.size))))
	return &File{Reader: bufio.NewReaderSize(unpacked, SampleBytes), Name: a.file.Name, ctx: a.file.ctx}, nil
}

// Beside opens the file that has this one's name but for its extension, or returns nil if there is none.
// It also looks where a symbolic link leads.
func (f *File) Beside(extension string) (*File, error) {
	for _, path := range [...]string{f.Name, f.realPath()} {
		stem := strings.TrimSuffix(path, filepath.Ext(path))
		for _, name := range []string{stem + extension, stem + strings.ToUpper(extension)} {
			if info, err := os.Stat(name); err == nil && f.file != os.Stdin {
				f.Include(info.Size())
				return Open(f.ctx, name)
			}
		}
	}
	return nil, nil
}

// realPath returns the file's path without symbolic links, or as it is if they lead to no name.
func (f *File) realPath() string {
	if path, err := filepath.EvalSymlinks(f.Name); err == nil {
		return path
	}
	return f.Name
}

// OnDisk lends work the path of a file that holds the content: the file itself, or else a copy.
func (f *File) OnDisk(work func(path string) error) error {
	if f.Size > 0 {
		return work(f.realPath())
	}
	copied, err := os.CreateTemp("", "skein-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(copied.Name()) }() // the system clears what is left there
	_, err = io.Copy(copied, f.Reader)
	if failure := copied.Close(); err == nil {
		err = failure
	}
	if err != nil {
		return err
	}
	return work(copied.Name())
}

// CheckGrowth holds a format that unpacks its own data to the limits on size.
func (f *File) CheckGrowth(unpacked, packed int64) error {
	switch {
	case unpacked > MaxFileBytes:
		return tooLarge(f.Name)
	case unpacked > freeGrowth && unpacked/maxGrowth > packed:
		return tooPacked(f.Name)
	}
	return nil
}

// Expand counts text that the file refers to and need not hold each time, such as a shared string or a default.
// What that adds up to is held to the same limits as compressed data.
func (f *File) Expand(size int) error {
	f.expanded += int64(size)
	if f.expanded <= freeGrowth || f.expanded <= MaxFileBytes && f.expanded/maxGrowth <= max(f.onDisk, f.stored.read) {
		return nil
	}
	return Place{File: f.Name}.Errorf("repeats its texts until they take more than %d times its size, or %d GiB, "+
		"which are the limits; shorten or remove the long ones, or save it as CSV", maxGrowth, MaxFileBytes>>30)
}

// Include counts the size of another file as this one's own, since reading takes both.
func (f *File) Include(size int64) { f.onDisk += size }
