package service

import (
	"context"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/service/runner"
)

// Network describes a loaded network, as skein inspect does.
type Network struct {
	Name    string    `json:"name"`
	Created time.Time `json:"created"`
	runner.Description
}

// Networks lists the loaded networks by name.
type Networks struct {
	Networks []Network `json:"networks"`
}

// NetworkName is the part of a path that names a network.
type NetworkName struct {
	Name string `path:"name" minLength:"1" maxLength:"200" example:"france"`
}

func (n *loadedNetwork) describe() Network { return Network{n.Name, n.Created, n.description} }

func (s *Service) listNetworks(context.Context, *struct{}) (*reply[Networks], error) {
	list := Networks{Networks: []Network{}}
	for _, loaded := range s.networks.all() {
		list.Networks = append(list.Networks, loaded.describe())
	}
	return &reply[Networks]{list}, nil
}

func (s *Service) getNetwork(_ context.Context, in *NetworkName) (*reply[Network], error) {
	loaded := s.networks.named(in.Name)
	if loaded == nil {
		return nil, s.networks.whyNone(in.Name)
	}
	return &reply[Network]{loaded.describe()}, nil
}

func (s *Service) deleteNetwork(_ context.Context, in *NetworkName) (*struct{}, error) {
	return nil, s.networks.drop(in.Name)
}

type upload struct {
	NetworkName
	Exchange
	Filename string `query:"filename" doc:"Names the body, so that its ending can tell the format" example:"roads.csv"`
}

type stored struct {
	Status int
	Body   Network
}

func (s *Service) putNetwork(ctx context.Context, in *upload) (_ *stored, err error) {
	if !isPlain(in.Name) {
		return nil, input.Place{}.Mistakef("name", in.Name,
			"the name %s holds control characters; use plain text", input.Quote(in.Name))
	}
	record := networkRecord{Format: recordFormat, Name: in.Name}
	if record.Settings, err = settingsOf(in.request.URL.RawQuery); err != nil {
		return nil, err
	}
	folder, err := newFolder(s.networks.folder)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			_ = removeFolder(folder) // the next start tries again
		}
	}()
	record.Upload = filepath.Base(folder)
	if err := in.receive(filepath.Join(folder, filesFolder), s.config.Limits.NetworkBytes, &record); err != nil {
		return nil, err
	}
	loaded, err := s.loadNetwork(ctx, folder, record)
	if err != nil {
		return nil, err
	}
	replaced, err := s.networks.put(loaded)
	if err != nil {
		return nil, err
	}
	if replaced {
		return &stored{http.StatusOK, loaded.describe()}, nil
	}
	return &stored{http.StatusCreated, loaded.describe()}, nil
}

// settingsOf turns a query into the keys under a problem's network. A key that is repeated
// makes a list, and one such as columns.from a map.
func settingsOf(rawQuery string) (map[string]any, error) {
	query, err := url.ParseQuery(rawQuery)
	if err != nil {
		return nil, input.Errorf("the query cannot be read: %v; escape its values, such as ; by %%3B", err)
	}
	delete(query, "filename")
	settings := map[string]any{}
	for key, values := range query {
		var value any = values
		if len(values) == 1 {
			value = values[0]
		}
		outer, inner, nested := strings.Cut(key, ".")
		if !nested {
			settings[key] = value
			continue
		}
		if query.Has(outer) {
			return nil, input.Place{}.Mistakef("network."+outer, "",
				"%s is given both whole and by its keys; keep one", input.Quote(outer))
		}
		entries, _ := settings[outer].(map[string]any)
		if entries == nil {
			entries = map[string]any{}
		}
		entries[inner], settings[outer] = value, entries
	}
	return settings, nil
}

// receive saves the files of the body in a folder, and notes their names.
func (u *upload) receive(folder string, limit int64, record *networkRecord) error {
	if err := os.Mkdir(folder, 0o750); err != nil {
		return err
	}
	body := u.body(limit, "--max-network")
	kind, parameters, _ := mime.ParseMediaType(u.request.Header.Get("Content-Type"))
	if kind != "multipart/form-data" { // any other body is the file itself
		record.Arcs = fileName(u.Filename, "arcs")
		return save(filepath.Join(folder, record.Arcs), body)
	}
	names := map[string]*string{"arcs": &record.Arcs, "nodes": &record.Nodes}
	for parts := multipart.NewReader(body, parameters["boundary"]); ; {
		part, err := parts.NextPart()
		switch ended := err == io.EOF; { // a wrapped one is a body cut short
		case ended && record.Arcs == "":
			return input.Errorf("the body has no part named arcs; send the network's file as that")
		case ended:
			_, err := io.Copy(io.Discard, body) // only after the body's end is a hang-up noticed
			return err
		case err != nil:
			return malformed(err)
		}
		role, name := part.FormName(), fileName(part.FileName(), part.FormName())
		if names[role] == nil || *names[role] != "" {
			return input.Errorf("the body has a further part named %s; send one named arcs, at most one named nodes, "+
				"and the settings in the query", input.Quote(role))
		}
		if strings.EqualFold(name, record.Arcs+record.Nodes) {
			name = role + "-" + name
		}
		*names[role] = name
		if err := save(filepath.Join(folder, name), partReader{part}); err != nil {
			return err
		}
	}
}

// partReader blames the sender for a part that cannot be read.
type partReader struct{ part io.Reader }

func (r partReader) Read(p []byte) (int, error) {
	n, err := r.part.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = malformed(err)
	}
	return n, err
}

func malformed(err error) error {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal
	}
	return input.Errorf("the body is not valid multipart/form-data: %v", err)
}

// fileName returns the last part of a sender's name for a file, if that is safe to use.
func fileName(given, otherwise string) string {
	const longest = 150
	name := path.Base(strings.ReplaceAll(given, `\`, "/"))
	if strings.Trim(name, "./") == "" || len(name) > longest || !isPlain(name) {
		return otherwise
	}
	return name
}

func isPlain(name string) bool {
	return utf8.ValidString(name) && !strings.ContainsFunc(name, unicode.IsControl)
}
