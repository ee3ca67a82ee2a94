package deploy

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// supervised returns the wrapper around a skein that is the given shell script.
func supervised(t *testing.T, script string) *exec.Cmd {
	t.Helper()
	folder := t.TempDir()
	must(t, os.Symlink("/bin/sh", filepath.Join(folder, "skein")))
	cmd := exec.Command("./skein-supervised", "-c", script)
	cmd.Env = append(os.Environ(), "PATH="+folder+":"+os.Getenv("PATH"))
	return cmd
}

func TestOnlyWhatARestartMayMendIsAFailure(t *testing.T) {
	for script, want := range map[string]int{
		"exit 0": 0, "exit 1": 1, "exit 2": 0, "exit 3": 0, "exit 4": 0, "kill -KILL $$": 137,
	} {
		cmd := supervised(t, script)
		if err := cmd.Run(); cmd.ProcessState.ExitCode() != want {
			t.Errorf("%s: %v, want status %d", script, err, want)
		}
	}
}

func TestStopReachesSkeinAndWaitsForIt(t *testing.T) {
	cmd := supervised(t, `trap 'sleep 0.1; exit 42' TERM; sleep 0.1; echo ready; while :; do sleep 0.05; done`)
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	_, err = bufio.NewReader(output).ReadString('\n')
	must(t, err)
	must(t, cmd.Process.Signal(syscall.SIGTERM))
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 42 {
		t.Errorf("got %v, and not the status with which skein ended", err)
	}
}
