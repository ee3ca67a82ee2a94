package planner_test

import (
	"encoding/json"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/internal/testing/browser"
	"github.com/skein-solver/skein/problem"
)

var click, says, counts, pixels = browser.Click, browser.Says, browser.Counts, browser.Pixels

const (
	token  = "a token of some length"
	markup = `<img src=x onerror=console.error(1)>`

	// Two ways lead from markup, which lies in the middle of the map, to Zürich. Both use the duct d1.
	links = "from,to,km,duct\n" + markup + ",north,1,d1\nZürich,north,1,\n" + markup +
		",south,2,d1\nZürich,south,2,\nwest," + markup + ",1,\n"
	nodes = "id,x,y\n" + markup + ",2,1\nZürich,4,1\nnorth,3,2\nsouth,3,0\nwest,0,1\n"

	firstColour, secondColour, red = "#2563eb", "#ea7a12", "#dc2626"
)

func TestThePageInABrowser(t *testing.T) {
	served, err := service.Open(t.Context(), service.Config{Token: token})
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(served)
	t.Cleanup(func() {
		served.Stop()
		server.Close()
		served.Close()
	})
	tab := browser.Start(t, func(url string) bool { return strings.HasPrefix(url, server.URL+"/") })
	tab.Step("a token", func(t browser.Tab) {
		t.Do(chromedp.Navigate(server.URL), browser.Type("#login input", "wrong"+kb.Enter))
		t.Await(says("#login", "refused"), counts("#login[open]", 1))
		t.Do(browser.Type("#login input", token+kb.Enter))
		t.Await(`document.body.dataset.ready === "true"`)
		refused(t, 401)
	})
	tab.Step("a bad file", dropABadFile)
	tab.Step("two routes", findTwoRoutes)
	tab.Step("no answer", readWhyThereIsNoAnswer)
	tab.Step("rules", shareLittleAndSaveTheProblem)
	tab.Step("runs", showAnEarlierRun)
}

// refused takes the browser's notes of the service's refusals with one status, which must be all its faults.
func refused(t browser.Tab, status int) {
	t.Helper()
	faults := t.Faults()
	if len(faults) == 0 ||
		slices.ContainsFunc(
			faults,
			func(f string) bool { return !strings.Contains(f, fmt.Sprint("status of ", status)) },
		) {
		t.Errorf("want refusals with status %d, got %q", status, faults)
	}
}

// drop lets go of some files, given as names and contents in turn, over the page.
func drop(t browser.Tab, files ...string) {
	t.Helper()
	list, _ := json.Marshal(slices.Collect(slices.Chunk(files, 2)))
	t.Await(
		fmt.Sprintf(`((dataTransfer) => (%s.forEach(([name, text]) => dataTransfer.items.add(new File([text], name))),
		document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true})), true)
		)(new DataTransfer())`, list),
	)
}

func set(name, value string) chromedp.Action[chromedp.Void] {
	return chromedp.SetValue(chromedp.CSS("#problem [name="+name+"]"), value)
}

func dropABadFile(t browser.Tab) {
	drop(t, "odd.csv", "left,right\na,b\n")
	t.Await(says("#failure", "odd.csv cannot be read"), says("#failure", "left"))
	refused(t, 400)
	t.Do(browser.Type(`[name="columns.from"]`, "left"), browser.Type(`[name="columns.to"]`, "right"+kb.Enter))
	t.Await(says("#about", "2 nodes and 1 one-way link"), counts("#failure[hidden]", 1))
	t.Do(click("#settings summary"))
}

func findTwoRoutes(t browser.Tab) {
	drop(t, "sites.csv", nodes, "links.csv", links)
	t.Await(says("#about", "5 nodes and 5 one-way links"))
	t.Do(click("#both-ways"))
	t.Await(says("#about", "5 nodes and 5 links"))

	t.Do(click("canvas"), browser.Type("[name=to]", "zuri"+kb.Tab), click("#solve"))
	t.Await(
		says("#verdict", "Proven optimal"),
		says("#progress", "Total km 6"),
		counts("tr[data-path]", 2),
		says(
			`tr[data-path="0"]`,
			markup+" → Zürich",
		),
		pixels(firstColour)+" > 300",
		pixels(secondColour)+" > 300",
		counts("img", 0),
	)

	var result problem.Result
	if err := json.Unmarshal(t.Download("[data-file=result]", "links-result.json"), &result); err != nil {
		t.Fatal(err)
	}
	if result.Objective != 6 || len(result.Paths) != 2 || result.Paths[0].Nodes[0] != markup {
		t.Errorf("the saved result is %+v", result)
	}
	if page := t.Download(
		`[data-file="report.html"]`,
		"links-result.html",
	); !strings.Contains(
		string(page),
		"Proven optimal",
	) {
		t.Errorf("the saved report is %.200s", page)
	}
}

func readWhyThereIsNoAnswer(t browser.Tab) {
	t.Do(set("count", "3"), click("#solve"))
	t.Await(
		says("#verdict", "Proven infeasible"),
		says("#why", markup),
		says("#why", "nearest"),
		pixels(red)+" > 100",
		counts("img", 0),
	)

	t.Do(click("#overlap"))
	t.Await(counts("tr[data-path]", 3), says("#shared", "node north"))

	t.Do(set("count", "2"), set("to", "Zürch"), click("#solve"))
	t.Await(says("#failure", "Zürich"))
	refused(t, 400)
	t.Do(set("to", "Zürich"))
}

func shareLittleAndSaveTheProblem(t browser.Tab) {
	t.Do(
		click("#more-rules summary"),
		set("risk", "duct"),

		click("[name=replan]"),
		set("within", "50"),
		set("column", "km"),
		set("test", "max"),
		set("cell", "2"),
		click(".request summary"),
		browser.Type("[name=avoid]", "west"+kb.Tab),
		set("longest", "4"),
		click("#solve"),
	)
	t.Await(says("#shared", "duct d1"), says("#progress", "Penalty 2"), says("#rules", "avoids west"))

	folder := t.TempDir()
	saved := string(t.Download("#save-problem", "links-problem.yaml"))
	for name, content := range map[string]string{"problem.yaml": saved, "links.csv": links, "sites.csv": nodes} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	p, err := problem.Load(filepath.Join(folder, "problem.yaml"))
	if err != nil {
		t.Fatalf("%v\n%s", err, saved)
	}
	in, err := problem.Compile(p)
	if err != nil {
		t.Fatalf("%v\n%s", err, saved)
	}
	if r := in.Requests[0]; in.Directed || in.Apart[0].Penalty != 1 || len(in.Previous) != 2 ||
		in.Balance[0].Within != 0.5 ||
		len(in.Places.Filters) != 1 ||
		len(r.Avoid.Nodes) != 1 ||
		r.Limits[0].Max != 4 {
		t.Errorf("the saved problem lacks a rule:\n%s", saved)
	}
}

func showAnEarlierRun(t browser.Tab) {
	t.Do(chromedp.Reload())
	t.Await(counts("#runs tbody tr", 4), counts("#workers tbody tr", 1))
	t.Do(click("#runs tbody tr:nth-child(3) .open"))
	t.Await(says("#verdict", "Proven infeasible"), says("#about", "5 nodes"))
	t.Do(click("#runs tbody tr:nth-child(3) .open + button"))
	t.Await(counts("#runs tbody tr", 3))
}
