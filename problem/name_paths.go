package problem

import "github.com/skein-solver/skein/internal/instance"

// NamePaths returns paths as a result holds them: with ids for numbers, and with their lengths.
func NamePaths(in *instance.Instance, paths []instance.Path) []Path {
	named := make([]Path, len(paths))
	for i, path := range paths {
		p := Path{
			Name:    in.Requests[path.Request].Name,
			Nodes:   make([]string, len(path.Nodes)),
			Arcs:    make([]int, len(path.Arcs)),
			Lengths: make(map[string]float64, len(in.Weights)),
		}
		for j, v := range path.Nodes {
			p.Nodes[j] = in.NodeID(v)
		}
		for j, a := range path.Arcs {
			p.Arcs[j] = int(a)
			if in.Places != nil && in.Places.ArcIDs.Len() > 0 {
				p.ArcIDs = append(p.ArcIDs, in.Places.ArcIDs.At(int(a)))
			}
		}
		for w := range in.Weights {
			p.Lengths[in.Weights[w].Name] = in.Length(path, w)
		}
		named[i] = p
	}
	return named
}
