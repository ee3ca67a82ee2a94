package formats

import (
	"bufio"
	"bytes"
	"slices"

	"github.com/skein-solver/skein/internal/reading/draft"
	"github.com/skein-solver/skein/internal/reading/input"
)

// This file reads the nodes and links of SNDlib's native and XML network formats, version 1.0.
// No column is called capacity: most links start with none, to which modules are to be added.

var (
	sndlibColumns = []string{"preinstalled_capacity", "preinstalled_capacity_cost", "routing_cost", "setup_cost"}
	moduleColumns = []string{"module_capacity", "module_cost"}
)

func readSNDlib(b *draft.Draft, text *bufio.Reader) error {
	b.Directed, b.Declared = false, true
	if bytes.HasPrefix(input.Trim(input.Sample(text)), []byte("<")) {
		return readSNDlibXML(b, input.NewXML(b.File, text))
	}
	err := readSNDlibSections(input.NewLines(b.File, text), &b.Faults, func(section string, line int, fields [][]byte) {
		switch b.Line = line; section {
		case "NODES":
			readSNDlibNode(b, fields)
		case "LINKS":
			readSNDlibLink(b, fields)
		}
	})
	b.Nodes.Geographic = b.Nodes.Within(1)
	return err
}

// readSNDlibSections visits each line within a section of the native format.
func readSNDlibSections(
	lines *input.Lines, faults *input.Faults, visit func(section string, line int, fields [][]byte),
) error {
	var fields [][]byte
	var at input.Place
	section, depth := "", 0
	for !faults.Full() && lines.Next() {
		at = lines.Place
		if fields = sndlibFields(fields[:0], lines.Text); len(fields) == 0 {
			continue
		}
		switch {
		case depth == 0 && len(fields) >= 2 && fields[1][0] == '(':
			section = string(fields[0])
			if slices.Contains([]string{"NODES", "LINKS", "DEMANDS"}, section) && len(fields) > 2 && fields[2][0] != ')' {
				faults.Addf(at, `%s follows "%s ("; give each entry a line of its own`, input.Quote(fields[2]), section)
			}
		case depth <= 0:
			faults.Addf(at, `%s stands outside any section; start one with "NODES (" or "LINKS ("`, input.Quote(lines.Text))
		case fields[0][0] != ')':
			visit(section, at.Line, fields)
		}
		for _, field := range fields {
			depth += bytes.Count(field, []byte("(")) - bytes.Count(field, []byte(")"))
		}
	}
	if depth > 0 && lines.Err() == nil {
		faults.Addf(at, "the file ends inside its section %s; add the missing ), or fetch the whole file",
			input.Quote(section))
	}
	return lines.Err()
}

// sndlibFields splits a line at spaces and around brackets.
func sndlibFields(fields [][]byte, line []byte) [][]byte {
	line, _, _ = bytes.Cut(line, []byte("#"))
	if line = input.Trim(line); bytes.HasPrefix(line, []byte("?")) {
		return fields
	}
	for {
		bracket := bytes.IndexAny(line, "()")
		if bracket < 0 {
			return input.AppendFields(fields, line)
		}
		fields = append(input.AppendFields(fields, line[:bracket]), line[bracket:bracket+1])
		line = line[bracket+1:]
	}
}

func readSNDlibNode(b *draft.Draft, fields [][]byte) {
	b.Nodes.Add(fields[0], b.Place)
	if len(fields) == 5 && fields[1][0] == '(' && fields[4][0] == ')' {
		b.Nodes.Set(draft.XField, bytes.TrimSuffix(fields[2], []byte(",")), input.Plain)
		b.Nodes.Set(draft.YField, fields[3], input.Plain)
	} else if len(fields) > 1 {
		b.Faultf(`node %s is malformed; write "ID ( LONGITUDE LATITUDE )"`, input.Quote(fields[0]))
	}
}

func readSNDlibLink(b *draft.Draft, fields [][]byte) {
	const modules = 10 // the fields before the first module
	if len(fields) <= modules || fields[1][0] != '(' || fields[4][0] != ')' || fields[modules-1][0] != '(' ||
		slices.ContainsFunc(fields[modules:], func(field []byte) bool { return field[0] == '(' }) {
		b.Faultf(`link %s is malformed; `+
			`write "ID ( FROM TO ) CAPACITY CAPACITY_COST ROUTING_COST SETUP_COST ( MODULES )" on one line`,
			input.Quote(fields[0]))
		return
	}
	b.AddArc(fields[2], fields[3])
	b.SetID(fields[0])
	for i, name := range sndlibColumns {
		b.SetNamed(name, fields[5+i])
	}
	if len(fields) > modules+len(moduleColumns) {
		for i, name := range moduleColumns {
			b.SetNamed(name, fields[modules+i])
		}
	}
}

// sndlibElements names the values of a node or link by their element's path within it.
var sndlibElements = map[string]string{
	"/coordinates/x":                        "x",
	"/coordinates/y":                        "y",
	"/source":                               "source",
	"/target":                               "target",
	"/preInstalledModule/capacity":          sndlibColumns[0],
	"/preInstalledModule/cost":              sndlibColumns[1],
	"/routingCost":                          sndlibColumns[2],
	"/setupCost":                            sndlibColumns[3],
	"/additionalModules/addModule/capacity": moduleColumns[0],
	"/additionalModules/addModule/cost":     moduleColumns[1],
}

func readSNDlibXML(b *draft.Draft, x *input.XML) error {
	for range x.Children {
		for e := range x.Children {
			if e.Name != "networkStructure" {
				continue
			}
			for list := range x.Children {
				readSNDlibList(b, x, list)
			}
		}
	}
	return x.Err()
}

func readSNDlibList(b *draft.Draft, x *input.XML, list *input.Element) {
	if list.Name == "nodes" {
		b.Nodes.Geographic = list.Attribute("coordinatesType") == "geographical"
	}
	var r draft.Record
	for e := range x.Children {
		b.Place = x.Place()
		r.Reset()
		readSNDlibValues(x, &r, "")
		switch e.Name {
		case "node":
			b.AddRecordNode(e.Bytes("id"), &r)
		case "link":
			for _, name := range sndlibColumns {
				if r.Find(name) < 0 {
					r.Add(name, []byte("0")) // as the native format spells it out
				}
			}
			b.AddRecordArc(&r, r.Find("source"), r.Find("target"))
			b.SetID(e.Bytes("id"))
		}
	}
}

func readSNDlibValues(x *input.XML, r *draft.Record, path string) {
	for e := range x.Children {
		if name, ok := sndlibElements[path+"/"+e.Name]; !ok {
			readSNDlibValues(x, r, path+"/"+e.Name)
		} else if !slices.Contains(r.Keys, name) {
			r.Add(name, input.Trim(x.Text()))
		}
	}
}
