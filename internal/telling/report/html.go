package report

import (
	"bufio"
	"bytes"
	"cmp"
	"embed"
	"encoding/base64"
	"errors"
	"html/template"
	"io"
	"sync"

	"github.com/klauspost/compress/gzip"

	"github.com/skein-solver/skein/internal/telling/report/viewer"
	"github.com/skein-solver/skein/internal/words"
	"github.com/skein-solver/skein/problem"
)

//go:embed page/*.html page/*.js
var pageFiles embed.FS

var (
	templates = sync.OnceValue(func() *template.Template { return viewer.Templates(pageFiles, "page/*.html") })
	script    = sync.OnceValue(func() viewer.Script { return viewer.NewScript(pageFiles) })
)

// story is what a page says of a result in words.
type story struct {
	Status   problem.Status `json:"status"`
	Verdict  string         `json:"verdict"`
	Reason   string         `json:"reason"`
	Nearest  string         `json:"nearest"`
	Figures  []figure       `json:"figures"`
	Findings []finding      `json:"findings"`
	Rules    []string       `json:"rules"`
}

func (s *scene) story() *story {
	r := s.result
	told := &story{r.Status, verdicts[r.Status], r.Reason, "", s.figures(), s.findings(), abridged(s.rules())}
	if r.Nearest != nil {
		told.Nearest = r.Nearest.Change
	}
	for i := range told.Findings {
		f := &told.Findings[i]
		f.Title, f.Lines = f.Title+" ("+words.Int(len(f.Lines))+")", abridged(f.Lines)
	}
	return told
}

func abridged(lines []string) []string {
	const most = 500
	if len(lines) <= most {
		return lines
	}
	return append(lines[:most:most], "… and "+words.Int(len(lines)-most)+" more, which an .xlsx report lists")
}

// download is a file that a page carries, gzipped.
type download struct {
	Label, Extension string
	Packed           template.HTML
}

// downloads returns the result file and the other reports that the network allows. A large answer gets
// only the result file, and a huge one nothing. It also returns their size.
func (s *scene) downloads() (files []download, size int, err error) {
	const mostSteps, mostBytes = 50_000, 5_000_000
	steps := len(s.blocked.Arcs) + len(s.in.Requests)
	for _, path := range s.paths {
		steps += len(path.Arcs)
	}
	offered := []download{{Label: "Result", Extension: ".json"}}
	if steps <= mostSteps {
		offered = append(offered, []download{
			{Label: "Excel", Extension: ".xlsx"}, {Label: "CSV", Extension: ".csv"},
			{Label: "GeoJSON", Extension: ".geojson"},
			{Label: "GeoPackage", Extension: ".gpkg"}, {Label: "KML", Extension: ".kml"},
		}...)
	}
	for _, file := range offered {
		packed, err := gzipped(func(w io.Writer) error {
			if file.Extension == ".json" {
				return cmp.Or(s.plan, s.result).Write(w)
			}
			return s.render(w, file.Extension)
		})
		switch {
		case errors.Is(err, problem.ErrInput): // the network lacks the positions for this one
		case err != nil:
			return nil, 0, err
		case size+len(packed) <= mostBytes:
			file.Packed = inBase64(packed)
			files, size = append(files, file), size+len(packed)
		}
	}
	return files, size, nil
}

func gzipped(write func(io.Writer) error) ([]byte, error) {
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	if err := write(zipper); err != nil {
		return nil, err
	}
	err := zipper.Close()
	return packed.Bytes(), err
}

// inBase64 returns text that holds nothing that HTML would read as markup.
func inBase64(data []byte) template.HTML {
	return template.HTML(base64.StdEncoding.EncodeToString(data))
}

func writeHTML(w *bufio.Writer, s *scene) error {
	downloads, size, err := s.downloads()
	if err != nil {
		return err
	}
	packed, err := newPayload(s).packWithin(payloadBudget - size)
	if err != nil {
		return err
	}
	told := s.story()
	return templates().ExecuteTemplate(w, "result.html", map[string]any{
		"Title":     s.title,
		"Subtitle":  s.subtitle(),
		"Story":     told,
		"Figures":   told.Figures,
		"Result":    s.result,
		"Downloads": downloads,
		"Payload":   inBase64(packed),
		"Script":    script(),
	})
}
