package planner_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/google/go-cmp/cmp"

	"github.com/skein-solver/skein/problem"
)

// These steps state a problem, and read its answer.

const (
	markup = `<img src=x onerror=console.error(1)>`

	firstColour, secondColour, red, arrow = "#2563eb", "#ea7a12", "#dc2626", "#7b8799"
)

// clickMap clicks the place halfway between some nodes.
func (d desk) clickMap(ids ...string) {
	d.Helper()
	d.Spot("canvas")
	list, _ := json.Marshal(ids)
	var spot [2]float64
	d.Value(fmt.Sprintf(`((ids, {model, map: {view}}, box = document.querySelector("canvas").getBoundingClientRect()) => {
		const mean = (values) => ids.reduce((sum, id) => sum + values[model.ids.indexOf(id)], 0) / ids.length;
		return [box.x + mean(model.x) * view.scale + view.dx, box.y + mean(model.y) * view.scale + view.dy];
	})(%s, stage.explorer)`, list), &spot)
	d.ClickAt(spot, 1)
}

func findTheFirstRoutes(d desk) {
	d.Picture("-blank")
	d.bring(text("sites.csv", "id,x,y\n"+markup+",2,1\nZürich,4,1\nnorth,3,2\nsouth,3,0\nwest,0,1\n"),
		text("links.csv", "from,to,km\n"+markup+",north,1\nZürich,north,1\n"+markup+",south,2\nZürich,south,2\nwest,"+
			markup+",1\n"))
	d.Await(says("#about", "5 nodes and 5 one-way links"), pixels(arrow)+" > 20")
	d.press("#hints", "They run both ways")
	d.Await(says("#about", "5 nodes and 5 links"), idle, pixels(arrow)+" === 0")
	d.clickMap(markup)
	d.fill("paths[0].to", "zuri")
	d.solve("Proven optimal", "Total km 6")
	d.Await(says(`tr[data-path="0"]`, markup+" → Zürich"), pixels(firstColour)+" > 300", pixels(secondColour)+" > 300",
		counts("img", 0))

	var result problem.Result
	err := json.Unmarshal(d.Download("[data-file=result]", "links-result.json"), &result)
	if err != nil || result.Objective != 6 || result.Paths[0].Nodes[0] != markup {
		d.Errorf("the saved result is %+v: %v", result, err)
	}
	report := filepath.Join(d.TempDir(), "report.html")
	if err := os.WriteFile(report, d.Download(`[data-file="report.html"]`, "links-result.html"), 0o600); err != nil {
		d.Fatal(err)
	}

	// A link is closed by a click, and the answer no longer passes for the form's.
	d.Click(field("avoid.ids"))
	d.clickMap("north", "Zürich")
	d.Await(holds(field("avoid.ids"), "Zürich – north"), says("#outdated", "The form has changed"), says("#legend", "closed"))
	d.solve("Proven infeasible")
	d.Await(says("#why", markup), pixels(red)+" > 100", counts("img", 0))

	d.Open("file://" + report)
	d.Await(ready, says("header", "Proven optimal"), pixels(firstColour)+" > 300")
	d.Type("#search", "west"+enter)
	d.Await(says("#found", "1 node"))
}

func readWhyThereIsNoAnswer(d desk) {
	d.openBackbone()
	d.fill("paths[0].from", "Ashby", "paths[0].to", "Kelby")
	d.Click("#service-0 .more")
	d.fill("paths[0].via.nodes", "Farlow")
	d.Click("#add-apart")
	d.Choose(field("apart[0].by"), "duct")
	d.Click("#limits-of-search summary")
	d.solve("Proven infeasible")
	d.Await(inSight("#verdict"), inSight("#why"), inSight("#offers"), says("#nearest", "answer a changed request"),
		says("#nearest", "They break what you asked"), says("#doubt:not([hidden])", "changed request"),
		counts("#paths tr[data-path]:not(:has(.tag))", 0))
	d.checkWords()
	d.Picture("-reason")
	routes := strings.Count(string(d.Download(`[data-file="report.csv"]`, "links-result.csv")), "a changed problem")
	d.Await(counts("tr[data-path]", routes), `document.querySelector("tr[data-path]") !== null`)

	d.startRun(func() { d.press("#offers", "Allow the least overlap") }, "Proven optimal", "Routes 2")
	d.Await(says("#shared", "node Farlow"), says("#notices", "Changed in the form"), counts("#doubt[hidden]", 1))
	d.checkWords()
}

// takeEachOffer meets each kind of nearest problem, and presses its button.
func takeEachOffer(d desk) {
	const network = `network: {directed: false, arcs: [{from: A, to: B, km: 1, duct: d}, {from: B, to: Z, km: 1},
  {from: A, to: C, km: 2, duct: d}, {from: C, to: Z, km: 2}]}
minimize: km
`
	const pair = "paths: [{name: p, from: A, to: Z, count: 2}]\n"
	for _, c := range []struct{ problem, offer, field, value string }{
		{"paths: [{name: p, from: A, to: Z, count: 3}]", "Ask for 2 routes", "paths[0].count", "2"},
		{"paths: [{name: p, from: A, to: Z, count: {min: 3}}]", "Ask for 2 routes", "paths[0].count", "2+"},
		{"paths: [{from: A, to: Z, limits: {km: {max: 1}}}]", "take up to 2 km", "", ""},
		{pair + "balance: {weight: km, within: 10%}", "Widen length rule 1 from 10% to 33.", "", ""},
		{pair + "balance: {weight: km, spread: 1}", "from 1 to 2", "balance[0].spread", "2"},
		{pair + "apart: {by: duct}", "Allow the least overlap", "apart[0].penalty", "1"},
	} {
		d.bring(text("p.yaml", network+c.problem))
		d.solve("Proven infeasible")
		d.checkWords()
		d.startRun(func() { d.press("#offers", c.offer) }, "Proven optimal")
		if c.field != "" {
			d.Await(holds(field(c.field), c.value))
		}
	}
	d.bring(text("p.yaml", "{network: {arcs: [{from: A, to: B}, {from: Z, to: B}]}, paths: [{from: A, to: Z}]}"))
	d.solve("Proven infeasible")
	d.checkWords()
	d.startRun(func() { d.press("#offers", "both ways") }, "Proven optimal")
}

func stateEveryRule(d desk) {
	d.openBackbone()
	d.fill("paths[0].name", "bank", "paths[0].from", "Ashby; Brill", "paths[0].to", "x 440 y 160",
		"paths[0].count", "1-2", "paths[0].quantity", "2.5")
	d.Click("#service-0 .more")
	d.fill("paths[0].via.nodes", "Corve, Farlow", "paths[0].via.ids", "L07", "paths[0].avoid.nodes", "Jervis",
		"paths[0].avoid.ids", "L15; Elstow-Holt", "paths[0].avoid.turns", "Corve > Farlow > Garth", "paths[0].group", "g")
	d.Click(field("paths[0].via.ordered"))
	d.Choose(field("paths[0].limits"), "km")
	d.Choose(field("paths[0].where"), "capacity")
	d.fill("paths[0].limits.km.max", "900", "paths[0].where.capacity.min", "100")
	d.Picture("-service")
	d.Click("#service-0 .more", "#add-service", "#service-1 .more")
	d.fill("paths[1].name", "old", "paths[1].count", "", "paths[1].route", "Garth > Jervis > Lydden")
	d.Click("#service-1 .more", "#add-apart", field("apart[0].by.span"), "#add-balance", "#limits-of-search summary",
		field("shared_ends"))
	d.Choose(field("disjoint"), "arc")
	d.Choose(field("apart[0].scope"), "between")
	d.Choose(field("balance[0].scope"), "per_group")
	d.fill("apart[0].between[0]", "g", "apart[0].between[1]", "old", "apart[0].penalty", "3", "balance[0].within", "57",
		"balance[0].around", "500", "balance[0].spread", "300", "avoid.ids", "L03", "avoid.nodes", "Dunmere",
		"avoid.turns", "Holt > Ickham > Kelby", "gap", "0.5")
	run := d.solve("", "Routes 2")
	d.checkWords()

	var got, want map[string]any
	d.call("GET", "runs/"+run+"/problem", "", &got)
	delete(got, "network")
	_ = json.Unmarshal([]byte(`{"minimize": "km", "disjoint": "arc", "shared_ends": false,
		"paths": [{"name": "bank", "group": "g", "from": ["Ashby", "Brill"], "to": {"x": 440, "y": 160},
			"count": {"min": 1, "max": 2}, "quantity": 2.5,
			"via": {"nodes": ["Corve", "Farlow"], "ids": ["L07"], "ordered": true},
			"avoid": {"nodes": ["Jervis"], "ids": ["L15"], "arcs": [["Elstow", "Holt"]],
				"turns": [["Corve", "Farlow", "Garth"]]},
			"limits": {"km": {"max": 900}}, "where": {"capacity": {"min": 100}}},
			{"name": "old", "route": ["Garth", "Jervis", "Lydden"]}],
		"avoid": {"ids": ["L03"], "nodes": ["Dunmere"], "turns": [["Holt", "Ickham", "Kelby"]]},
		"apart": [{"by": ["span"], "between": [["g"], ["old"]], "penalty": 3}],
		"balance": [{"weight": "km", "within": 0.57, "around": 500, "spread": 300, "per_group": true}]}`), &want)
	if diff := cmp.Diff(want, got); diff != "" {
		d.Error(diff)
	}
	d.Await(`sessionStorage.clear(), true`)
	d.Open(d.url + "#run=" + run)
	d.Await(ready, holds(field("balance[0].within"), "57"), holds(field("paths[0].count"), "1–2"), counts("#outdated", 0))
	d.Click("#limits-of-search summary")
	d.Await(holds(field("gap"), "0.5"))
}

func readMessages(d desk) {
	d.openBackbone()
	d.fill("paths[0].from", "Ashby", "paths[0].to", "Kelbi")
	d.Click("#solve")
	d.Await(says("#failure", `Service “Ashby-Kelbi” › To: unknown node "Kelbi"`), inSight("#failure"))
	d.press("#failure", "Use Kelby")

	// An empty field that is folded away is named and brought out.
	d.Click("#limits-of-search summary")
	d.fill("seconds", "")
	d.Click("#limits-of-search summary", "#solve")
	d.Await(says("#failure", "Time limit: give a number of seconds"), inSight(field("seconds")),
		`document.activeElement.name === "seconds"`)
	d.Click("#add-balance")
	d.fill("seconds", "30", "balance[0].within", "-5")
	d.Click("#solve")
	d.Await(says("#failure", "Length rule 1 › Within, %: give a percentage"))
	d.press("#balance-0", "Remove")

	// The button is hit where it was before a stop was typed.
	d.Click("#service-0 .more")
	spot := d.Spot("#solve")
	d.Type(field("paths[0].avoid.nodes"), "Corve; Farl")
	d.startRun(func() { d.ClickAt(spot, 1) }, "Proven optimal")
	d.Await(says("#rules", "avoids Corve and Farlow"), says("#warnings", "add a sharing rule for duct"))
	d.checkWords()
	d.press("#warnings", "apart by duct")
	d.Await(`document.querySelector('[name="apart[0].by.duct"]').checked`)

	for _, message := range []string{
		"The time limit ended the run before it had an answer or a proof. " +
			"Give it more time with skein resume, or loosen the length rules.",
		"The run was stopped before it had an answer or a proof. Go on with skein resume.",
		`no network is loaded as "x"; load it with PUT /v1/networks/NAME`,
		"fill it in, or say what an empty cell means with network.blank: {toll: 0} (--blank toll=0)",
		"its comma may be the decimal mark or group thousands: set network.decimal (--decimal) to comma or point",
		"to keep to arcs with enough, add where: {gbps: {min: N}} (--where 'gbps>=N')",
	} {
		if got := d.Text(fmt.Sprintf("reworded(%q)", message)); jargon.MatchString(got) {
			d.Errorf("the page would say: %s", got)
		}
	}
}

// streets is a block whose north side is one-way, with a lane to the west.
const streets = `<osm version="0.6">
<node id="25291531" lat="60.1700" lon="24.9400"/><node id="25291532" lat="60.1700" lon="24.9440"/>
<node id="25291533" lat="60.1680" lon="24.9440"/><node id="25291534" lat="60.1680" lon="24.9400"/>
<node id="25291535" lat="60.1680" lon="24.9380"/><node id="25291536" lat="60.1680" lon="24.9360"/>
%s</osm>`

func planOnStreets(d desk) {
	var ways strings.Builder
	for i, way := range []struct{ name, oneWay, nodes string }{
		{"Mill Street", "yes", "12"}, {"East Row", "no", "23"}, {"Quay", "no", "34"}, {"West Row", "no", "41"},
		{"Fox Lane", "no", "45"}, {"Fox Lane", "no", "56"},
	} {
		fmt.Fprintf(&ways, `<way id="400000%d"><nd ref="2529153%c"/><nd ref="2529153%c"/><tag k="name" v=%q/>`+
			`<tag k="highway" v="residential"/><tag k="oneway" v=%q/></way>`, i, way.nodes[0], way.nodes[1], way.name, way.oneWay)
	}
	d.bring(text("town.osm", fmt.Sprintf(streets, &ways)))
	d.Await(says("#about", "length (m)"), says("#legend", "one-way"), pixels(arrow)+" > 5")
	d.fill("paths[0].from", "fox lane", "paths[0].to", "East Row × Mill")
	d.Await(holds(field("paths[0].from"), "Fox Lane × Quay × West Row"), holds(field("paths[0].to"), "East Row × Mill Street"))
	d.Click(field("paths[0].from"))
	d.clickMap("25291535")
	d.Await(holds(field("paths[0].from"), "Fox Lane (25291535)"))
	d.solve("Proven infeasible")
	d.Await(says("#why", "pass Fox Lane (at Quay and West Row)"))
	for line := range strings.Lines(d.Text(`document.querySelector("#stage").innerText`)) {
		if strings.Contains(line, "252915") {
			d.Errorf("the page says: %s", line)
		}
	}
	d.checkWords()
	d.Picture("-reason")

	d.fill("paths[0].count", "1", "avoid.ids", "Mill Street")
	d.Choose(field("minimize"), "length")
	d.solve("Proven optimal", "Total length (m) 554")
	d.Type("#search", "quay"+enter)
	d.Await(says("#detail h2", "Quay (4000002)"))
}

func useAPhone(d desk) {
	d.bring(d.backbone("problem.yaml", "links.csv", "sites.csv", "services.csv")...)
	d.AtWidth(375, func() {
		d.Click("#service-0 .more", "#limits-of-search summary")
		d.solve("Proven optimal", "296,100")
		d.Await(inSight("#verdict"), `document.documentElement.scrollWidth <= innerWidth`)
	})
}

func giveTheToken(d desk) {
	d.Type("#login input", "wrong"+enter)
	d.Await(says("#login", "refused"), counts("#login[open]", 1))
	d.Type("#login input", "a token of some length"+enter)
	d.Await(ready)
	d.planBackbone()
}
