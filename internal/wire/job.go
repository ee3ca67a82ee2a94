package wire

import (
	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/running/job"
)

type packedJob struct {
	Instance []byte // nil for the run's whole instance, which travels apart
	Work     job.Work
}

// PackJob encodes a job, leaving its instance out if that is the whole one.
func PackJob(j job.Job, whole *instance.Instance) (data []byte, err error) {
	packed := packedJob{Work: j.Work}
	if j.Instance != whole {
		if packed.Instance, err = PackInstance(j.Instance); err != nil {
			return nil, err
		}
	}
	return Pack(packed)
}

// UnpackJob decodes a job and validates its instance. Whole is nil unless the job is on it.
func UnpackJob(data []byte, whole *instance.Instance) (job.Job, error) {
	var packed packedJob
	err := Unpack(data, InstanceLimit, &packed)
	j := job.Job{Instance: whole, Work: packed.Work}
	if err == nil && whole == nil {
		j.Instance, err = UnpackInstance(packed.Instance)
	}
	return j, err
}
