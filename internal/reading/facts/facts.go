// Package facts holds tables that generate.py makes from their sources. The first line of each gives its credit.
package facts

import (
	_ "embed" // for the tables
	"strconv"
	"strings"
	"sync"
)

var (
	//go:embed systems.txt
	systems string
	//go:embed code_pages.txt
	codePages string
	//go:embed osm_keys.txt
	osmKeys string
)

// System is the horizontal part of a coordinate reference system.
type System struct {
	Geographic bool
	WGS84      bool    // it is geographic, and on that datum
	Unit       float64 // in degrees if it is geographic, and otherwise in metres
	Projection string
}

// SystemOf returns the system that an authority such as EPSG knows by a code.
func SystemOf(authority string, code int) (_ System, known bool) {
	for line := range strings.Lines(systems) {
		if !strings.HasPrefix(line, authority+" ") {
			continue
		}
		fields := strings.SplitN(strings.TrimSpace(line), " ", 5)
		first, _ := strconv.Atoi(fields[1]) // the table is well formed
		last, _ := strconv.Atoi(fields[2])
		if code < first || code > last {
			continue
		}
		unit, _ := strconv.ParseFloat(fields[3], 64)
		if fields[4] == "geographic" || fields[4] == "WGS 84" {
			return System{Geographic: true, WGS84: fields[4] == "WGS 84", Unit: unit}, true
		}
		return System{Unit: unit, Projection: fields[4]}, true
	}
	return System{}, false
}

// IsWGS84 reports whether a system is longitude and latitude on that datum.
func IsWGS84(authority string, code int) bool {
	system, _ := SystemOf(authority, code)
	return system.WGS84
}

// CodePage returns the encoding, such as CP850, that the language driver of a .dbf stands for, or "".
func CodePage(driver byte) string {
	_, rest, _ := strings.Cut(codePages, "\n"+strconv.Itoa(int(driver))+" ")
	name, _, _ := strings.Cut(rest, "\n")
	return name
}

var documented = sync.OnceValue(func() map[string]bool {
	keys := map[string]bool{}
	for key := range strings.Lines(osmKeys) {
		keys[strings.TrimSpace(key)] = true
	}
	return keys
})

// IsOSMKey reports whether OpenStreetMap documents a key, up to its first colon.
func IsOSMKey(key string) bool {
	stem, _, _ := strings.Cut(key, ":")
	return documented()[stem]
}
