package osm

import (
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
)

// This file decides who may take a way or pass a node, and in which direction.

// The values of an access tag that are understood. Any other is read as open, and doubted.
var (
	opening = strings.Fields("yes permissive designated official public")
	closing = strings.Fields("no private agricultural forestry emergency military use_sidepath")
)

// isAny reports whether any value of a list such as "agricultural;yes" is one of some.
func isAny(list string, some []string) bool {
	for value := range strings.SplitSeq(list, ";") {
		if slices.Contains(some, strings.TrimSpace(value)) {
			return true
		}
	}
	return false
}

func isAll(list string, some []string) bool {
	for value := range strings.SplitSeq(list, ";") {
		if !slices.Contains(some, strings.TrimSpace(value)) {
			return false
		}
	}
	return true
}

// verdict is what the tags of a way or a node mean to a profile.
type verdict struct {
	way      instance.Way
	closedBy string     // the tag that closes it, in either direction
	admitted bool       // it has arcs
	changing bool       // its direction changes with the time
	speeds   [2]float64 // km/h along and against it
	minutes  float64    // of all of a ferry's crossing; 0 if unknown
	doubts   []doubt
}

// doubt is a tag that was not understood.
type doubt struct {
	key, value string
	readAs     string
	ofSpeed    bool
}

func (v *verdict) doubt(d doubt) {
	if !slices.Contains(v.doubts, d) {
		v.doubts = append(v.doubts, d)
	}
}

var directions = [2]string{":forward", ":backward"}

// accessKey returns the most specific key that says who may pass in a direction, or "".
func (p *profile) accessKey(t tags, direction string) string {
	if p.modes == nil {
		return ""
	}
	for _, mode := range append(slices.Clip(p.modes), "access") {
		if key := t.firstKey(mode+direction, mode); key != "" {
			return key
		}
	}
	return ""
}

// closes reports whether an access tag closes a way, and doubts a value that is not understood.
func (v *verdict) closes(key, value string) bool {
	switch {
	case key == "" || isAny(value, opening):
	case isAll(value, closing):
		v.closedBy = key + "=" + value
		return true
	default:
		v.doubt(doubt{key: key, value: value, readAs: "read as open"})
	}
	return false
}

// judgeWay takes only the tags that bear on the profile.
func (p *profile) judgeWay(t tags) *verdict {
	v := &verdict{}
	p.judgeOneWay(v, t)
	for side, direction := range directions {
		key := p.accessKey(t, direction)
		if v.closes(key, t.get(key)) {
			v.way |= instance.OnlyBackward << side
		}
	}
	p.judgeSpeed(v, t)
	p.doubtOthers(v, t)
	return v
}

// admits decides on a way that is not regular. If it is left out, the verdict says by which tag.
func (p *profile) admits(v *verdict, t tags) bool {
	class := t.get(p.key)
	_, open := p.speeds[class]
	switch {
	case v.way == instance.Closed && v.closedBy != "":
		return false
	case t.get("route") == "ferry" && p.modes != nil:
		return p.admitsFerry(v, t)
	case open && t.get("motorroad") == "yes" && !p.limited:
		v.closedBy = "motorroad=yes"
		return false
	case open:
		return true
	case class == "":
		v.closedBy = "route=" + t.get("route")
	default:
		v.closedBy = p.key + "=" + class
	}
	return slices.Contains(p.onLeave, class) && isAny(t.get(p.modes[0]), opening)
}

// admitsFerry takes a ferry that names only walkers or cyclists to carry no cars, as GraphHopper does.
func (p *profile) admitsFerry(v *verdict, t tags) bool {
	switch {
	case !p.limited || t.first(p.modes...) != "":
	case t.first("foot", "bicycle") != "":
		v.closedBy = "route=ferry, and no motor_vehicle tag"
		return false
	default:
		v.doubt(doubt{key: "route", value: "ferry", readAs: "but no motor_vehicle tag, read as open"})
	}
	return true
}

func (p *profile) judgeOneWay(v *verdict, t tags) {
	key := t.firstKey(p.oneWays...)
	if key != "oneway:bicycle" && p.hasContraflow(t) {
		return
	}
	switch value := strings.ToLower(t.get(key)); value {
	case "yes", "true", "1":
		v.way = instance.OnlyForward
	case "-1", "reverse":
		v.way = instance.OnlyBackward
	case "no", "false", "0":
	case "":
		junction := t.get("junction")
		if p.onRoads && (junction == "roundabout" || junction == "circular" || t.get("highway") == "motorway") {
			v.way = instance.OnlyForward
		} else if p.onRoads && !slices.Contains(plainJunctions, junction) {
			v.doubt(doubt{key: "junction", value: junction, readAs: "read as two-way"})
		}
	default:
		v.changing = value == "reversible" || value == "alternating"
		v.doubt(doubt{key: key, value: t.get(key), readAs: "read as two-way"})
	}
}

var plainJunctions = []string{"", "yes", "no", "intersection", "jughandle", "filter", "uncontrolled"}

var cycleLanes = []string{"cycleway", "cycleway:left", "cycleway:right"}

// hasContraflow reports whether bicycles may go against a one-way street.
func (p *profile) hasContraflow(t tags) bool {
	if !slices.Contains(p.modes, "bicycle") {
		return false
	}
	return isAny(t.get("bicycle:backward"), opening) && t.get("oneway") != "-1" ||
		slices.ContainsFunc(cycleLanes, func(key string) bool { return strings.HasPrefix(t.get(key), "opposite") })
}

// besideTheWay are the keys of nodes whose tags are for those who cross the way or stop there.
var besideTheWay = strings.Fields("crossing railway public_transport amenity shop")

// judgeNode returns nil for a node that plainly lets the traffic pass.
func (p *profile) judgeNode(t tags) *verdict {
	if p.modes == nil {
		return nil
	}
	var v verdict
	barrier, key := t.get("barrier"), p.accessKey(t, "")
	switch {
	case barrier == "" && (t.get("highway") == "crossing" || t.first(besideTheWay...) != ""):
		return nil
	case barrier == "" && key != "" && !isAny(t.get(key), opening):
		v.doubt(doubt{key: key, value: t.get(key), readAs: "read as open"})
	case barrier == "":
	case key != "":
		if v.closes(key, t.get(key)) {
			v.way, v.closedBy = instance.Closed, "barrier="+barrier+", "+v.closedBy
		}
	case slices.Contains(p.stoppers, barrier):
		v.way, v.closedBy = instance.Closed, "barrier="+barrier
	case !slices.Contains(gates, barrier) && !slices.Contains(p.passable, barrier):
		v.doubt(doubt{key: "barrier", value: barrier, readAs: "read as open"})
	}
	p.doubtOthers(&v, t)
	if v.way == instance.TwoWay && v.doubts == nil {
		return nil
	}
	return new(v)
}
