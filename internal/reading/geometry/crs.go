package geometry

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
)

// CRS is a coordinate reference system, with what reading needs to know of it.
// The zero value says nothing, so that the positions themselves must tell.
type CRS struct {
	instance.CRS
	Planar   bool
	Metres   float64 // in a unit of a planar system; 0 if unknown
	Mercator bool    // its distances are far from those on the ground
}

// WGS84 is longitude and latitude as GPS gives them.
var WGS84 = CRS{CRS: instance.CRS{Authority: "EPSG", Code: 4326}}

// Known reports whether the file has named a system.
func (c CRS) Known() bool { return c != CRS{} }

// NamedCRS reads a name such as EPSG:32631 or urn:ogc:def:crs:EPSG::4326, a PROJ string, or WKT.
func NamedCRS(name string) CRS {
	name = strings.TrimSpace(name)
	lower := strings.ToLower(name)
	switch {
	case name == "":
		return CRS{}
	case strings.HasSuffix(lower, "crs84"):
		return WGS84
	case strings.Contains(lower, "+proj=longlat"):
		return CRS{CRS: instance.CRS{WKT: wgs84WKT}}
	case strings.HasSuffix(name, "]"):
		return WKTCRS(name)
	}
	code, err := strconv.Atoi(name[strings.LastIndexAny(name, ":/")+1:])
	if err != nil || !strings.Contains(lower, "epsg") {
		return CRS{Planar: true}
	}
	return EPSG(code)
}

const wgs84WKT = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],` +
	`PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`

// EPSG returns the system of a code. Nearly all of those in degrees lie between 4120 and 4999.
func EPSG(code int) CRS {
	const gda2020, jgd2011, nad2011, china = 7844, 6668, 6318, 4490
	inDegrees := code >= 4120 && code <= 4329 || code >= 4600 && code <= 4646 || code >= 4657 && code <= 4765 ||
		code == 4979 || code == gda2020 || code == jgd2011 || code == nad2011 || code == china
	return CRS{CRS: instance.CRS{Authority: "EPSG", Code: code}, Planar: !inDegrees}
}

var (
	wktCode = regexp.MustCompile(`(?i)(?:AUTHORITY|ID)\s*\[\s*"(\w+)"\s*,\s*"?(\d{1,9})"?\s*\]\s*\]$`)
	wktUnit = regexp.MustCompile(`(?i)\b(?:LENGTH)?UNIT\s*\[\s*"[^"]*"\s*,\s*([\d.eE+-]+)`)
)

// WKTCRS reads a system in well-known text, of version 1, of version 2 or as ESRI writes it.
func WKTCRS(text string) CRS {
	text = strings.TrimSpace(text)
	upper := strings.ToUpper(text)
	if !strings.Contains(upper, "CS[") && !strings.Contains(upper, "CRS[") {
		return CRS{}
	}
	c := CRS{CRS: instance.CRS{WKT: text}}
	c.Planar = strings.Contains(upper, "PROJC") || !strings.Contains(upper, "GEOGC") && !strings.Contains(upper, "GEODC")
	if match := wktCode.FindStringSubmatch(text); match != nil {
		c.Authority = strings.ToUpper(match[1])
		c.Code, _ = strconv.Atoi(match[2]) // the pattern has checked it
	} else if strings.HasPrefix(upper, `GEOGCS["GCS_WGS_1984"`) {
		c.Authority, c.Code = WGS84.Authority, WGS84.Code
	}
	horizontal, _, _ := strings.Cut(upper, "VERT")
	if units := wktUnit.FindAllStringSubmatch(horizontal, -1); c.Planar && units != nil {
		if metres, err := strconv.ParseFloat(units[len(units)-1][1], 64); err == nil && metres > 1e-9 && metres < 1e9 {
			c.Metres = metres
		}
	}
	c.Mercator = isMercator(upper)
	return c
}

func isMercator(upper string) bool {
	return strings.Contains(upper, "MERCATOR") && !strings.Contains(upper, "TRANSVERSE") &&
		!strings.Contains(upper, "OBLIQUE")
}

// PROJJSON reads a system as GeoParquet holds it.
func PROJJSON(text json.RawMessage) CRS {
	var name string
	if json.Unmarshal(text, &name) == nil {
		return NamedCRS(name)
	}
	var system struct {
		Type string
		ID   struct {
			Authority string
			Code      json.RawMessage
		}
		Conversion struct{ Method struct{ Name string } }
		System     struct {
			Axis []struct{ Unit json.RawMessage }
		} `json:"coordinate_system"`
	}
	if json.Unmarshal(text, &system) != nil {
		return CRS{}
	}
	c := CRS{Planar: system.Type == "ProjectedCRS" || system.Type == "EngineeringCRS"}
	if code, err := strconv.Atoi(string(system.ID.Code)); err == nil {
		c.Authority, c.Code = system.ID.Authority, code
	}
	c.Mercator = isMercator(strings.ToUpper(system.Conversion.Method.Name))
	if axes := system.System.Axis; c.Planar && len(axes) > 0 {
		var unit struct {
			Factor float64 `json:"conversion_factor"`
		}
		if string(axes[0].Unit) == `"metre"` {
			c.Metres = 1
		} else if json.Unmarshal(axes[0].Unit, &unit) == nil && unit.Factor > 1e-9 && unit.Factor < 1e9 {
			c.Metres = unit.Factor
		}
	}
	return c
}
