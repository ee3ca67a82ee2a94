package report

import (
	"bufio"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"strings"
	"sync"

	"github.com/skein-solver/skein/internal/telling/words"
)

//go:embed page/*.html page/*.css page/*.js
var pageFiles embed.FS

var templates = sync.OnceValue(func() *template.Template {
	functions := template.FuncMap{"plain": words.Plain, "list": words.List, "count": words.Count}
	return template.Must(template.New("").Funcs(functions).ParseFS(pageFiles, "page/*.html", "page/*.css"))
})

// script joins the page's scripts, which share one scope. None acts before main is called.
func script() (string, error) {
	text := []byte("\"use strict\";\n")
	entries, err := pageFiles.ReadDir("page")
	for _, entry := range entries {
		if extension(entry.Name()) == ".js" {
			content, err := pageFiles.ReadFile("page/" + entry.Name())
			if err != nil {
				return "", err
			}
			text = append(text, content...)
		}
	}
	// A browser drops carriage returns, which a checkout may have added, before it tests the digest.
	return strings.ReplaceAll(string(text), "\r", "") + "main();\n", err
}

func writeHTML(w *bufio.Writer, s *scene) error {
	code, err := script()
	if err != nil {
		return err
	}
	packed, err := newPayload(s).packWithin(payloadBudget)
	if err != nil {
		return err
	}
	digest := sha256.Sum256([]byte(code))
	return templates().ExecuteTemplate(w, "result.html", map[string]any{
		"Title":    s.title,
		"Subtitle": s.subtitle(),
		"Verdict":  verdicts[s.result.Status],
		"Result":   s.result,
		"Figures":  s.figures(),
		"Unrouted": s.unrouted(),
		// Base64 holds nothing that HTML would read as markup.
		"Payload": template.HTML(base64.StdEncoding.EncodeToString(packed)),
		"Script":  template.JS(code),
		"Digest":  base64.StdEncoding.EncodeToString(digest[:]),
	})
}
