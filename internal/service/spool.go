package service

import (
	"bytes"
	"io"
	"os"
	"strconv"

	"github.com/danielgtaylor/huma/v2"
)

// spool holds a body or an answer: in memory while it is small or the disk is full, and else in a file
// without a name. Writing to it never fails. It must be closed.
type spool struct {
	folder string
	file   *os.File
	filed  int64  // the bytes in the file, which come first
	rest   []byte // the others
	stuck  bool   // the disk has refused more
}

func (s *Service) newSpool() *spool { return &spool{folder: s.folder.Path} }

// spoolOfFile returns a spool with the content of a file, which it does not change.
func spoolOfFile(path string) (*spool, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	s := &spool{file: file, stuck: true}
	s.filed, err = file.Seek(0, io.SeekEnd)
	return s, err
}

func (s *spool) Write(data []byte) (int, error) {
	const mostInMemory = 256 << 10
	s.rest = append(s.rest, data...)
	if len(s.rest) > mostInMemory && !s.stuck {
		s.stuck = s.spill() != nil
	}
	return len(data), nil
}

func (s *spool) spill() (err error) {
	if s.file == nil {
		s.file, err = os.CreateTemp(s.folder, ".spool-")
		if err != nil {
			return err
		}
		_ = os.Remove(s.file.Name()) // it is only litter
	}
	if _, err := s.file.WriteAt(s.rest, s.filed); err != nil {
		return err
	}
	s.filed, s.rest = s.filed+int64(len(s.rest)), s.rest[:0]
	return nil
}

func (s *spool) size() int64 { return s.filed + int64(len(s.rest)) }

// reader returns the content from its start, for any number of readers.
func (s *spool) reader() io.Reader {
	if s.filed == 0 {
		return bytes.NewReader(s.rest)
	}
	return io.MultiReader(io.NewSectionReader(s.file, 0, s.filed), bytes.NewReader(s.rest))
}

func (s *spool) close() {
	if s != nil && s.file != nil {
		_ = s.file.Close() // nothing in it is to last
	}
}

// content is an answer that another package has written.
type content struct{ Body func(huma.Context) }

// as returns an answer that sends the spool, and closes it.
func (s *spool) as(mediaType string) *content {
	return &content{func(ctx huma.Context) {
		defer s.close()
		ctx.SetHeader("Content-Type", mediaType)
		ctx.SetHeader("Content-Length", strconv.FormatInt(s.size(), 10))
		_, _ = io.Copy(ctx.BodyWriter(), s.reader()) // the client has left
	}}
}
