package problem

import "github.com/skein-solver/skein/network"

// Status says what a run established.
type Status string

// The statuses of a result.
const (
	Optimal    Status = "optimal"    // valid, and proven best
	Feasible   Status = "feasible"   // valid, not proven best
	Infeasible Status = "infeasible" // proven to have no valid answer
	Unknown    Status = "unknown"    // no answer and no proof
)

// Result is the outcome of a run, and the content of a result file.
type Result struct {
	Format int    `json:"format"`
	Status Status `json:"status"`

	// Objective, Bound and PathsBound have a meaning only with an answer. No valid answer has
	// more than PathsBound paths, and none with as many as this one costs less than Bound.
	Objective  float64 `json:"objective"`
	Bound      float64 `json:"bound"`
	PathsBound int     `json:"paths_bound"`

	// Penalty and PenaltyBound are set where the problem has penalties and there is an answer. No answer
	// with as many paths has a penalty under PenaltyBound, and Bound speaks of those with at most Penalty.
	Penalty      *int `json:"penalty,omitempty"`
	PenaltyBound *int `json:"penalty_bound,omitempty"`

	Shared   []Shared   `json:"shared,omitempty"`
	Moved    []string   `json:"moved,omitempty"` // the requests that lost a path of the previous answer
	Unrouted []Unrouted `json:"unrouted,omitempty"`
	Warnings []string   `json:"warnings,omitempty"`

	// Reading lists what was decided in reading the input, each with the setting that changes it.
	Reading []network.Decision `json:"reading,omitempty"`

	// Reason says why the problem is infeasible, or what to try if the status is Unknown.
	Reason   string    `json:"reason,omitempty"`
	Obstacle *Obstacle `json:"obstacle,omitempty"`
	Nearest  *Nearest  `json:"nearest,omitempty"`

	Paths    []Path      `json:"paths"`
	Timeline []Milestone `json:"timeline,omitempty"`
	Stats    Stats       `json:"stats"`
	Jobs     []Job       `json:"jobs,omitempty"`
}

// Path is one routed path.
type Path struct {
	Name    string             `json:"name"`
	Nodes   []string           `json:"nodes"`
	Arcs    []int              `json:"arcs"`
	ArcIDs  []string           `json:"arc_ids,omitempty"` // if the arcs have an id column
	Lengths map[string]float64 `json:"lengths"`
}

// Shared is a thing that paths share against an apart rule with a penalty.
type Shared struct {
	Rule  string   `json:"rule"`  // its place in the problem file, such as apart[0]
	Kind  string   `json:"kind"`  // arc, node, span, or the column of a risk
	Name  string   `json:"name"`  // of the thing
	Paths []string `json:"paths"` // the request of each path that holds it
}

// Unrouted is a request with fewer paths than its finite max.
type Unrouted struct {
	Name    string `json:"name"`
	Missing int    `json:"missing"`
	Reason  string `json:"reason"`
}

// Obstacle is the reason for infeasibility as data.
type Obstacle struct {
	Kind     string   `json:"kind"`
	Requests []string `json:"requests,omitempty"`
	Rules    []string `json:"rules,omitempty"` // places in the problem file, such as balance[0]
	Nodes    []string `json:"nodes,omitempty"`
	Arcs     []int    `json:"arcs,omitempty"`
	Risks    []string `json:"risks,omitempty"`
	Weight   string   `json:"weight,omitempty"`
	Have     *float64 `json:"have,omitempty"`
	Need     *float64 `json:"need,omitempty"`
}

// Nearest is a small change that makes an infeasible problem feasible, with a verified answer.
type Nearest struct {
	Change    string  `json:"change"` // in words
	Key       string  `json:"key"`    // the place in the problem file, such as paths[0].count
	Value     float64 `json:"value"`
	Objective float64 `json:"objective"`
	Paths     []Path  `json:"paths"`
}

// Milestone is a moment at which the answer or a bound improved.
type Milestone struct {
	Seconds   float64  `json:"seconds"`
	Paths     int      `json:"paths"`
	Objective *float64 `json:"objective"` // nil before the first answer
	Bound     float64  `json:"bound"`
	Penalty   int      `json:"penalty,omitempty"`
}

// Stats describes the run behind a result.
type Stats struct {
	Method        string   `json:"method,omitempty"` // the one that found the answer
	Seconds       float64  `json:"seconds"`
	LPRelaxation  *float64 `json:"lp_relaxation,omitempty"`
	SubtourSolves int      `json:"subtour_resolves"`
	Iterations    int64    `json:"iterations"`
	Regions       int      `json:"regions"`
	Overlap       int      `json:"overlap"`
	Passes        int      `json:"passes"`
	Repairs       int      `json:"repairs"`
	SolvedWhole   bool     `json:"solved_whole"` // a division failed and the network was solved whole

	Work  float64 `json:"work_seconds,omitempty"`  // processor time of the workers and the coordinator
	Chain float64 `json:"chain_seconds,omitempty"` // the longest chain of that work, which more workers cannot shorten
}

// Job is one finished piece of work in a run's schedule.
type Job struct {
	ID     int     `json:"id"`
	Round  int     `json:"round"` // a round starts when the one before it has ended
	Kind   string  `json:"kind"`
	Region int     `json:"region,omitempty"` // from 1; 0 for the whole network
	After  []int   `json:"after,omitempty"`  // the jobs of its round that it waited for
	Worker string  `json:"worker"`
	Start  float64 `json:"start"` // seconds into the run
	End    float64 `json:"end"`
	Work   float64 `json:"work,omitempty"` // its processor seconds
}
