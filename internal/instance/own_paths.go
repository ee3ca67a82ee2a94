package instance

// OwnPathsApart tells, by request, whether a hard apart rule keeps its own paths off each other's arcs.
// It then has finitely many, even without a Max.
func (in *Instance) OwnPathsApart() []bool {
	apart := make([]bool, len(in.Requests))
	for _, rule := range in.Apart {
		if rule.Penalty > 0 || rule.Between || !rule.Arcs && !rule.Spans {
			continue
		}
		for _, class := range rule.Classes {
			for _, request := range class {
				apart[request] = true
			}
		}
	}
	return apart
}
