//go:build linux && soak

package faulttest

import (
	"flag"
	"math/rand/v2"
	"syscall"
	"testing"
	"time"

	"github.com/skein-solver/skein/internal/testing/board"
)

var (
	soakSeed  = flag.Uint64("soak.seed", 1, "decides who is killed, and when")
	soakKills = flag.Int("soak.kills", 100, "the number of kills to survive")
)

var long = &sample{
	spec:  board.Spec{Width: 100, Height: 100, Paths: 200, Hops: 16, Within: 0.2, Seed: 3},
	flags: []string{"--regions", "64"},
}

// soak is a broker, two workers and a run, each of which is started again when it is killed.
type soak struct {
	t       *testing.T
	random  *rand.Rand
	broker  *server
	workers [2]*process
	lives   []*run // the coordinators of the run so far
	kills   map[string]int
}

func (s *soak) run() *run { return s.lives[len(s.lives)-1] }

// strike kills one process, and reports whether there was one to kill.
func (s *soak) strike() bool {
	t, i := s.t, s.random.IntN(len(s.workers))
	victim := []string{"worker", "solver", "coordinator", "broker"}[s.random.IntN(4)]
	switch victim {
	case "worker":
		s.workers[i].kill()
		s.workers[i] = startWorker(t, s.broker.url)
	case "solver":
		if solvers := s.workers[i].children(); len(solvers) == 0 || syscall.Kill(solvers[0], syscall.SIGKILL) != nil {
			return false
		}
	case "coordinator":
		s.run().kill()
		s.lives = append(s.lives, s.run().resume(t, remote(s.broker.url)...))
	case "broker":
		s.broker.kill()
		s.broker = startServerAt(t, s.broker.address, tinyMessages(t)...)
	}
	s.kills[victim]++
	return true
}

// TestSoakRandomKills kills at random until one run ends, and then starts another.
func TestSoakRandomKills(t *testing.T) {
	long.undisturbed(t)
	s := &soak{t: t, random: rand.New(rand.NewPCG(*soakSeed, 0)), broker: startServer(t), kills: map[string]int{}}
	for i := range s.workers {
		s.workers[i] = startWorker(t, s.broker.url)
	}
	for kills := 0; kills < *soakKills && !t.Failed(); {
		s.lives = []*run{long.solve(t, remote(s.broker.url)...)}
		s.run().await(t, "job stored")
		for kills < *soakKills && !s.run().ended() {
			// Some kills come in the midst of recovering from the last. The rest wait for progress,
			// since a job that is the death of every worker that takes it is rightly given up.
			if stored := len(s.run().events("job stored")); kills%3 == 0 {
				eventually(t, "progress", func() bool {
					return s.run().ended() || len(s.run().events("job stored")) > stored
				})
			}
			time.Sleep(time.Duration(s.random.IntN(400)) * time.Millisecond)
			if len(s.run().events("run ended")) == 0 && !s.run().ended() && s.strike() {
				kills++
			}
		}
		s.run().expectSamePaths(t)
		expectNothingSolvedTwice(t, s.lives...)
		t.Logf("a run ended after %d coordinators; kills so far: %v", len(s.lives), s.kills)
	}
}
