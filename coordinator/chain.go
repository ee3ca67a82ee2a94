package coordinator

import "time"

// chain measures the longest chain of a run's work, which no number of workers shortens. A round takes its
// longest path of jobs, or the time that the loop spends on their results if that is more.
type chain struct {
	earlier       time.Duration         // all before this round
	ends          map[int]time.Duration // by job, from the round's start
	longest, loop time.Duration
}

func (c *chain) length() time.Duration { return c.earlier + max(c.longest, c.loop) }

// addJob counts a job, with the time that it took beside the loop and on it.
func (c *chain) addJob(index int, after []int, beside, loop time.Duration) {
	if c.ends == nil {
		c.ends = map[int]time.Duration{}
	}
	var start time.Duration
	for _, before := range after {
		start = max(start, c.ends[before])
	}
	c.ends[index] = start + beside + loop
	c.longest, c.loop = max(c.longest, c.ends[index]), c.loop+loop
}

// barrier counts work that waits for all before it, and for which all after it waits.
func (c *chain) barrier(took time.Duration) { *c = chain{earlier: c.length() + took} }
