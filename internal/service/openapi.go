package service

import (
	"mime"
	"net/http"
	"reflect"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/skein-solver/skein/internal/failure"
	"github.com/skein-solver/skein/problem"
)

// huma derives the description from the handlers' types. This file adds what those cannot say:
// the bodies that skein's own readers and writers deal with.

func apiConfig(config Config) huma.Config {
	api := huma.DefaultConfig("skein", config.Version)
	api.Info.Description = "Disjoint paths that meet length rules. Problems and results have the keys of skein's files."
	// The pages of documentation would fetch scripts from outside, and the links would add a key to each answer.
	api.DocsPath, api.SchemasPath, api.CreateHooks = "", "", nil
	api.Components.SecuritySchemes = map[string]*huma.SecurityScheme{
		"token": {Type: "http", Scheme: "bearer", Description: "The service's SKEIN_TOKEN, if it has one"},
	}
	if config.Token != "" {
		api.Security = []map[string][]string{{"token": {}}}
	}
	return api
}

type description struct {
	*huma.Operation
	schemas huma.Registry
}

func describeOperation(api huma.API, op huma.Operation) description {
	item := api.OpenAPI().Paths[op.Path]
	byMethod := map[string]*huma.Operation{
		http.MethodGet: item.Get, http.MethodPut: item.Put, http.MethodPost: item.Post, http.MethodDelete: item.Delete,
	}
	d := description{byMethod[op.Method], api.OpenAPI().Components.Schemas}
	d.fails(http.StatusBadRequest, http.StatusUnauthorized, http.StatusForbidden)
	if strings.Contains(op.Path, "{") {
		d.fails(http.StatusNotFound)
	}
	// Later releases add keys to answers.
	for _, schema := range d.schemas.Map() {
		schema.AdditionalProperties = nil
	}
	return d
}

func (d description) fails(statuses ...int) {
	body := map[string]*huma.MediaType{errorType: {Schema: d.schemas.Schema(reflect.TypeFor[Error](), true, "")}}
	for _, status := range statuses {
		d.Responses[strconv.Itoa(status)] = &huma.Response{Description: http.StatusText(status), Content: body}
	}
}

func (d description) open() { d.Security = []map[string][]string{{}} }

func (d description) gives(mediaTypes ...string) {
	d.Responses["200"].Content = map[string]*huma.MediaType{}
	for _, mediaType := range mediaTypes {
		mediaType, _, _ = mime.ParseMediaType(mediaType)
		d.Responses["200"].Content[mediaType] = &huma.MediaType{}
	}
}

func (d description) givesResult() {
	result := d.schemas.Schema(reflect.TypeFor[problem.Result](), true, "")
	d.schemas.SchemaFromRef(result.Ref).Required = []string{"format", "status", "paths"}
	d.Responses["200"].Content = map[string]*huma.MediaType{"application/json": {Schema: result}}
}

func (d description) givesTable() {
	either := &huma.Schema{AnyOf: []*huma.Schema{
		d.schemas.Schema(reflect.TypeFor[failure.Table](), true, ""),
		{Type: huma.TypeObject, Required: []string{"format", "grid", "runs"}, Description: "A sweep's grid, and its runs"},
	}}
	d.Responses["200"].Content = map[string]*huma.MediaType{jsonType: {Schema: either}}
}

// givesEvents describes one event, as tools read it.
func (d description) givesEvents() {
	d.gives("text/event-stream")
	d.Responses["200"].Content["text/event-stream"].Schema = &huma.Schema{
		Type: huma.TypeObject, Required: []string{"event", "data"}, Properties: map[string]*huma.Schema{
			"event": {Type: huma.TypeString, Enum: []any{"progress", "end"}},
			"data": {Type: huma.TypeString, Extensions: map[string]any{
				"contentMediaType": "application/json",
				"contentSchema":    d.schemas.Schema(reflect.TypeFor[Run](), true, ""),
			}},
		},
	}
}

func (d description) takesProblem() description {
	schema := &huma.Schema{
		Type: huma.TypeObject, Required: []string{"network", "paths"}, AdditionalProperties: true,
		Description: "A problem file, with any key of docs/problem.schema.json but the names of files.",
		Properties: map[string]*huma.Schema{
			"network": {Type: huma.TypeObject, Description: `{"ref": NAME} of a loaded network, or {"arcs": [...]}`},
			"paths":   {Type: huma.TypeArray, Items: &huma.Schema{Type: huma.TypeObject}, Description: "The requests"},
		},
		Examples: []any{map[string]any{
			"network": map[string]any{"ref": "france"},
			"paths":   []any{map[string]any{"from": "Paris", "to": "Toulouse", "count": 3}},
		}},
	}
	d.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{
		"application/json": {Schema: schema}, "application/yaml": {Schema: schema},
	}}
	d.fails(http.StatusRequestEntityTooLarge, http.StatusTooManyRequests)
	return d
}

func (d description) takesPlan() description {
	problem := d.takesProblem().RequestBody.Content[jsonType].Schema
	d.RequestBody.Content = map[string]*huma.MediaType{jsonType: {Schema: &huma.Schema{
		Type: huma.TypeObject, Required: []string{"problem", "result"},
		Properties: map[string]*huma.Schema{"problem": problem, "result": {Type: huma.TypeObject, Description: "Its answer"}},
	}}}
	return d
}

func (d description) takesFile() description {
	d.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{
		"application/octet-stream": {Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}},
	}}
	d.fails(http.StatusNotFound, http.StatusRequestEntityTooLarge)
	return d
}

func (d description) takesNetwork() {
	d.Description = "Every key under a problem's network, but arcs and nodes, can stand in the query. " +
		"Write a map's entries as columns.from=Start, and repeat a key for a list."
	d.Parameters = append(d.Parameters,
		&huma.Param{Name: "directed", In: "query", Schema: &huma.Schema{Type: huma.TypeBoolean}},
		&huma.Param{Name: "format", In: "query", Schema: &huma.Schema{Type: huma.TypeString}})
	file := &huma.Schema{Type: huma.TypeString, Format: "binary"}
	d.RequestBody = &huma.RequestBody{Required: true, Content: map[string]*huma.MediaType{
		"application/octet-stream": {Schema: file},
		"multipart/form-data": {Schema: &huma.Schema{
			Type: huma.TypeObject, Required: []string{"arcs"},
			Properties: map[string]*huma.Schema{"arcs": file, "nodes": file},
		}},
	}}
	d.Responses["200"].Description = "It has replaced another of the name"
	d.Responses["201"] = &huma.Response{Description: "It is new", Content: d.Responses["200"].Content}
	d.fails(http.StatusRequestEntityTooLarge)
}
