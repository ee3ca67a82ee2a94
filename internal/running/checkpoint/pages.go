package checkpoint

import (
	"encoding/binary"
	"io"
)

// The parts of bbolt's page layout that a walk down its branches needs.
const (
	pageHeader    = 16
	flagsOffset   = 8
	countOffset   = 10
	branchFlag    = 1
	branchElement = 16 // it ends with the number of a child page
)

// treeCheck refuses pages that lead back to one another. In such a loop bbolt, its own Check
// included, recurses until the stack overflows, from which a Go program cannot recover.
type treeCheck struct {
	file     io.ReaderAt
	pageSize int
	seen     map[uint64]bool
}

func (c *treeCheck) walk(page uint64) error {
	if c.seen[page] {
		return errPages
	}
	c.seen[page] = true
	at, header := int64(page)*int64(c.pageSize), make([]byte, pageHeader)
	if _, err := c.file.ReadAt(header, at); err != nil {
		return errPages
	}
	if binary.NativeEndian.Uint16(header[flagsOffset:])&branchFlag == 0 {
		return nil
	}
	// bbolt reads the first element even of a branch that claims to have none.
	elements := make([]byte, branchElement*max(int(binary.NativeEndian.Uint16(header[countOffset:])), 1))
	if _, err := c.file.ReadAt(elements, at+pageHeader); err != nil {
		return errPages
	}
	for end := branchElement; end <= len(elements); end += branchElement {
		if err := c.walk(binary.NativeEndian.Uint64(elements[end-8:])); err != nil {
			return err
		}
	}
	return nil
}
