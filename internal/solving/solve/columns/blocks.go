package columns

import (
	"slices"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/solving/balance"
	"github.com/skein-solver/skein/internal/solving/master"
	"github.com/skein-solver/skein/internal/solving/resource"
)

const (
	mostInBundle = 4 // paths
	mostBlocks   = 500_000
)

// decomposition splits an instance as Dantzig and Wolfe (Operations Research 8, 1960) do a program: into
// blocks, each of which takes one column, and the rows that link them. A rule that is neither inside the
// blocks nor a row is left out. That keeps every bound true, and answers are verified anyway.
type decomposition struct {
	in      *instance.Instance
	table   *resource.Table
	private []bool // by rule of the table: whether it lies within the blocks

	blocks    []block
	most      []int   // by request: no answer has more of its paths
	balanceOf [][]int // by request: the balance rules that cover it
	paths     int     // of all blocks, were they full
	forfeit   int     // the penalty for old paths of requests that can have none
}

// block is one path of a request, or a bundle: all the paths of a few requests that have rules among themselves.
type block struct {
	demands []demand
	paths   int // the most
}

// demand is what a block holds of one request.
type demand struct {
	request  int
	min, max int
	old      []*instance.OldPath // its previous paths
}

// decompose returns the decomposition of an instance, or nil if a balance rule ties too many paths
// together or the instance is too large. It takes time by the rules' lists, and one step for each path.
func decompose(in *instance.Instance) *decomposition {
	d := &decomposition{in: in, table: resource.NewTable(in), balanceOf: make([][]int, len(in.Requests))}
	for i := range in.Requests {
		d.most = append(d.most, master.MostPaths(d.table, i))
		d.paths += d.most[i]
		if d.paths > mostBlocks {
			return nil
		}
	}
	var bonds [][]int
	for i := range in.Balance {
		rule := &in.Balance[i]
		if rule.HasWithin && rule.Around == instance.AroundAll {
			return nil
		}
		if ties(rule) {
			bonds = append(bonds, rule.Requests)
		}
		for _, r := range rule.Requests {
			d.balanceOf[r] = append(d.balanceOf[r], i)
		}
	}
	parts := d.group(bonds)
	if parts == nil {
		return nil
	}
	old := make([][]*instance.OldPath, len(in.Requests))
	for i, path := range in.Previous {
		old[path.Request] = append(old[path.Request], &in.Previous[i])
	}
	for _, part := range parts {
		d.addBlocks(part, old)
	}
	return d
}

// ties reports whether a balance rule makes the window of one path depend on another.
func ties(rule *instance.Balance) bool { return rule.HasSpread || !balance.AroundNumber(rule) }

// group takes into the blocks each rule that leaves them small, and returns their requests.
// It returns nil if the bonds alone make one too large.
func (d *decomposition) group(bonds [][]int) [][]int {
	d.private = make([]bool, len(d.table.Rules))
	grouping := resource.NewGrouping(d.most)
	for _, bond := range bonds {
		if grouping.Bond(bond) > mostInBundle {
			return nil
		}
	}
	for i := range d.table.Rules {
		if rule := &d.table.Rules[i]; !rule.Universal() || rule.Penalty > 0 {
			d.private[i] = grouping.Link(rule, mostInBundle)
		}
	}
	return grouping.Groups()
}

// counts reports whether the columns know a rule: it is hard, or its penalty arises within single blocks.
func (d *decomposition) counts(rule int32) bool {
	return d.private[rule] || d.table.Rules[rule].Penalty == 0
}

func (d *decomposition) pathsOf(requests []int) (paths int) {
	for _, r := range requests {
		paths += d.most[r]
	}
	return paths
}

// isBundle reports whether the paths of some requests have a rule among themselves that is no row.
func (d *decomposition) isBundle(requests []int) bool {
	r := requests[0]
	var few [8]int32
	return len(requests) > 1 ||
		slices.ContainsFunc(d.balanceOf[r], func(i int) bool { return ties(&d.in.Balance[i]) }) ||
		slices.ContainsFunc(d.table.Covering(few[:0], r), func(i int32) bool { return d.private[i] })
}

// addBlocks makes one block of a bundle, and else one of each path.
func (d *decomposition) addBlocks(requests []int, old [][]*instance.OldPath) {
	first := requests[0]
	required, most := d.in.Requests[first].Min, d.most[first]
	// If each old path gets a block of its own, some order of an answer's paths must match all that it keeps.
	dealt := len(old[first]) <= required || len(old[first]) <= most && required == 0
	if paths := d.pathsOf(requests); d.isBundle(requests) || !dealt && paths <= mostInBundle {
		b := block{paths: paths}
		for _, r := range requests {
			if d.most[r] > 0 {
				b.demands = append(b.demands, demand{r, d.in.Requests[r].Min, d.most[r], old[r]})
			} else {
				d.forfeit += d.in.MovePenalty * len(old[r])
			}
		}
		if paths > 0 {
			d.blocks = append(d.blocks, b)
		}
		return
	}
	for i := range most {
		one := demand{request: first, max: 1}
		if i < required {
			one.min = 1
		}
		if dealt && i < len(old[first]) {
			one.old = old[first][i : i+1]
		}
		d.blocks = append(d.blocks, block{demands: []demand{one}, paths: 1})
	}
}

// window returns the lengths in a weight that a request's paths may have, whatever the others do.
func (d *decomposition) window(request, weight int) balance.Window {
	w := balance.Limits(&d.in.Requests[request], weight)
	for _, i := range d.balanceOf[request] {
		if rule := &d.in.Balance[i]; rule.Weight == weight && balance.AroundNumber(rule) {
			w = w.Meet(balance.Band(rule, rule.Number))
		}
	}
	return w
}

// Deal returns the paths of a valid answer by block. Each old path that is kept goes to its own.
func (d *decomposition) Deal(answer []instance.Path) [][]instance.Path {
	waiting := make([][]instance.Path, len(d.in.Requests))
	for _, path := range answer {
		waiting[path.Request] = append(waiting[path.Request], path)
	}
	dealt := make([][]instance.Path, len(d.blocks))
	for _, onlyKept := range [2]bool{true, false} {
		for b := range d.blocks {
			for _, demand := range d.blocks[b].demands {
				own := waiting[demand.request]
				for i := 0; i < len(own) && len(dealt[b]) < d.blocks[b].paths && (!onlyKept || demand.old != nil); {
					if onlyKept && !slices.ContainsFunc(demand.old, keptBy(own[i])) {
						i++
						continue
					}
					dealt[b], own[i], own = append(dealt[b], own[i]), own[0], own[1:]
				}
				waiting[demand.request] = own
			}
		}
	}
	return dealt
}

func keptBy(path instance.Path) func(*instance.OldPath) bool {
	return func(old *instance.OldPath) bool { return old.KeptBy(path) }
}

// lost counts the block's old paths that none of the given ones keeps.
func (b *block) lost(paths []instance.Path) (lost int) {
	var matched [mostInBundle]bool
	for _, demand := range b.demands {
	olds:
		for _, old := range demand.old {
			for i, path := range paths {
				if !matched[i] && old.KeptBy(path) {
					matched[i] = true
					continue olds
				}
			}
			lost++
		}
	}
	return lost
}
