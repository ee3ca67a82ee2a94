//go:build full

package service_test

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/service"
)

// The service is given requests made from its own description, and then problems made from the problem's schema.
func TestFullSchemathesisFindsNoFault(t *testing.T) {
	c := start(t, service.Config{Token: "token"})
	c.loadFrance()
	run := c.begin("", france)
	c.awaitState(run, "finished")
	folder := t.TempDir()
	write := func(name, content string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	check := func(arguments ...string) {
		cmd := exec.CommandContext(t.Context(), "schemathesis", append([]string{
			"run", "--url", c.url, "--header", "Authorization: Bearer token", "--seed", "1", "--no-color", "--checks",
			"not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance",
		}, arguments...)...)
		cmd.Dir = folder
		output, err := cmd.CombinedOutput()
		if t.Logf("%s", output); err != nil {
			t.Error(err)
		}
	}
	description := c.want(200, "GET /openapi.json", "")
	write("own.json", description.body)
	write("schemathesis.toml", "[parameters]\n\"path.id\" = \""+filepath.Base(run)+"\"\n")
	check("own.json", "--max-examples", "5", "--include-method", "GET")
	check("own.json", "--max-examples", "20", "--include-path-regex", "/runs/.*/(failures|resume)$")
	study := c.study(run+"/failures?each=arc&reroute=true", "")
	write("schemathesis.toml", "[parameters]\n\"path.id\" = \""+filepath.Base(study)+"\"\n")
	check("own.json", "--max-examples", "5", "--include-path-regex", "/studies/.*/")
	write("schemathesis.toml", "")
	check("own.json", "--max-examples", "30")

	text := strings.ReplaceAll(fileText(t, "../../docs/problem.schema.json"), "#/definitions/", "#/components/schemas/")
	schema := decoded[map[string]any](c, answer{body: text})
	at := func(value any, keys ...string) map[string]any {
		for _, key := range keys {
			value = value.(map[string]any)[key]
		}
		return value.(map[string]any)
	}
	whole := decoded[map[string]any](c, description)
	schemas, solve := at(whole, "components", "schemas"), at(whole, "paths", "/v1/solve", "post")
	maps.Copy(schemas, at(schema, "definitions"))
	delete(schema, "definitions")
	delete(schema, "$schema")
	at(schema, "properties")["network"] = map[string]any{"const": map[string]any{"ref": "france"}}
	schemas["name"] = map[string]any{"enum": []string{"Paris", "Lyon", "Dijon", "Nice", "cost"}}
	at(solve, "requestBody")["content"] = map[string]any{"application/json": map[string]any{"schema": schema}}
	solve["parameters"] = []any{map[string]any{
		"name": "time_limit", "in": "query", "required": true, "schema": map[string]any{"const": "1s"},
	}}
	merged, _ := json.Marshal(whole)
	write("problems.json", string(merged))
	check("problems.json", "--include-path", "/v1/solve", "--max-examples", "200", "--suppress-health-check", "all")
}
