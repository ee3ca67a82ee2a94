// Package planner is the page of the HTTP service, on which a planner states a problem in a form and sees its answer.
// It is one file that talks only to the service's own routes.
package planner

import (
	"bytes"
	"embed"
	"net/http"
	"sync"

	"github.com/skein-solver/skein/internal/telling/report/viewer"
)

//go:embed page/*.html page/*.css page/*.js
var files embed.FS

// Handler serves the page, whatever the path. The page finds the API beside its own address.
func Handler() http.Handler {
	script := sync.OnceValue(func() viewer.Script { return viewer.NewScript(files) })
	page := sync.OnceValues(func() ([]byte, error) {
		var text bytes.Buffer
		content := map[string]any{"Title": "Route planner", "Script": script().Code}
		err := viewer.Templates(files, "page/*.html", "page/*.css").ExecuteTemplate(&text, "planner.html", content)
		return text.Bytes(), err
	})
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		text, err := page()
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("Cache-Control", "no-cache")
		w.Header().Set("Content-Security-Policy", "default-src 'none'; connect-src 'self'; style-src 'unsafe-inline'; "+
			"img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "+
			"script-src 'sha256-"+script().Digest+"'")
		_, _ = w.Write(text) // the client has gone
	})
}
