package formats

// gnpyLine is the elements that connections lead through, from one ROADM or transceiver to the next.
type gnpyLine struct {
	from, to int32   // sites
	devices  []int32 // that name a city
}

func (e gnpyElement) isTerminal() bool { return e.kind == roadm || e.kind == transceiver }

// lineFrom follows the line that a connection starts. It reports false if that branches or breaks off.
func (t *gnpyTopology) lineFrom(start, at int32, walked []bool) (line gnpyLine, whole bool) {
	for ; !t.elements[at].isTerminal(); at = t.elements[at].next {
		if walked[at] || t.elements[at].exits != 1 {
			return line, false
		}
		walked[at] = true
		if t.elements[at].site >= 0 {
			line.devices = append(line.devices, at)
		}
	}
	line.from, line.to = t.elements[start].site, t.elements[at].site
	return line, true
}

// passThroughCities takes their site from the devices that would otherwise join lines which no connection joins.
// A city stays a site of its amplifiers only where it has nothing but one line, in one or both directions.
func (t *gnpyTopology) passThroughCities() {
	var lines []gnpyLine
	walked, hasTerminal := make([]bool, len(t.elements)), make([]bool, t.sites.Names.Len())
	for _, e := range t.elements {
		if e.isTerminal() && e.site >= 0 {
			hasTerminal[e.site] = true
		}
	}
	passing := map[int32][]int{} // by site: the lines
	for c := range t.lines {
		start := int32(t.joined[2*c])
		if !t.elements[start].isTerminal() || t.elements[start].site < 0 {
			continue
		}
		line, whole := t.lineFrom(start, int32(t.joined[2*c+1]), walked)
		if !whole {
			continue
		}
		for _, device := range line.devices {
			site := t.elements[device].site
			if known := passing[site]; len(known) == 0 || known[len(known)-1] != len(lines) {
				passing[site] = append(known, len(lines))
			}
		}
		lines = append(lines, line)
	}
	isOneLine := func(site int32) bool {
		first, last := lines[passing[site][0]], lines[passing[site][len(passing[site])-1]]
		return len(passing[site]) == 1 || len(passing[site]) == 2 && first.from == last.to && first.to == last.from
	}
	for _, line := range lines {
		for _, device := range line.devices {
			if site := t.elements[device].site; site != line.from && site != line.to && (hasTerminal[site] || !isOneLine(site)) {
				t.elements[device].site = -1
				delete(t.Aliases, string(t.uid(device)))
			}
		}
	}
}
