// Package browser drives pages in headless Chromium and Firefox, for tests.
package browser

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// patience is for a machine that is very busy; no test waits this long when all is well.
const patience = 3 * time.Minute

// Tab is a page in a browser. Whatever reaches its console, or asks for an address that is not its own, is a fault.
type Tab struct {
	*testing.T
	*watch
	ctx       context.Context
	downloads string
}

type watch struct {
	mutex  sync.Mutex
	faults []string
}

// Start starts a browser that ends with the test. Its pages may ask for the addresses that own accepts.
func Start(t *testing.T, own func(url string) bool) Tab {
	t.Helper()
	downloads := t.TempDir()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(t.Context()), 15*time.Minute)
	t.Cleanup(cancel)
	// Containers often forbid the sandbox. With no name resolving, a faulty page still reaches no host.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox, chromedp.WindowSize(1300, 900),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.WSURLReadTimeout(time.Minute))
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, closeBrowser := chromedp.NewContext(ctx)
	t.Cleanup(closeBrowser)

	tab := Tab{t, &watch{}, ctx, downloads}
	if err := chromedp.Listen(ctx, func(event any) {
		tab.mutex.Lock()
		defer tab.mutex.Unlock()
		if fault := faultIn(event, own); fault != "" {
			tab.faults = append(tab.faults, fault)
		}
	}); err != nil {
		t.Fatalf("cannot start Chromium; install it, as make test does: %v", err)
	}
	saving := cdpbrowser.SetDownloadBehaviorParams{Behavior: cdpbrowser.SetDownloadBehaviorBehaviorAllow,
		DownloadPath: downloads}
	if _, err := chromedp.Call(ctx, cdpbrowser.SetDownloadBehavior, saving); err != nil {
		t.Fatal(err)
	}
	return tab
}

func faultIn(event any, own func(string) bool) string {
	switch e := event.(type) {
	case *runtime.EventConsoleAPICalled:
		return fmt.Sprintf("console.%s was called", e.Type)
	case *runtime.EventExceptionThrown:
		return fmt.Sprintf("exception: %s %+v", e.ExceptionDetails.Text, e.ExceptionDetails.Exception)
	case *log.EventEntryAdded:
		return "log: " + e.Entry.Text
	case *network.EventRequestWillBeSent:
		if url := e.Request.URL; !own(url) && url != "data:," {
			return "request for " + url
		}
	}
	return ""
}

// Faults returns the faults since it was last called.
func (t Tab) Faults() (faults []string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	faults, t.faults = t.faults, nil
	return faults
}

// Step runs a subtest, which any fault fails.
func (t Tab) Step(name string, run func(Tab)) {
	t.Run(name, func(sub *testing.T) {
		defer func() {
			for _, fault := range t.Faults() {
				sub.Error(fault)
			}
		}()
		run(Tab{sub, t.watch, t.ctx, t.downloads})
	})
}

// Do carries out some steps.
func (t Tab) Do(steps ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(t.ctx, steps...); err != nil {
		t.Fatal(err)
	}
}

// Await waits for each JavaScript expression to hold.
func (t Tab) Await(conditions ...string) {
	t.Helper()
	for _, condition := range conditions {
		for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
			holds, err := chromedp.Run(t.ctx, chromedp.Evaluate[bool]("("+condition+")", chromedp.EvalAwaitPromise))
			if err == nil && holds {
				break
			} else if time.Now().After(deadline) {
				shown, _ := chromedp.Run(t.ctx, chromedp.Evaluate[string]("document.body.innerText"))
				t.Fatalf("never true: %s (%v)\nthe page says:\n%.2000s", condition, err, shown)
			}
		}
	}
}

// Open goes to a page, and waits until its script is ready.
func (t Tab) Open(url string) {
	t.Helper()
	t.Do(chromedp.Navigate(url))
	t.Await(`document.body.dataset.ready === "true"`)
}

// Download clicks an element, and returns the content of the file that it saves under a name.
func (t Tab) Download(selector, name string) []byte {
	t.Helper()
	t.Do(Click(selector))
	return awaitFile(t.T, t.downloads, name)
}

func awaitFile(t *testing.T, folder, name string) []byte {
	t.Helper()
	path := filepath.Join(folder, name)
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		if content, err := os.ReadFile(path); len(content) > 0 && os.Remove(path) == nil {
			return content
		} else if time.Now().After(deadline) {
			others, _ := os.ReadDir(folder)
			t.Fatalf("%v; there are %v", err, others)
		}
	}
}

// Click clicks the middle of an element.
func Click(selector string) chromedp.Action[chromedp.Void] {
	return chromedp.Click(chromedp.CSS(selector))
}

// Type types into an element.
func Type(selector, text string) chromedp.Action[chromedp.Void] {
	return chromedp.SendKeys(chromedp.CSS(selector), text)
}

// Says is the condition that an element holds a text.
func Says(selector, text string) string {
	return fmt.Sprintf("document.querySelector(%q).textContent.includes(%q)", selector, text)
}

// Counts is the condition that there are so many of an element.
func Counts(selector string, n int) string {
	return fmt.Sprintf("document.querySelectorAll(%q).length === %d", selector, n)
}

// Pixels is the expression for how many pixels of the map have exactly one colour.
func Pixels(colour string) string {
	return fmt.Sprintf(`((map) => {
		const pen = new OffscreenCanvas(map.width, map.height).getContext("2d");
		pen.drawImage(map, 0, 0);
		const pixels = new Uint32Array(pen.getImageData(0, 0, map.width, map.height).data.buffer);
		return pixels.filter((pixel) => pixel === 0xff%s%s%s).length;
	})(document.querySelector("canvas"))`, colour[5:], colour[3:5], colour[1:3])
}
