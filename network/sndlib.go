package network

import (
	"bufio"
	"bytes"
	"slices"

	"github.com/skein-solver/skein/internal/reading/input"
)

// This file reads the nodes and links of SNDlib's native and XML network formats, version 1.0.
// No column is called capacity: most links start with none, to which modules are to be added.

var (
	sndlibColumns = []string{"preinstalled_capacity", "preinstalled_capacity_cost", "routing_cost", "setup_cost"}
	moduleColumns = []string{"module_capacity", "module_cost"}
)

func readSNDlib(b *builder, text *bufio.Reader) error {
	b.directed, b.declared = false, true
	if bytes.HasPrefix(input.Trim(input.Sample(text)), []byte("<")) {
		return readSNDlibXML(b, input.NewXML(b.File, text))
	}
	lines := input.NewLines(b.File, text)
	var fields [][]byte
	section, depth := "", 0
	for !b.faults.Full() && lines.Next() {
		b.Line = lines.Line
		if fields = sndlibFields(fields[:0], lines.Text); len(fields) == 0 {
			continue
		}
		switch {
		case depth == 0 && len(fields) >= 2 && fields[1][0] == '(':
			if section = string(fields[0]); (section == "NODES" || section == "LINKS") && len(fields) > 2 && fields[2][0] != ')' {
				b.faultf(`%s follows "%s ("; give each entry a line of its own`, input.Quote(fields[2]), section)
			}
		case depth <= 0:
			b.faultf(`%s stands outside any section; start one with "NODES (" or "LINKS ("`, input.Quote(lines.Text))
		case fields[0][0] == ')':
		case section == "NODES":
			readSNDlibNode(b, fields)
		case section == "LINKS":
			readSNDlibLink(b, fields)
		}
		for _, field := range fields {
			depth += bytes.Count(field, []byte("(")) - bytes.Count(field, []byte(")"))
		}
	}
	if depth > 0 && lines.Err() == nil {
		b.faultf("the file ends inside its section %s; add the missing ), or fetch the whole file", input.Quote(section))
	}
	b.nodes.geographic = b.nodes.within(1)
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

func readSNDlibNode(b *builder, fields [][]byte) {
	b.nodes.add(fields[0], b.Place)
	if len(fields) == 5 && fields[1][0] == '(' && fields[4][0] == ')' {
		b.nodes.set(xField, bytes.TrimSuffix(fields[2], []byte(",")), input.Plain)
		b.nodes.set(yField, fields[3], input.Plain)
	} else if len(fields) > 1 {
		b.faultf(`node %s is malformed; write "ID ( LONGITUDE LATITUDE )"`, input.Quote(fields[0]))
	}
}

func readSNDlibLink(b *builder, fields [][]byte) {
	const modules = 10 // the fields before the first module
	if len(fields) <= modules || fields[1][0] != '(' || fields[4][0] != ')' || fields[modules-1][0] != '(' ||
		slices.ContainsFunc(fields[modules:], func(field []byte) bool { return field[0] == '(' }) {
		b.faultf(`link %s is malformed; write "ID ( FROM TO ) CAPACITY CAPACITY_COST ROUTING_COST SETUP_COST ( MODULES )" on one line`, input.Quote(fields[0]))
		return
	}
	b.addArc(fields[2], fields[3])
	b.setID(fields[0])
	for i, name := range sndlibColumns {
		b.setNamed(name, fields[5+i])
	}
	if len(fields) > modules+len(moduleColumns) {
		for i, name := range moduleColumns {
			b.setNamed(name, fields[modules+i])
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

func readSNDlibXML(b *builder, x *input.XML) error {
	for range x.Children {
		for e := range x.Children {
			if e.Name.Local != "networkStructure" {
				continue
			}
			for list := range x.Children {
				readSNDlibList(b, x, list)
			}
		}
	}
	return x.Err()
}

func readSNDlibList(b *builder, x *input.XML, list input.Element) {
	if list.Name.Local == "nodes" {
		b.nodes.geographic = list.Attribute("coordinatesType") == "geographical"
	}
	var r record
	for e := range x.Children {
		b.Place = x.Place()
		r.reset()
		readSNDlibValues(x, &r, "")
		switch e.Name.Local {
		case "node":
			b.addRecordNode([]byte(e.Attribute("id")), &r)
		case "link":
			for _, name := range sndlibColumns {
				if r.find(name) < 0 {
					r.add(name, []byte("0")) // as the native format spells it out
				}
			}
			b.addRecordArc(&r, r.find("source"), r.find("target"))
			b.setID([]byte(e.Attribute("id")))
		}
	}
}

func readSNDlibValues(x *input.XML, r *record, path string) {
	for e := range x.Children {
		if name, ok := sndlibElements[path+"/"+e.Name.Local]; !ok {
			readSNDlibValues(x, r, path+"/"+e.Name.Local)
		} else if !slices.Contains(r.keys, name) {
			r.add(name, input.Trim(x.Text()))
		}
	}
}
