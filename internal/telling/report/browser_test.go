package report

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/skein-solver/skein/problem"
)

// tab is a page in headless Chromium. Whatever reaches its console or the network fails the test.
type tab struct {
	*testing.T
	ctx context.Context
}

func TestPagesInABrowser(t *testing.T) {
	ctx, cancel := context.WithTimeout(context.Background(), 4*time.Minute)
	defer cancel()
	// Containers often forbid the sandbox. With no name resolving, a faulty page still reaches no host.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox, chromedp.WindowSize(1300, 900),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"), chromedp.WSURLReadTimeout(time.Minute))
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	defer stop()
	ctx, closeBrowser := chromedp.NewContext(ctx)
	defer closeBrowser()

	var mutex sync.Mutex
	var faults []string
	if err := chromedp.Listen(ctx, func(event any) {
		mutex.Lock()
		defer mutex.Unlock()
		if fault := faultIn(event); fault != "" {
			faults = append(faults, fault)
		}
	}); err != nil {
		t.Fatalf("cannot start Chromium; install it, as make test does: %v", err)
	}
	for _, test := range []struct {
		name string
		run  func(tab)
	}{{"board", browseBoard}, {"names", browseNames}, {"infeasible", browseInfeasible}, {"unknown", browseUnknown}, {"sweep", browseSweep}} {
		t.Run(test.name, func(t *testing.T) {
			test.run(tab{t, ctx})
			mutex.Lock()
			defer mutex.Unlock()
			for _, fault := range faults {
				t.Error(fault)
			}
			faults = nil
		})
	}

	// The watch itself must notice both kinds of fault.
	tab{t, ctx}.do(chromedp.Navigate("about:blank"))
	tab{t, ctx}.await(`console.error("noticed"), fetch("data:,noticed").then(() => true)`)
	mutex.Lock()
	defer mutex.Unlock()
	if seen := strings.Join(faults, "\n"); !strings.Contains(seen, "console") || !strings.Contains(seen, "request for data:,noticed") {
		t.Errorf("the watch saw only %q", seen)
	}
}

func faultIn(event any) string {
	switch e := event.(type) {
	case *runtime.EventConsoleAPICalled:
		return fmt.Sprintf("console.%s was called", e.Type)
	case *runtime.EventExceptionThrown:
		return fmt.Sprintf("exception: %s %+v", e.ExceptionDetails.Text, e.ExceptionDetails.Exception)
	case *log.EventEntryAdded:
		return "log: " + e.Entry.Text
	case *network.EventRequestWillBeSent:
		if url := e.Request.URL; !strings.HasSuffix(url, "/report.html") && url != "data:," {
			return "request for " + url
		}
	}
	return ""
}

func (t tab) do(steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(t.ctx, steps...); err != nil {
		t.Fatal(err)
	}
}

// await waits for each JavaScript expression to hold.
func (t tab) await(conditions ...string) {
	t.Helper()
	for _, condition := range conditions {
		for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(20 * time.Millisecond) {
			holds, err := chromedp.Run(t.ctx, chromedp.Evaluate[bool]("("+condition+")", chromedp.EvalAwaitPromise))
			if err == nil && holds {
				break
			} else if time.Now().After(deadline) {
				t.Fatalf("never true: %s (%v)", condition, err)
			}
		}
	}
}

func (t tab) open(path string) {
	t.Helper()
	t.do(chromedp.Navigate("file://" + path))
	t.await(`document.body.dataset.ready === "true"`)
}

func click(selector string) chromedp.Action[chromedp.Void] {
	return chromedp.Click(chromedp.CSS(selector))
}

func typed(text string) chromedp.Action[chromedp.Void] {
	return chromedp.SendKeys(chromedp.CSS("#search"), text)
}

func says(selector, text string) string {
	return fmt.Sprintf("document.querySelector(%q).textContent.includes(%q)", selector, text)
}

func counts(selector string, n int) string {
	return fmt.Sprintf("document.querySelectorAll(%q).length === %d", selector, n)
}

const zoom = `Number(document.querySelector("canvas").dataset.zoom)`

// pixels counts those of the map that have exactly one colour.
func pixels(colour string) string {
	return fmt.Sprintf(`((canvas) => new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer)
		.filter((pixel) => pixel === 0xff%s%s%s).length)(((copy, map) => (Object.assign(copy, {width: map.width, height: map.height})
		.getContext("2d").drawImage(map, 0, 0), copy))(document.createElement("canvas"), document.querySelector("canvas")))`, colour[5:], colour[3:5], colour[1:3])
}

func browseBoard(t tab) {
	in, result := planted(t, 130, 100)
	path, _ := written(t, ".html", in, result)
	t.open(path)
	t.await(zoom+" === 1", counts("[data-chart=lengths] .band", 1), counts("[data-chart=progress] circle", 3), counts("[data-chart=schedule] rect", 2), says("#legend", "overlap"))

	third := result.Paths[2]
	t.do(click(`tr[data-path="2"]`))
	t.await(says("tr.selected", third.Name), says("#detail", strings.Join(third.Nodes, " → ")), says("#detail", "allowed"), zoom+" > 2",
		pixels(palette[2])+" > 500", pixels(palette[3])+" === 0")

	t.do(chromedp.KeyEvent(kb.Escape), click("#zoom-all"), click("#zoom-in"), click("#zoom-in"), click("#regions"))
	t.await(counts("tr.selected", 0), zoom+" === 4", pixels(palette[3])+" > 0")
	t.await(`document.querySelector("canvas").dispatchEvent(new WheelEvent("wheel", {deltaY: 100})), true`, zoom+" < 4")

	last := result.Paths[len(result.Paths)-1]
	t.do(typed(last.Name + kb.Enter))
	t.await(counts("tr[data-path]", 1), says("tr.selected", last.Name))
}

func browseNames(t tab) {
	in := compile(t.T, diamond())
	path, _ := written(t, ".html", in, twoWays(in))
	t.open(path)
	t.await(says("h1", markup), says(`tr[data-path="0"]`, markup+" #1"+markup+formula), says("[data-chart=schedule]", markup), counts("img", 0))

	// The second path runs straight through the middle of the map, until the map is dragged away.
	t.do(click("canvas"))
	t.await(says("#detail", markup+" → b → "+formula))
	t.do(chromedp.DragAndDropXY(300, 300, 300, 380), click("canvas"))
	t.await(counts("tr.selected", 0))

	t.do(typed(`A"B`))
	t.await(counts("tr[data-path]", 1), says("#found button", quoted))
}

func browseInfeasible(t tab) {
	p := diamond()
	p.Network.NodeList = nil
	in := compile(t.T, p)
	path, _ := written(t, ".html", in, cutOff(in))
	t.open(path)
	t.await(says("#reason", "Only 2 paths can pass "+markup), says("#reason", "1 node and 1 arc"), says("#reason", "paths[0].count"),
		pixels(alarm)+" > 300", counts("tr[data-path]", 2), says("footer", "laid out by its shape"), counts("img", 0))
}

func browseUnknown(t tab) {
	path, _ := written(t, ".html", compile(t.T, diamond()), &problem.Result{Status: problem.Unknown, Reason: "Allow more time."})
	t.open(path)
	t.await(says("#reason", "Allow more time."), says("#detail", "no paths"), pixels(ink)+" > 0")
}

func browseSweep(t tab) {
	path := filepath.Join(t.TempDir(), "report.html")
	if err := WriteSweep(path, markup, sweepRuns()); err != nil {
		t.Fatal(err)
	}
	t.do(chromedp.Navigate("file://" + path))
	t.await(says("h1", markup), counts(".heat td[class]", 12), says(".heat .recommended", "1.0 s"), counts(".list tbody tr", 6), counts("img", 0))
}
