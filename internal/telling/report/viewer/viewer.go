// Package viewer holds what skein's pages share: their style, and the script that draws a network and its paths.
package viewer

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io/fs"
	"strings"

	"github.com/skein-solver/skein/internal/words"
)

//go:embed *.html *.css *.js
var shared embed.FS

// Templates returns the shared templates with a page's own. It panics if they are malformed.
func Templates(page fs.FS, patterns ...string) *template.Template {
	functions := template.FuncMap{"plain": words.Plain, "list": words.List, "count": words.Count}
	common := template.Must(template.New("").Funcs(functions).ParseFS(shared, "*.html", "*.css"))
	return template.Must(common.ParseFS(page, patterns...))
}

// Script is all the code of a page, with the digest by which its Content-Security-Policy allows it.
type Script struct {
	Code   template.JS
	Digest string
}

// NewScript joins the shared scripts and those in the folder page of some embedded files. They have one
// scope, and none acts before the page's main is called.
func NewScript(page embed.FS) Script {
	text := "\"use strict\";\n" + joined(shared, "*.js") + joined(page, "page/*.js") + "main();\n"
	// A browser drops carriage returns, which a checkout may have added, before it tests the digest.
	text = strings.ReplaceAll(text, "\r", "")
	digest := sha256.Sum256([]byte(text))
	return Script{template.JS(text), base64.StdEncoding.EncodeToString(digest[:])}
}

func joined(files embed.FS, pattern string) string {
	var text []byte
	names, _ := fs.Glob(files, pattern) // embedded files can always be listed and read
	for _, name := range names {
		content, _ := files.ReadFile(name)
		text = append(text, content...)
	}
	return string(text)
}
