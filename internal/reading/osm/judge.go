package osm

import (
	"encoding/binary"
	"slices"

	"github.com/skein-solver/skein/internal/reading/geometry"
)

// judge gives the verdicts on ways. Most have the same few tags that bear on one, so it remembers.
type judge struct {
	*extract
	bearing  map[tag]bool
	verdicts map[string]*verdict // by the numbers of the tags that bear
	key      []byte
	text     tags
	last     []tag
	verdict  *verdict // on last
}

// mostRemembered bounds the memory that names and other tags of one way take.
const mostRemembered = 1 << 16

func newJudge(e *extract) judge {
	return judge{extract: e, bearing: map[tag]bool{}, verdicts: map[string]*verdict{}}
}

// gather sets j.text to the tags of a way that bear on its verdict, and j.key to their numbers.
func (j *judge) gather(numbered []tag) {
	j.key, j.text = j.key[:0], j.text[:0]
	for _, t := range numbered {
		bears, known := j.bearing[t]
		if !known {
			bears = j.profile.bears(j.texts[t.key], j.texts[t.value])
		}
		if !known && len(j.bearing) < mostRemembered {
			j.bearing[t] = bears
		}
		if bears {
			j.key = binary.AppendUvarint(binary.AppendUvarint(j.key, uint64(t.key)), uint64(t.value))
			j.text = append(j.text, j.texts[t.key], j.texts[t.value])
		}
	}
}

// way returns the verdict on a way, which the caller must not change.
func (j *judge) way(w int) *verdict {
	_, numbered := j.parts(w)
	if j.verdict != nil && j.verdict.minutes == 0 && slices.Equal(numbered, j.last) {
		return j.verdict
	}
	j.gather(numbered)
	v := j.verdicts[string(j.key)]
	if v == nil {
		v = j.profile.judgeWay(j.text)
		v.admitted = j.ways[w].role == regular || j.profile.admits(v, j.text)
		if len(j.verdicts) < mostRemembered {
			j.verdicts[string(j.key)] = v
		}
	}
	if v.minutes > 0 {
		v = j.timed(*v, w)
	}
	j.last, j.verdict = numbered, v
	return v
}

// timed gives a ferry the speed at which its crossing takes its duration.
func (j *judge) timed(v verdict, w int) *verdict {
	refs, _ := j.parts(w)
	km := 0.0
	for run := range runs(refs) {
		for i, node := range run[1:] {
			km += geometry.GreatCircle(j.nodes.at(int(run[i])).at, j.nodes.at(int(node)).at)
		}
	}
	if speed := 60 * km / v.minutes; speed > 0 {
		v.speeds = [2]float64{speed, speed}
	}
	return &v
}

// role decides on a candidate.
func (j *judge) role(w int) role {
	if j.way(w).admitted {
		return appended
	}
	return leftOut
}
