package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func readText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestManualsCommandsRunAsWritten(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	blocks := regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(
		readText(t, "../../docs/commands.md")+readText(t, "../../docs/studies.md"), -1)
	if len(blocks) == 0 {
		t.Fatal("the manual has no examples")
	}
	for _, block := range blocks {
		shell := exec.CommandContext(t.Context(), "sh", "-ec", block[1])
		shell.Dir = dir
		if output, err := shell.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", block[1], err, output)
		}
	}
}

func TestEveryCommandHasAnExampleAndEveryFlagIsInTheManual(t *testing.T) {
	var manual string
	for _, page := range []string{"commands.md", "network-formats.md", "operations.md", "service.md", "studies.md"} {
		manual += readText(t, "../../docs/"+page)
	}
	for _, cmd := range commands() {
		if cmd.Hidden {
			continue
		}
		if !strings.Contains(cmd.Example, "skein "+cmd.Name()) {
			t.Errorf("the help of %s has no example", cmd.Name())
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden && !regexp.MustCompile(`--`+flag.Name+`[^\w-]`).MatchString(manual) {
				t.Errorf("the manual lacks %s --%s", cmd.Name(), flag.Name)
			}
		})
	}
}
