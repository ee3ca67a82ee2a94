package checkpoint

import (
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"
)

// LockStudy takes the folder of a sweep or another study. It outwaits a look by StudyLive.
func LockStudy(state string) (unlock func(), err error) {
	for range 20 {
		unlock, err = flockFolder(state, syscall.LOCK_EX)
		if err == nil {
			return unlock, nil
		} else if !errors.Is(err, syscall.EWOULDBLOCK) {
			return nil, fmt.Errorf("cannot lock %s: %w", state, err)
		}
		time.Sleep(10 * time.Millisecond)
	}
	return nil, fmt.Errorf("a sweep is running in %s, or another study; see `skein status`", state)
}

// StudyLive reports whether a study has its folder now.
func StudyLive(state string) bool {
	unlock, err := flockFolder(state, syscall.LOCK_SH)
	if err == nil {
		unlock()
	}
	return err != nil
}

func flockFolder(state string, how int) (unlock func(), err error) {
	folder, err := os.Open(state)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(folder.Fd()), how|syscall.LOCK_NB); err != nil {
		return nil, errors.Join(err, folder.Close())
	}
	return func() { _ = folder.Close() }, nil
}
