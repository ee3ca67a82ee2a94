package osm

import (
	"slices"
	"strings"
)

// profile says which ways a kind of traffic may take. The keys and their order follow the
// OpenStreetMap wiki's pages on access, oneway, barrier and restriction.
type profile struct {
	key      string             // that classes the ways
	speeds   map[string]float64 // km/h by class; a class that is not listed needs a tag of its own to be open
	onLeave  []string           // the classes that are open only by such a tag
	never    []string           // the classes that are not even named as left out
	modes    []string           // the names of the traffic in tags, the most specific first
	limited  bool               // maxspeed gives the speed
	oneWays  []string           // the keys that count as oneway, the most specific first
	onRoads  bool               // implied one-way streets and plain turn restrictions hold
	stoppers []string           // the barriers that stop it
	passable []string           // and those that do not, besides gates
	size     map[string]float64 // by key: what it needs, in metres or tonnes
}

func classes(speed float64, names string) map[string]float64 {
	speeds := map[string]float64{}
	for name := range strings.FieldsSeq(names) {
		speeds[name] = speed
	}
	return speeds
}

const (
	streets = "trunk trunk_link primary primary_link secondary secondary_link tertiary tertiary_link " +
		"unclassified residential living_street road service track path "
	posts = "bollard block cycle_barrier "
)

// gates are the barriers that stop nobody.
var gates = strings.Fields("gate lift_gate swing_gate sliding_gate toll_booth cattle_grid border_control entrance no")

var profiles = map[string]*profile{
	"drive": {
		key: "highway", modes: []string{"motorcar", "motor_vehicle", "vehicle"}, limited: true, onRoads: true,
		speeds: map[string]float64{ // from the car profile of OSRM, the router on openstreetmap.org
			"motorway": 90, "motorway_link": 75, "trunk": 85, "trunk_link": 70, "primary": 65, "primary_link": 60,
			"secondary": 55, "secondary_link": 50, "tertiary": 40, "tertiary_link": 30,
			"unclassified": 25, "residential": 25, "living_street": 10,
		},
		never:    strings.Fields("footway path cycleway steps bridleway corridor platform elevator"),
		oneWays:  strings.Fields("oneway:motorcar oneway:motor_vehicle oneway:vehicle oneway"),
		stoppers: strings.Fields(posts + "jersey_barrier"),
		size:     map[string]float64{"maxheight": 2.1, "maxwidth": 2.1, "maxlength": 5, "maxweight": 2.5},
	},
	"bike": {
		key: "highway", modes: []string{"bicycle", "vehicle"}, speeds: classes(15, streets+"cycleway"), onRoads: true,
		onLeave:  strings.Fields("footway pedestrian bridleway busway"),
		never:    strings.Fields("motorway motorway_link corridor platform"),
		oneWays:  strings.Fields("oneway:bicycle oneway:vehicle oneway"),
		passable: strings.Fields(posts + "kerb bus_trap height_restrictor"),
	},
	"walk": {
		key: "highway", modes: []string{"foot"}, speeds: classes(5, streets+"footway pedestrian steps corridor platform"),
		onLeave: strings.Fields("cycleway bridleway busway"), never: strings.Fields("motorway motorway_link"),
		oneWays:  []string{"oneway:foot"},
		passable: strings.Fields(posts + "kerb bus_trap height_restrictor stile kissing_gate turnstile motorcycle_barrier"),
	},
	"rail": {
		key: "railway", limited: true, oneWays: []string{"oneway"}, never: []string{"platform", "platform_edge", "station"},
		speeds: map[string]float64{
			"rail": 80, "light_rail": 50, "subway": 50, "narrow_gauge": 40, "monorail": 40, "tram": 25, "funicular": 15,
		},
	},
	"power": {
		key: "power", speeds: classes(0, "line minor_line cable"), never: strings.Fields("substation plant generator portal"),
	},
}

// role is what becomes of a way.
type role uint8

const (
	ignored role = iota
	// regular ways have their arcs in the file's order, even where their tags then close them.
	// Results name arcs by number, so the ways that are regular must never change.
	regular
	candidate // it is yet to be judged, and then is one of the next two
	appended  // its arcs come after all regular ones
	leftOut
)

func (p *profile) role(t tags) role {
	class := t.get(p.key)
	_, open := p.speeds[class]
	switch {
	case t.get("area") == "yes":
		return ignored
	case (open || slices.Contains(p.onLeave, class)) && p.isRegular(t, open):
		return regular
	case class != "" && !slices.Contains(p.never, class), t.get("route") == "ferry" && p.modes != nil:
		return candidate
	case p.modes != nil && (class != "" && isAny(t.first(p.modes...), opening) || t.get("route") == "shuttle_train"):
		return candidate
	}
	return ignored
}

func (p *profile) isRegular(t tags, open bool) bool {
	if p.modes == nil {
		return true
	}
	switch t.get(p.modes[0]) {
	case "yes", "designated", "permissive", "destination":
		return true
	}
	access := t.first(p.modes...)
	if access == "" {
		access = t.get("access")
	}
	return open && access != "no" && access != "private" && access != "use_sidepath" &&
		(p.limited || t.get("motorroad") != "yes")
}

// restricts returns the kind of a relation that restricts the profile's turns, such as no_left_turn, or "".
func (p *profile) restricts(t tags) string {
	kind, mode, _ := strings.Cut(t.get("type"), ":")
	if kind != "restriction" || mode != "" && !slices.Contains(p.modes, mode) {
		return ""
	}
	for excepted := range strings.SplitSeq(t.get("except"), ";") {
		if slices.Contains(p.modes, strings.TrimSpace(excepted)) {
			return ""
		}
	}
	var keys []string
	for _, mode := range p.modes {
		keys = append(keys, "restriction:"+mode, "restriction:"+mode+":conditional")
	}
	if p.onRoads {
		keys = append(keys, "restriction", "restriction:conditional")
	}
	value, _, _ := strings.Cut(t.first(keys...), "@")
	value = strings.TrimSpace(value)
	if strings.HasSuffix(value, "_on_red") || slices.Contains([]string{"none", "stop", "give_way"}, value) {
		return ""
	}
	return value
}
