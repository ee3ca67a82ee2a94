package report

import (
	"bytes"
	"encoding/json"
	"image/png"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/skein-solver/skein/internal/running/atomicfile"
	"github.com/skein-solver/skein/internal/testing/browser"
	"github.com/skein-solver/skein/problem"
)

var click, says, counts, pixels = browser.Click, browser.Says, browser.Counts, browser.Pixels

const zoom = `Number(document.querySelector("canvas").dataset.zoom)`

func TestPagesInABrowser(t *testing.T) {
	tab := browser.Start(t, func(url string) bool { return strings.HasSuffix(url, "/report.html") })
	tab.Step("board", browseBoard)
	tab.Step("names", browseNames)
	tab.Step("plan", browsePlan)
	tab.Step("infeasible", browseInfeasible)
	tab.Step("unfit", browseUnfit)
	tab.Step("unknown", browseUnknown)
	tab.Step("sweep", browseSweep)

	// The watch itself must notice both kinds of fault.
	tab.Do(chromedp.Navigate("about:blank"))
	tab.Await(`console.error("noticed"), fetch("data:,noticed").then(() => true)`)
	seen := strings.Join(tab.Faults(), "\n")
	if !strings.Contains(seen, "console") || !strings.Contains(seen, "request for data:,noticed") {
		t.Errorf("the watch saw only %q", seen)
	}
}

func browsePlan(t browser.Tab) {
	in, result := replanned(t.T)
	path, _ := written(t, ".html", in, result)
	t.Open("file://" + path)
	t.Await(says(".figures", "at least 1 is due"), says("#shared", "duct d7, by 2 paths of bank"),
		says("#moved", "bank"),
		says("#unrouted", "spare lacks 1 path: "+markup), says("#warnings", formula),
		says("#rules", "at a penalty of 5"),
		`document.querySelector("canvas").dataset.scale.endsWith(" km")`, pixels(caution)+" > 300", counts("img", 0))

	t.Do(click("#layer-shared"), click("#layer-paths"), click("#show-links"))
	t.Await(pixels(caution)+" === 0", pixels(palette[0])+" === 0", pixels("#a31f34")+" > 300")
	t.Do(click(`tr[data-link="0"]`))
	t.Await(says("#detail", "load 10 of 10 (100%)"))
	t.Do(click("#detail button"))
	t.Await(says("#detail", "A → M (by L1) → Z"), says("#detail", "Shares duct d7. Kept"),
		says("#paths .selected", "bank #1"))

	t.Do(chromedp.EmulateViewport(375, 700))
	t.Await(`[document.documentElement, document.querySelector("#paths")].every((e) => e.scrollWidth <= e.clientWidth)`)
	t.Do(chromedp.ResetViewport())

	const stem = "script-img-src-x-onerror-console-error-1-result"
	for _, extension := range []string{".csv", ".geojson", ".kml", ".xlsx"} {
		_, want := written(t, extension, in, result)
		if got := t.Download(`[data-extension="`+extension+`"]`, stem+extension); !bytes.Equal(got, want) {
			t.Errorf("the download differs from the %s report", extension)
		}
	}
	var saved problem.Result
	if err := json.Unmarshal(t.Download(`[data-extension=".json"]`, stem+".json"), &saved); err != nil ||
		len(saved.Paths) != 2 {
		t.Errorf("the saved result has %d paths: %v", len(saved.Paths), err)
	}
	if _, err := png.Decode(bytes.NewReader(t.Download(`[data-extension=".png"]`, stem+".png"))); err != nil {
		t.Error(err)
	}
}

func browseBoard(t browser.Tab) {
	in, result := planted(t, 130, 100)
	path, _ := written(t, ".html", in, result)
	t.Open("file://" + path)
	t.Await(zoom+" === 1", counts("[data-chart=lengths] .band", 1), counts("[data-chart=progress] circle", 3),
		counts("[data-chart=schedule] rect", 2), says("#legend", "overlap"))

	third := result.Paths[2]
	t.Do(click(`tr[data-path="2"]`))
	t.Await(says("tr.selected", third.Name), says("#detail", strings.Join(third.Nodes, " → ")),
		says("#detail", "allowed"), zoom+" > 2",
		pixels(palette[2])+" > 500", pixels(palette[3])+" === 0")

	t.Do(chromedp.KeyEvent(kb.Escape), click("#zoom-all"), click("#zoom-in"), click("#zoom-in"),
		click("#layer-regions"))
	t.Await(counts("tr.selected", 0), zoom+" === 4", pixels(palette[3])+" > 0")
	t.Await(`document.querySelector("canvas").dispatchEvent(new WheelEvent("wheel", {deltaY: 100})), true`, zoom+" < 4")

	last := result.Paths[len(result.Paths)-1]
	t.Do(browser.Type("#search", last.Name+kb.Enter))
	t.Await(counts("tr[data-path]", 1), says("tr.selected", last.Name))
}

func browseNames(t browser.Tab) {
	in := compile(t.T, diamond())
	path, _ := written(t, ".html", in, twoWays(in))
	t.Open("file://" + path)
	t.Await(says("h1", markup), says(`tr[data-path="0"]`, markup+" #1"+markup+" → "+formula),
		says("[data-chart=schedule]", markup), counts("img", 0))

	// The second path runs straight through the middle of the map, until the map is dragged away.
	t.Do(click("canvas"))
	t.Await(says("#detail", markup+" → b → "+formula))
	t.Do(chromedp.DragAndDropXY(300, 300, 300, 380), click("canvas"))
	t.Await(counts("tr.selected", 0))

	t.Do(browser.Type("#search", `A"B`))
	t.Await(counts("tr[data-path]", 1), says("#found button", quoted))
}

func browseInfeasible(t browser.Tab) {
	p := diamond()
	p.Network.NodeList = nil
	in := compile(t.T, p)
	path, _ := written(t, ".html", in, cutOff(in))
	t.Open("file://" + path)
	t.Await(says("#reason", "Only 2 paths can pass "+markup), says("#reason", "1 node and 1 arc"),
		says("#reason", "paths[0].count"),
		says("#doubt:not([hidden])", "a changed request"),
		pixels(alarm)+" > 300", counts("tr[data-path]", 2), says("footer", "laid out by its shape"), counts("img", 0))
}

func browseUnfit(t browser.Tab) {
	named := strings.Replace(without("L1"), "id: L5,", "id: L5, name: Old Mill,", 1)
	path := filepath.Join(t.TempDir(), "report.html")
	if _, err := WritePlan(path, "", load(t.T, named+bank+"avoid: {ids: [L4]}"), bankPlan(t.T)); err != nil {
		t.Fatal(err)
	}
	t.Open("file://" + path)
	t.Await(says("header", "No longer fits"), says("#broken", "lacks the arc L1"), says("#paths", "breaks a rule"),
		says("#legend", "cannot be laid"), pixels(alarm)+" > 300")

	// A link is found by its id, its name or its ends, whether or not a path uses it.
	for query, want := range map[string]string{"l2": "M – Z (L2)", "old mill": "Old Mill (L5)", "n-a": "A – N (L3)"} {
		t.Do(chromedp.SetValue(chromedp.CSS("#search"), ""), browser.Type("#search", query+kb.Enter))
		t.Await(says("#detail h2", want))
	}
}

func browseUnknown(t browser.Tab) {
	path, _ := written(t, ".html", compile(t.T, diamond()),
		&problem.Result{Status: problem.Unknown, Reason: "Allow more time."})
	t.Open("file://" + path)
	t.Await(says("#reason", "Allow more time."), says("#detail", "no paths"), pixels(ink)+" > 0")
}

func browseSweep(t browser.Tab) {
	path := filepath.Join(t.TempDir(), "report.html")
	if err := atomicfile.Write(path, func(w io.Writer) error { return renderHeatMaps(w, markup, sweepRuns()) }); err != nil {
		t.Fatal(err)
	}
	t.Do(chromedp.Navigate("file://" + path))
	t.Await(says("h1", markup), counts(".heat td[class]", 12), says(".heat .recommended", "1.0 s"),
		counts(".list tbody tr", 6), counts("img", 0))

	t.Do(chromedp.EmulateViewport(280, 700))
	t.Await(`[...document.querySelectorAll(".heat b, .figures dd")].every((e) => e.scrollWidth <= e.clientWidth)`)
	t.Do(chromedp.ResetViewport())
}
