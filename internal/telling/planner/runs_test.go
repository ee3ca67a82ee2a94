package planner_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/skein-solver/skein/internal/testing/browser"
)

// These steps come back to runs, slip, and ask what if.

func row(run, part string) string { return fmt.Sprintf("[data-run=%q] %s", run, part) }

func saveWhatIsShown(d desk) {
	check := func(objective float64, moved int) []byte {
		d.Helper()
		saved, packed := d.solveSaved("links-problem.zip")
		if saved.Objective != objective || len(saved.Moved) != moved {
			d.Errorf("the saved problem gives %v and moves %q", saved.Objective, saved.Moved)
		}
		return packed
	}
	first := d.planBackbone()
	d.Open(d.url + "#run=" + first)
	d.Await(ready, says("#verdict", "Proven optimal"))
	check(296100, 0)

	d.Click("#keep-plan")
	d.fill("avoid.ids", "L14")
	moved := len(strings.Fields("bank hospital college council port"))
	check(324170, moved)
	for range 2 {
		d.solve("Proven optimal", "324,170", "Penalty 5")
		d.Await(says("#moved", "bank"))
	}
	packed := check(324170, moved)

	d.Click(row(first, ".open"))
	d.Await(says("#progress", "296,100"), holds(field("avoid.ids"), ""), idle)
	check(296100, 0)

	d.bring(browser.File{Name: "links-problem.zip", Content: packed})
	d.solve("Proven optimal", "324,170", "Penalty 5")
}

func comeBackByAddress(d desk) {
	first := d.planBackbone()
	d.fill("paths[0].quantity", "50")
	d.Await(says("#outdated", "The form has changed"))
	d.Open(d.url + "#run=" + first)
	d.Await(ready, holds(field("paths[0].quantity"), "50"), says("#outdated", "The form has changed"))
	d.Picture("-outdated")
	second := d.solve("Proven optimal")
	d.Await(counts("#outdated", 0))
	d.Click(row(first, ".compare"))
	d.Await(says("#comparison", "Service “bank” › Quantity: 100 → 50"), says("#comparison", "total 296,100"))
	d.Picture("-compared")

	d.Await(`history.back(), true`, holds(field("paths[0].quantity"), "100"), says("#progress", "296,100"))
	d.Click("#undo")
	d.Await(holds(field("paths[0].quantity"), "50"))
	d.Click("#restore")
	d.Await(holds(field("paths[0].quantity"), "100"), counts("#outdated", 0))

	// The address is enough, even when the network has been dropped, or was a program's own.
	var run struct{ ID, Network string }
	d.call("GET", "runs/"+second, "", &run)
	d.call("DELETE", "networks/"+run.Network, "", nil)
	d.Await(`sessionStorage.clear(), true`)
	d.Open(d.url + "#run=" + second)
	d.Await(ready, holds(field("paths[0].quantity"), "50"), says("#verdict", "Proven optimal"), counts("#outdated", 0))
	d.call("POST", "runs", "{network: {arcs: [{from: 1, to: 2, cost: 7}]}, paths: [{from: 1, to: 2}]}", &run)
	d.Click(row(run.ID, ".open"))
	d.Await(says("#progress", "Total cost 7"), holds(field("paths[0].to"), "2"), counts("#outdated", 0))

	d.Open(d.url + "#run=" + strings.Repeat("0", 32))
	d.Await(says("#failure", "no such run"))
}

func stopAndDelete(d desk) {
	run := d.startLongRun()
	for range 101 {
		d.call("POST", "runs", "{network: {arcs: [{from: A, to: B}]}, paths: [{from: A, to: B}]}", nil)
	}
	d.Await(says("#runs", "86 earlier runs"), counts(row(run, ".stop"), 1))

	// The map is drawn again when the run ends.
	d.Type("#search", "s1")
	d.Click("tr[data-path]", "#layer-names", "#search")
	chosen := d.Text(`document.querySelector("#detail h2").textContent`)
	d.Await(`document.querySelector("canvas").dataset.old = "yes"`)
	d.call("POST", "runs/"+run+"/cancel", "", nil)
	d.Await(says("#verdict", "Valid answer"), counts("canvas[data-old]", 0), holds("#search", "s1"),
		`document.activeElement.id === "search"`, `!document.querySelector("#layer-names").checked`,
		fmt.Sprintf(`(name => document.querySelector("#detail").textContent.includes(name) ||
			!stage.explorer.model.names.includes(name))(%q.trim())`, chosen))

	d.Click("#resume")
	d.Await(says("#verdict", "Searching"))
	d.ClickAt(d.Spot(row(run, ".stop")), 2)
	d.Await(says("#verdict", "Valid answer"), says(row(run, ""), "cancelled"), counts("#confirm[open]", 0))

	d.ClickAt(d.Spot(row(run, ".delete")), 2)
	d.Click("#keep")
	if state := d.state(run); state != "cancelled" {
		d.Errorf("the run is %s", state)
	}
	d.Click(row(run, ".delete"), "#agree")
	d.Await(counts(row(run, ""), 0), counts("#outcome", 0))
}

func loseTheConnection(d desk) {
	run := d.startLongRun()
	var cut atomic.Bool
	d.disturb(func(r *http.Request) bool { return cut.Load() && strings.HasPrefix(r.UserAgent(), "Mozilla") })
	cut.Store(true)
	d.Await(inSight("#offline"))
	d.call("POST", "runs/"+run+"/cancel", "", nil)
	d.Click("#solve")
	cut.Store(false)
	d.Await(counts("#offline", 0), fmt.Sprintf("!location.hash.includes(%q)", run), says("#progress", "route"))

	cut.Store(true)
	d.Await(inSight("#offline"))
	d.Click("#stop")
	cut.Store(false)
	d.Await(says("#verdict", "Valid answer"), counts("#failure", 0), counts("[data-run]", 2))
}

func showTwoRunsQuickly(d desk) {
	slow := d.planBackbone()
	d.fill("avoid.ids", "L14")
	quick := d.solve("Proven optimal")
	total := d.Text(`document.querySelector("#progress span:nth-child(2)").textContent`)
	for _, part := range []string{"/problem", "/drawing"} {
		asked, held := make(chan struct{}), make(chan struct{})
		arrive := sync.OnceFunc(func() { close(asked) })
		d.disturb(func(r *http.Request) bool {
			if strings.HasSuffix(r.URL.Path, slow+part) {
				arrive()
				<-held
			}
			return false
		})
		d.Click(row(slow, ".open"))
		<-asked
		d.Click(row(quick, ".open"))
		close(held)
		d.Await(idle, says("#progress", total), `refreshActivity().then(() => true)`, says("#progress", total),
			holds(field("avoid.ids"), "L14"), counts("#outdated", 0), counts(fmt.Sprintf(".selected[data-run=%q]", quick), 1))
	}
}

func askWhatIf(d desk) {
	d.planBackbone()
	back := func() {
		d.startRun(func() { d.press("#basis", "Back to the plan") }, "Proven optimal", "296,100")
	}
	d.Click(field("what"))
	d.clickMap("Farlow", "Ickham")
	d.Await(holds(field("what"), "L14"))
	d.startRun(func() { d.Click("#fail") }, "Proven optimal", "324,170")
	d.Await(says("#basis", "If link L14 fails"), says("#comparison", "moves 1 route"), says("#legend", "closed"),
		holds(field("avoid.ids"), "L14"), says("#notices", "Every route is optional"))
	d.checkWords()
	d.Picture("-link")
	back()

	d.Choose(field("kind"), "node")
	d.startRun(func() { d.Type(field("what"), "Kelby"+enter) }, "Proven optimal", "Routes 10")
	d.Await(says("#comparison .loss", "bankhas no route"))
	back()

	d.Choose(field("kind"), "duct")
	d.startRun(func() { d.Type(field("what"), "ridge"+enter) }, "Proven optimal")
	d.Await(holds(field("where.duct.not"), "ridge"), says("#comparison", "studio"))
	back()

	d.fill("growth", "50")
	d.startRun(func() { d.Click("#grow") }, "Proven optimal")
	d.Await(holds(field("paths[0].quantity"), "150"), says("#basis", "grows by 50%"), says("#comparison", "of 6 services"))
	d.checkWords()
}

func tryAllFailures(d desk) {
	plan := d.planBackbone()
	d.Choose(field("each"), "duct")
	d.Click("#fail-each")
	d.Await(says("#study", "None of 4 failures takes a service down"))

	d.Choose(field("each"), "node")
	d.Click(field("reroute"), "#fail-each")
	d.Await(says("#study", "of 12 failures take a service down"), says("#study tbody tr", "bank"),
		says("#study", "Routes restored"))
	if table := d.Download(`#study [data-file="report.csv"]`, "links-failures.csv"); !strings.Contains(string(table), "Ashby") {
		d.Errorf("the table is %s", table)
	}
	d.checkWords()
	d.Picture("-table")

	d.Open(d.url + "#run=" + plan)
	d.Await(ready, says("#study", "of 12 failures"))
	d.startRun(func() { d.press("#study tbody tr", "See who moves") }, "Proven optimal")
	d.Await(says("#comparison", "has no route"), says("#study", "of 12 failures"))
}
