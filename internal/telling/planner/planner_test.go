package planner_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/skein-solver/skein"
	"github.com/skein-solver/skein/internal/service"
	"github.com/skein-solver/skein/internal/testing/browser"
	"github.com/skein-solver/skein/problem"
)

var (
	says, counts, pixels = browser.Says, browser.Counts, browser.Pixels
	holds, inSight       = browser.Holds, browser.InSight
)

const enter, tab = browser.Enter, browser.Tabulator

// steps each begin with a new service and a blank page.
var steps = []struct {
	name string
	run  func(desk)
}{
	{"first routes", findTheFirstRoutes},
	{"infeasible", readWhyThereIsNoAnswer},
	{"offers", takeEachOffer},
	{"file again", dropTheFileAgain},
	{"one by one", bringFilesOneByOne},
	{"bad file", dropABadFile},
	{"workbook", bringAWorkbook},
	{"problem file", bringAProblemAndAPlan},
	{"every rule", stateEveryRule},
	{"save", saveWhatIsShown},
	{"address", comeBackByAddress},
	{"stop", stopAndDelete},
	{"connection", loseTheConnection},
	{"quick clicks", showTwoRunsQuickly},
	{"messages", readMessages},
	{"networks", shareTheService},
	{"streets", planOnStreets},
	{"what if", askWhatIf},
	{"failures", tryAllFailures},
	{"phone", useAPhone},
}

func TestThePageInChromium(t *testing.T) { runSteps(browser.Chromium(t)) }

func runSteps(page browser.Page) {
	for _, step := range steps {
		page.Step(step.name, func(page browser.Page) { step.run(newDesk(page, "")) })
	}
	page.Step("token", func(page browser.Page) { giveTheToken(newDesk(page, "a token of some length")) })
}

// desk is the page of a real service, with a line between them that a test can disturb.
type desk struct {
	browser.Page
	url  string
	line *atomic.Pointer[disturbance]
}

// disturbance sees each request before the service does, and reports whether to break the connection instead.
type disturbance func(*http.Request) bool

func newDesk(page browser.Page, token string) desk {
	served, err := service.Open(page.Context(), service.Config{Token: token})
	if err != nil {
		page.Fatal(err)
	}
	d := desk{Page: page, line: new(atomic.Pointer[disturbance])}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if breaks := d.line.Load(); breaks != nil && (*breaks)(r) {
			panic(http.ErrAbortHandler)
		}
		served.ServeHTTP(w, r)
	}))
	page.Cleanup(func() {
		served.Stop()
		server.Close()
		served.Close()
	})
	d.url = server.URL + "/"
	page.Open(d.url)
	if token == "" {
		d.Await(ready)
	}
	return d
}

func (d desk) disturb(breaks disturbance) { d.line.Store(&breaks) }

const (
	ready = `document.body.dataset.ready === "true"`
	idle  = `!document.body.dataset.busy`
)

func field(name string) string { return fmt.Sprintf("[name=%q]", name) }

// fill types into some fields, given as names and texts in turn.
func (d desk) fill(namesAndTexts ...string) {
	d.Helper()
	for i := 0; i < len(namesAndTexts); i += 2 {
		d.Type(field(namesAndTexts[i]), namesAndTexts[i+1]+tab)
	}
}

// press clicks the first button within an element whose title holds a text.
func (d desk) press(scope, title string) {
	d.Helper()
	d.Await(idle, fmt.Sprintf(`(document.querySelector("[data-pressed]")?.removeAttribute("data-pressed"),
		[...document.querySelectorAll(%q)].find((button) => button.textContent.includes(%q)).dataset.pressed = "yes")`,
		scope+" button", title))
	d.Click("[data-pressed]")
}

// bring drops files, and waits until the page has dealt with them.
func (d desk) bring(files ...browser.File) {
	d.Helper()
	d.Drop(files...)
	d.Await(idle)
}

func text(name, content string) browser.File {
	return browser.File{Name: name, Content: []byte(content)}
}

func (d desk) backbone(names ...string) (files []browser.File) {
	d.Helper()
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join("../../../examples/backbone", name))
		if err != nil {
			d.Fatal(err)
		}
		files = append(files, browser.File{Name: name, Content: content})
	}
	return files
}

// openBackbone loads the example's network, with links that run both ways.
func (d desk) openBackbone() {
	d.Helper()
	d.bring(d.backbone("links.csv", "sites.csv")...)
	d.press("#hints", "They run both ways")
	d.Await(says("#about", "12 nodes and 23 links"), idle)
}

// planBackbone solves the example's own problem.
func (d desk) planBackbone() (run string) {
	d.Helper()
	d.bring(d.backbone("problem.yaml", "links.csv", "sites.csv", "services.csv")...)
	return d.solve("Proven optimal", "296,100")
}

// solve presses "Find routes", and waits for a verdict with some figures. It returns the run's id.
func (d desk) solve(verdict string, figures ...string) string {
	d.Helper()
	return d.startRun(func() { d.Click("#solve") }, verdict, figures...)
}

func (d desk) startRun(start func(), verdict string, figures ...string) string {
	d.Helper()
	before := d.Text("location.hash")
	start()
	d.Await(fmt.Sprintf("location.hash !== %q", before), idle, says("#verdict", verdict))
	for _, figure := range figures {
		d.Await(says("#progress", figure))
	}
	return strings.TrimPrefix(d.Text("location.hash"), "#run=")
}

// call is another client of the service.
func (d desk) call(method, path, body string, into any) {
	d.Helper()
	request, _ := http.NewRequestWithContext(d.Context(), method, d.url+"v1/"+path, strings.NewReader(body))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		d.Fatal(err)
	}
	defer response.Body.Close() //nolint:errcheck // it is only read
	content, _ := io.ReadAll(response.Body)
	if response.StatusCode >= 300 || into != nil && json.Unmarshal(content, into) != nil {
		d.Fatalf("%s %s: %s", method, path, content)
	}
}

func (d desk) state(run string) string {
	d.Helper()
	var view struct{ State string }
	d.call("GET", "runs/"+run, "", &view)
	return view.State
}

// solveSaved saves the problem, and solves it in a folder of its own with no service.
func (d desk) solveSaved(name string) (*problem.Result, []byte) {
	d.Helper()
	packed, folder := d.Download("#save-problem", name), d.TempDir()
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err == nil {
		err = os.CopyFS(folder, archive)
	}
	if err != nil {
		d.Fatal(err)
	}
	p, err := problem.Load(filepath.Join(folder, "problem.yaml"))
	if err != nil {
		d.Fatal(err)
	}
	result, err := skein.Solve(d.Context(), p, skein.Options{})
	if err != nil {
		d.Fatal(err)
	}
	return result, packed
}

var jargon = regexp.MustCompile("--[a-z]|`|\\w\\[\\d+\\]|skein (resume|setup|worker)|PUT |/v1/|network\\.\\w|: [\\[{]|\\barcs?\\b")

// checkWords fails if the page speaks of keys, flags or routes.
func (d desk) checkWords() {
	d.Helper()
	for line := range strings.Lines(d.Text("document.body.innerText")) {
		if jargon.MatchString(line) {
			d.Errorf("the page says: %s", line)
		}
	}
}

// crowdedGrid has an answer at once, and no proof for a long time.
func crowdedGrid() []browser.File {
	const side, pairs = 30, 60
	random := rand.New(rand.NewPCG(1, 2))
	var links, services strings.Builder
	links.WriteString("from,to,km\n")
	for v := range side * side {
		for _, w := range []int{v + 1, v + side} {
			if w < side*side && (w == v+side || w%side > 0) {
				fmt.Fprintf(&links, "n%d,n%d,%d\n", v, w, 1+random.IntN(9))
			}
		}
	}
	services.WriteString("name,from,to,max_count\n")
	ends := random.Perm(side * side)
	for i := range pairs {
		fmt.Fprintf(&services, "s%d,n%d,n%d,1\n", i, ends[2*i], ends[2*i+1])
	}
	return []browser.File{
		text("grid.csv", links.String()), text("pairs.csv", services.String()),
		text("problem.yaml", "{network: {arcs: grid.csv, directed: false}, minimize: km, paths: pairs.csv}"),
	}
}

// startLongRun returns once the run has an answer on the map.
func (d desk) startLongRun() string {
	d.Helper()
	d.bring(crowdedGrid()...)
	d.Click("#limits-of-search summary")
	d.fill("seconds", "600")
	run := d.solve("Searching", "route")
	d.Await(`document.querySelector("tr[data-path]") !== null`)
	return run
}
