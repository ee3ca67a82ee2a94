//go:build linux

package faulttest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// patience is for a machine that is very busy; no test waits this long when all is well.
const patience = 3 * time.Minute

// process is a running program whose output can be watched. It ends with its test.
type process struct {
	cmd    *exec.Cmd
	exited chan struct{}

	mu     sync.Mutex
	text   []byte
	parsed int
	logged []event
}

// event is a line of a JSON log.
type event map[string]any

type field struct{ key, value string }

func (e event) get(key string) string { return fmt.Sprint(e[key]) }

func (e event) job() [3]string { return [3]string{e.get("run"), e.get("round"), e.get("job")} }

func start(t *testing.T, command ...string) *process {
	t.Helper()
	p := &process{cmd: exec.Command(command[0], command[1:]...), exited: make(chan struct{})}
	p.cmd.Env = append(os.Environ(), "SKEIN_TOKEN="+token)
	p.cmd.Stdout, p.cmd.Stderr = p, p
	must(t, p.cmd.Start())
	go func() {
		_ = p.cmd.Wait() // the state has the exit status
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.kill()
		if text := p.String(); t.Failed() {
			t.Logf("%s\n%s", strings.Join(command, " "), text[max(0, len(text)-4000):])
		}
	})
	return p
}

func (p *process) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.text = append(p.text, data...)
	for {
		line, _, whole := bytes.Cut(p.text[p.parsed:], []byte("\n"))
		if !whole {
			return len(data), nil
		}
		p.parsed += len(line) + 1
		if e := (event{}); json.Unmarshal(line, &e) == nil {
			p.logged = append(p.logged, e)
		}
	}
}

func (p *process) String() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return string(p.text)
}

// events returns those so far whose message holds the given words, and that have the fields.
func (p *process) events(words string, fields ...field) []event {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(p.logged), func(e event) bool {
		return !strings.Contains(e.get("msg"), words) || slices.ContainsFunc(fields, func(f field) bool {
			return e.get(f.key) != f.value
		})
	})
}

func (p *process) await(t *testing.T, words string, fields ...field) event {
	t.Helper()
	p.until(t, fmt.Sprintf("the event %q %v", words, fields), func() bool {
		return len(p.events(words, fields...)) > 0
	})
	return p.events(words, fields...)[0]
}

// until waits for something that must come about before the process ends.
func (p *process) until(t *testing.T, what string, holds func() bool) {
	t.Helper()
	eventually(t, what, func() bool { return p.ended() || holds() })
	if p.ended() && !holds() {
		t.Fatal("the process ended before", what)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
	}
}

func (p *process) ended() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) expectExit(t *testing.T, status int, words ...string) {
	t.Helper()
	eventually(t, "the end of "+p.cmd.String(), p.ended)
	if got := p.cmd.ProcessState.ExitCode(); got != status {
		t.Fatalf("exit status %d, want %d", got, status)
	}
	for _, want := range words {
		if !strings.Contains(p.String(), want) {
			t.Errorf("the output lacks %q", want)
		}
	}
}

func (p *process) signal(t *testing.T, signal syscall.Signal) {
	t.Helper()
	must(t, p.cmd.Process.Signal(signal))
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended already
	<-p.exited
}

func (p *process) children() (pids []int) {
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", p.cmd.Process.Pid))
	for _, list := range lists {
		content, _ := os.ReadFile(list) // a thread may end meanwhile
		for word := range strings.FieldsSeq(string(content)) {
			if pid, err := strconv.Atoi(word); err == nil {
				pids = append(pids, pid)
			}
		}
	}
	return pids
}

// running reports whether a process exists, and is more than a zombie.
func running(pid int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	return err == nil && !bytes.Contains(stat, []byte(") Z "))
}
