package wire

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
)

// leastDetached is the size from which a cursor is worth sending apart.
const leastDetached = 1 << 10

// Detach takes from a job what others of its round are likely to have too: the known answer, and a large cursor.
func Detach(j *job.Job) (paths []instance.Path, cursor []byte) {
	task := &j.Work.Task
	if len(task.Known.Paths) > 0 {
		paths, task.Known.Paths = task.Known.Paths, nil
	}
	if len(task.Cursor) >= leastDetached {
		cursor, task.Cursor = task.Cursor, nil
	}
	return paths, cursor
}

// Attach undoes Detach, given its two results packed. Either is empty if nothing was taken.
func Attach(j *job.Job, paths, cursor []byte) (err error) {
	if len(paths) > 0 {
		err = Unpack(paths, ResultLimit, &j.Work.Task.Known.Paths)
	}
	if len(cursor) > 0 && err == nil {
		err = Unpack(cursor, ResultLimit, &j.Work.Task.Cursor)
	}
	return err
}
