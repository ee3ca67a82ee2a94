package geometry

import (
	"encoding/json"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/facts"
)

// CRS is a coordinate reference system, with what reading needs to know of it.
// The zero value says nothing, so that the positions themselves must tell.
type CRS struct {
	instance.CRS
	Planar     bool
	Metres     float64 // in a unit of a planar system; 0 if unknown
	Degrees    float64 // in a unit of a geographic system that does not count in degrees; otherwise 0
	Stretching string  // the projection, if its distances may be far from those on the ground
}

// WGS84 is longitude and latitude as GPS gives them.
var WGS84 = CRS{CRS: instance.CRS{Authority: "EPSG", Code: 4326}}

// Known reports whether the file has named a system.
func (c CRS) Known() bool { return c != CRS{} }

var (
	crsCode  = regexp.MustCompile(`(?i)(epsg|esri)(?:[:/][\d.]*[:/]|:|\.xml#)(\d{1,9})(?:$|[+,&'"\s])`)
	projTerm = regexp.MustCompile(`\+(proj|units|to_meter)=(\S+)`)
)

// InDegrees returns a position of a geographic system in degrees.
func (c CRS) InDegrees(p Point) Point {
	if c.Degrees == 0 {
		return p
	}
	return Point{p.X * c.Degrees, p.Y * c.Degrees}
}

// NamedCRS reads a name such as EPSG:32631 or urn:ogc:def:crs:EPSG::4326, a PROJ string, or WKT.
// Of a compound system it takes the first part.
func NamedCRS(name string) CRS {
	name = strings.TrimSpace(name)
	lower := strings.ToLower(name)
	switch match := crsCode.FindStringSubmatch(name); {
	case name == "":
		return CRS{}
	case strings.HasSuffix(name, "]"):
		return WKTCRS(name)
	case strings.HasPrefix(name, "{\""):
		return PROJJSON([]byte(name))
	case strings.HasSuffix(lower, "crs84"), strings.HasSuffix(lower, "crs84h"),
		strings.ReplaceAll(lower, " ", "") == "wgs84":
		return WGS84
	case strings.HasSuffix(lower, "crs83"):
		return Coded("EPSG", 4269)
	case strings.HasSuffix(lower, "crs27"):
		return Coded("EPSG", 4267)
	case match != nil:
		code, _ := strconv.Atoi(match[2]) // the pattern has checked it
		return Coded(strings.ToUpper(match[1]), code)
	}
	return projString(lower)
}

// projString reads a system such as "+proj=utm +zone=31 +units=m".
func projString(text string) CRS {
	terms := map[string]string{}
	for _, match := range projTerm.FindAllStringSubmatch(text, -1) {
		terms[match[1]] = match[2]
	}
	c := CRS{Planar: true}
	switch terms["proj"] {
	case "":
		return c
	case "longlat", "latlong", "lonlat", "latlon":
		return CRS{CRS: instance.CRS{WKT: wgs84WKT}}
	case "utm", "tmerc", "etmerc", "lcc", "aea", "laea", "sterea", "stere", "somerc", "omerc", "cass", "krovak", "aeqd":
	default:
		c.Stretching = terms["proj"]
	}
	c.Metres = map[string]float64{"": 1, "m": 1, "km": 1000, "ft": 0.3048, "us-ft": 1200.0 / 3937}[terms["units"]]
	if terms["to_meter"] != "" {
		c.Metres = unitSize(terms["to_meter"])
	}
	return c
}

// unitSize returns 0 for a text that is no likely factor.
func unitSize(text string) float64 {
	if size, err := strconv.ParseFloat(text, 64); err == nil && size > 1e-9 && size < 1e9 {
		return size
	}
	return 0
}

const wgs84WKT = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],` +
	`PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`

// Coded returns the system that an authority such as EPSG knows by a code. An unknown one is planar, in no known unit.
func Coded(authority string, code int) CRS {
	system, _ := facts.SystemOf(authority, code)
	c := CRS{CRS: instance.CRS{Authority: authority, Code: code}, Planar: !system.Geographic}
	if c.Planar {
		c.Metres, c.Stretching = system.Unit, stretching(system.Projection)
	} else {
		c.Degrees = otherThanOne(system.Unit)
	}
	return c
}

func otherThanOne(factor float64) float64 {
	if math.Abs(factor-1) < 1e-6 {
		return 0
	}
	return factor
}

var (
	wktCode   = regexp.MustCompile(`(?i)(?:AUTHORITY|ID)\s*\[\s*"(\w+)"\s*,\s*"?(\d{1,9})"?\s*\]\s*\]$`)
	wktAngle  = regexp.MustCompile(`(?i)\b(?:ANGLE)?UNIT\s*\[\s*"(?:grad|gon)`)
	wktMethod = regexp.MustCompile(`(?i)\b(?:PROJECTION|METHOD)\s*\[\s*"([^"]*)"`)
	wktRest   = regexp.MustCompile(`(?i)\b(?:VERT_?CS|VERT(?:ICAL)?CRS|TARGETCRS)\s*\[`)
	wktUnit   = regexp.MustCompile(`(?i)\b(?:LENGTH)?UNIT\s*\[\s*"[^"]*"\s*,\s*([\d.eE+-]+)`)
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
	horizontal := wktRest.Split(text, 2)[0]
	if !c.Planar {
		if wktAngle.MatchString(horizontal) {
			c.Degrees = degreesInGrad
		}
		return c
	}
	if units := wktUnit.FindAllStringSubmatch(horizontal, -1); units != nil {
		c.Metres = unitSize(units[len(units)-1][1])
	}
	if method := wktMethod.FindStringSubmatch(horizontal); method != nil {
		c.Stretching = stretching(method[1])
	} else if strings.Contains(upper, "MERCATOR") && !surveying.MatchString(upper) {
		c.Stretching = "Mercator"
	}
	return c
}

const degreesInGrad = 0.9

// surveying matches the projections that are made to keep distances true within their zone.
var surveying = regexp.MustCompile(`(?i)transverse|gauss|oblique|skew|swiss|conic|albers|azimuthal|cassini|krovak|` +
	`^(polar.|double.)?stereographic|bonne|guam|urban|local|grid|igac`)

// stretching returns the name of any other projection, or "".
func stretching(projection string) string {
	if surveying.MatchString(projection) {
		return ""
	}
	return projection[:min(len(projection), 60)]
}

// projJSON is what is read of a system in PROJJSON.
type projJSON struct {
	Type string
	ID   struct {
		Authority string
		Code      json.RawMessage
	}
	Conversion struct{ Method struct{ Name string } }
	System     struct {
		Axis []struct{ Unit json.RawMessage }
	} `json:"coordinate_system"`
	Components []projJSON
	Source     *projJSON `json:"source_crs"`
}

// PROJJSON reads a system as GeoParquet holds it.
func PROJJSON(text json.RawMessage) CRS {
	var name string
	if json.Unmarshal(text, &name) == nil {
		return NamedCRS(name)
	}
	var system projJSON
	if json.Unmarshal(text, &system) != nil {
		return CRS{}
	}
	return system.crs()
}

func (s *projJSON) crs() (c CRS) {
	switch {
	case len(s.Components) > 0:
		c = s.Components[0].crs()
	case s.Source != nil:
		c = s.Source.crs()
	case strings.HasSuffix(s.Type, "ProjectedCRS") || s.Type == "EngineeringCRS":
		c = CRS{Planar: true, Metres: s.unit(), Stretching: stretching(s.Conversion.Method.Name)}
	case s.unit() > 0:
		c.Degrees = otherThanOne(s.unit() / radians)
	}
	if code, err := strconv.Atoi(string(s.ID.Code)); err == nil {
		c.Authority, c.Code = s.ID.Authority, code
	}
	return c
}

// unit returns the metres or radians in the unit of the first axis, or 0.
func (s *projJSON) unit() float64 {
	if len(s.System.Axis) == 0 {
		return 0
	}
	var unit struct {
		Factor json.RawMessage `json:"conversion_factor"`
	}
	if string(s.System.Axis[0].Unit) == `"metre"` {
		return 1
	}
	_ = json.Unmarshal(s.System.Axis[0].Unit, &unit) // another name has no factor
	return unitSize(string(unit.Factor))
}
