package planner_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"strings"

	"github.com/skein-solver/skein/internal/testing/browser"
)

// These steps bring files.

func takenFor(file, role string) string {
	return counts(fmt.Sprintf("#brought .read[data-file=%q][data-role=%q]", file, role), 1)
}

func dropTheFileAgain(d desk) {
	const links = "from,to,cost,minutes,duct\nA,B,1,9,ridge\nB,Z,1,9,\nA,C,2,5,canal\nC,Z,2,5,\n" +
		"A,D,7,1,east\nD,Z,7,1,\nA,E,8,2,east\nE,Z,8,2,\nA,F,9,8,\nZ,F,9,8,\n"
	d.bring(text("roads.csv", links), text("places.csv", "id,x,y\nA,0,0\nZ,4,0\n"))
	d.press("#hints", "They run both ways")
	d.Await(says("#about", "10 links"), idle)
	d.fill("paths[0].from", "A", "paths[0].to", "Z")
	d.Choose(field("minimize"), "minutes")
	d.Click("#add-apart")
	d.Choose(field("apart[0].by"), "duct")
	d.Choose(field("where"), "duct")
	d.fill("where.duct.not", "ridge, canal")
	d.solve("Proven optimal", "Total minutes 18")

	wider := strings.ReplaceAll(links, "\n", ",x\n")
	for _, name := range []string{"roads.csv", "roads-monday.csv"} {
		wider += "Z,Y" + name + ",1,1,,x\n"
		d.bring(text(name, wider))
		d.Await(says("#outdated", "The network has changed"), says("#about", name+" and places.csv"),
			holds(field("minimize"), "minutes"), holds(field("where.duct.not"), "ridge, canal"))
		d.solve("Proven optimal", "Total minutes 18")
	}

	// A rule whose column has gone stays, is named, and stops the run.
	d.bring(text("roads-monday.csv", strings.Replace(links, "duct", "trench", 1)))
	d.Await(says("#notices", `Sharing rule 1 › Share no: this network has no column "duct"`))
	d.Click("#solve")
	d.Await(says("#failure", "Sharing rule 1"), says("#failure", `"duct"`), says("#apart-0", "duct (missing)"))
	d.Click("#undo")
	d.solve("Proven optimal", "Total minutes 18")
}

func bringFilesOneByOne(d desk) {
	d.bring(d.backbone("services.csv")...)
	d.Await(says("#brought .waiting[data-role=services]", "Waits for a file of links"))
	d.bring(d.backbone("links.csv")...)
	d.Await(takenFor("links.csv", "links"), takenFor("services.csv", "services"),
		says("#brought", "6 services, with name, from, to, routes, quantity"),
		holds(field("paths[5].name"), "council"), holds(field("paths[0].quantity"), "100"))
	d.press("#notices", "Keep only each service’s own routes apart")
	d.press("#hints", "They run both ways")
	d.Await(says("#about", "23 links"), says("#caveats", "no positions"), idle)

	// The nodes come last, and to a page that no longer has the file of links.
	d.Open(d.url)
	d.Await(ready)
	d.bring(d.backbone("sites.csv")...)
	d.Await(takenFor("sites.csv", "nodes"), says("#about", "23 links, from links.csv and sites.csv"),
		`document.querySelector("#caveats").textContent === ""`)
	d.Choose(field("apart[0].by"), "duct")
	d.solve("Proven optimal", "296,100")

	// A wrong guess is said, and can be overruled.
	d.bring(text("more.csv", "from,to\nAshby,Holt\n"))
	d.Await(takenFor("more.csv", "links"), says("#about", "2 nodes"))
	d.Choose(`[data-file="more.csv"] select`, "services")
	d.Await(says("#about", "12 nodes"), holds(field("paths[0].to"), "Holt"), says("#notices", "replaces the form’s 6"))
}

func dropABadFile(d desk) {
	d.bring(d.backbone("links.csv")...)
	d.bring(text("odd.csv", "left,right\na,b\n"))
	d.Await(says("#failure", "odd.csv cannot be read as links"), says("#failure", "“Column of starts”"),
		says("#about", "23 one-way links"))
	d.checkWords()
	d.Picture("-refused")
	d.press("#hints", "They run both ways")
	d.Await(says("#about", "23 links, from links.csv"), counts("#failure", 0))

	d.bring(text("odd.csv", "left,right\na,b\n"))
	d.fill("columns.from", "left", "columns.to", "right")
	d.Click("#read-again")
	d.Await(says("#about", "2 nodes and 1 one-way link"), takenFor("odd.csv", "links"), counts("#failure", 0), idle)

	d.bring(text("services.csv", "from,to,count\na,b,many\n"))
	d.Await(says("#failure", `services.csv, line 2: count is "many"`), says("#about", "2 nodes"))
}

// workbook writes tables in CSV as the sheets of an .xlsx file.
func workbook(sheets ...browser.File) []byte {
	var packed bytes.Buffer
	var list, links string
	archive := zip.NewWriter(&packed)
	add := func(name, content string) {
		part, _ := archive.Create(name)
		fmt.Fprint(part, content)
	}
	for i, sheet := range sheets {
		list += fmt.Sprintf(`<sheet name=%q sheetId="%d" r:id="r%[2]d"/>`, sheet.Name, i+1)
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="%[1]d.xml"/>`, i+1)
		rows, _ := csv.NewReader(bytes.NewReader(sheet.Content)).ReadAll()
		var cells strings.Builder
		for _, row := range rows {
			const before, after = `<c t="inlineStr"><is><t>`, "</t></is></c>"
			cells.WriteString("<row>" + before + strings.Join(row, after+before) + after + "</row>")
		}
		add(fmt.Sprintf("xl/%d.xml", i+1), "<worksheet><sheetData>"+cells.String()+"</sheetData></worksheet>")
	}
	add("xl/workbook.xml", `<workbook xmlns:r="r"><sheets>`+list+"</sheets></workbook>")
	add("xl/_rels/workbook.xml.rels", "<Relationships>"+links+"</Relationships>")
	_ = archive.Close()
	return packed.Bytes()
}

func bringAWorkbook(d desk) {
	sheets := append(d.backbone("services.csv", "links.csv", "sites.csv"), text("Notes", "made up\n"))
	sheets[0].Name, sheets[1].Name, sheets[2].Name = "Sheet1", "Fibres", "Sheet3"
	d.bring(browser.File{Name: "plan.xlsx", Content: workbook(sheets...)})
	d.Await(takenFor("plan.xlsx, sheet Sheet1", "services"), takenFor("plan.xlsx, sheet Fibres", "links"),
		takenFor("plan.xlsx, sheet Sheet3", "nodes"), counts(`.unused[data-file$="Notes"]`, 1))
	d.press("#notices", "Keep only each service’s own routes apart")
	d.press("#hints", "They run both ways")
	d.Await(says("#about", "23 links"), idle)
	d.Choose(field("apart[0].by"), "duct")
	d.solve("Proven optimal", "296,100")
	if saved, _ := d.solveSaved("plan-problem.zip"); saved.Objective != 296100 {
		d.Errorf("the saved problem gives %v", saved.Objective)
	}
}

func bringAProblemAndAPlan(d desk) {
	d.bring(d.backbone("replan.yaml", "links.csv")...)
	d.Await(says("#brought [data-role=problem]", "Waits for sites.csv and services.csv and plan.json"))
	d.bring(d.backbone("sites.csv", "services.csv", "plan.json")...)
	d.Await(takenFor("replan.yaml", "problem"), takenFor("plan.json", "plan"), holds(field("avoid.ids"), "L14"),
		says("#previous", "12 routes"))
	d.solve("Proven optimal", "324,170", "Penalty 5")

	d.press("#previous", "Remove")
	d.bring(d.backbone("plan.json")...)
	d.Await(says("#previous", "12 routes"), counts("#outdated", 0))

	// A problem may hold its network, and keys that the form has no control for.
	d.bring(text("own.yaml", `network: {arcs: [{from: 007, to: B, cost: 2}, {from: B, to: "x, y", cost: 3}]}
paths: {from: 007, to: "x, y"}
colour: red`))
	d.Await(holds(field("paths[0].from"), "007"), says("#all-rules .other", "colour"), idle)
	d.Click("#solve")
	d.Await(says("#failure", `"colour"`))
	d.press(".other", "Remove")
	d.fill("paths[0].to", "x, y")
	d.solve("Proven optimal", "Total cost 5")
}

func shareTheService(d desk) {
	const first, second = "from,to,km\nA,B,1\nB,C,1\n", "from,to,km\nA,B,5\nB,C,5\n"
	plan := func(total string) string {
		d.fill("paths[0].from", "A", "paths[0].to", "C", "paths[0].count", "1")
		return d.solve("Proven optimal", "Total km "+total)
	}
	loaded := func(want int) {
		d.Helper()
		var list struct{ Networks []any }
		if d.call("GET", "networks", "", &list); len(list.Networks) != want {
			d.Errorf("the service holds %v, want %d networks", list.Networks, want)
		}
	}
	d.call("PUT", "networks/roads", "from,to,km\nA,C,77\n", nil)
	d.bring(text("roads.csv", first))
	mine := plan("2")
	d.Open(d.url)
	d.Await(ready)
	d.bring(text("roads.csv", first))
	loaded(2)

	// A new version takes the place of the old. Another user, who has the old one open, still plans on that.
	draft := d.Text(`sessionStorage.getItem("draft")`)
	d.bring(text("roads.csv", second))
	plan("10")
	loaded(2)
	d.Await(fmt.Sprintf(`localStorage.clear(), sessionStorage.setItem("draft", %q), true`, draft))
	d.Open(d.url)
	d.Await(ready)
	plan("2")

	var programs struct{ Objective float64 }
	d.call("POST", "solve", `{network: {ref: roads}, minimize: km, paths: [{from: A, to: C}]}`, &programs)
	if programs.Objective != 77 || d.state(mine) != "finished" {
		d.Errorf("a program's network now gives %v", programs.Objective)
	}
}
