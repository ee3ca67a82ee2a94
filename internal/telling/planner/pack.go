package planner

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/skein-solver/skein/internal/reading/document"
	"github.com/skein-solver/skein/internal/reading/input"
)

const packedProblem = "problem.yaml"

// Pack writes a zip file from which skein solve gives the same answer as the service: a problem as it
// came over HTTP, and the files of the loaded network that it names. A comment gives the command, with the flags.
func Pack(w io.Writer, text []byte, flags []string, find func(ref string) (Source, error)) error {
	root, err := document.Read("", bufio.NewReader(bytes.NewReader(text)), false)
	if err != nil {
		return err
	}
	if root.Kind != document.Map {
		return input.Errorf("the body is %s, not a problem", root.Describe())
	}
	files := map[string]string{}
	if place := root.Get("network"); place != nil && place.Get("ref") != nil {
		source, err := find(place.Get("ref").Text)
		if err != nil {
			return err
		}
		if files, err = source.replace(place); err != nil {
			return err
		}
	}
	archive := zip.NewWriter(w)
	if err := addFile(archive, packedProblem, strings.NewReader(command(flags)+inYAML(root))); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := addStoredFile(archive, name, files[name]); err != nil {
			return err
		}
	}
	return archive.Close()
}

// replace makes a problem's network name the source's files, whose paths it returns by those names.
func (s Source) replace(place *document.Value) (files map[string]string, err error) {
	keys, files := map[string]any{}, map[string]string{}
	maps.Copy(keys, s.Settings)
	for key, path := range map[string]string{"arcs": s.Arcs, "nodes": s.Nodes} {
		name := filepath.Base(path)
		if strings.EqualFold(name, packedProblem) {
			name = key + "-" + name
		}
		if path != "" {
			keys[key], files[name] = name, path
		}
	}
	text, err := json.Marshal(keys)
	if err != nil {
		return nil, err
	}
	named, err := document.Read("", bufio.NewReader(bytes.NewReader(text)), true)
	place.Items = named.Items
	return files, err
}

func addStoredFile(archive *zip.Writer, name, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it is only read
	return addFile(archive, name, file)
}

func addFile(archive *zip.Writer, name string, content io.Reader) error {
	member, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
	if err == nil {
		_, err = io.Copy(member, content)
	}
	return err
}

var plainFlag = regexp.MustCompile(`^[\w=.-]+$`)

func command(flags []string) string {
	line := []string{"# skein solve", packedProblem}
	for _, flag := range flags {
		if !plainFlag.MatchString(flag) {
			flag = "'" + strings.ReplaceAll(strings.Join(strings.Fields(flag), " "), "'", `'\''`) + "'"
		}
		line = append(line, flag)
	}
	return strings.Join(line, " ") + "\n"
}

// inYAML gives a line to each key of a problem, and to each item of its lists.
func inYAML(root *document.Value) string {
	var text strings.Builder
	for _, entry := range root.Items {
		if entry.Kind != document.List || len(entry.Items) == 0 {
			fmt.Fprintf(&text, "%s: %s\n", quotedUnlessPlain(entry.Key), inFlow(&entry))
			continue
		}
		fmt.Fprintf(&text, "%s:\n", quotedUnlessPlain(entry.Key))
		for _, item := range entry.Items {
			fmt.Fprintf(&text, "  - %s\n", inFlow(&item))
		}
	}
	return text.String()
}

func inFlow(v *document.Value) string {
	items := make([]string, len(v.Items))
	for i, item := range v.Items {
		items[i] = inFlow(&item)
		if v.Kind == document.Map {
			items[i] = quotedUnlessPlain(item.Key) + ": " + items[i]
		}
	}
	switch {
	case v.Kind == document.Map:
		return "{" + strings.Join(items, ", ") + "}"
	case v.Kind == document.List:
		return "[" + strings.Join(items, ", ") + "]"
	case v.IsNull():
		return v.Text
	}
	return quotedUnlessPlain(v.Text)
}

// plainWord matches what needs no quotes, since skein reads every scalar as it is written.
var plainWord = regexp.MustCompile(`^-?[\pL\d_][\pL\d_.+-]*$`)

func quotedUnlessPlain(text string) string {
	if plainWord.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text) // YAML has all of Go's escapes
}
