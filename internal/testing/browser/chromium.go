package browser

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// Chromium starts a page that ends with the test, and may ask only for addresses on loopback.
func Chromium(t *testing.T) Page {
	t.Helper()
	tab := Start(t, func(url string) bool {
		return strings.HasPrefix(url, "http://127.0.0.1:") || strings.HasPrefix(url, "file://")
	})
	page := Page{t, chromium{tab}, tab.downloads}
	page.must(page.engine.resize(laptop[0], laptop[1]))
	return page
}

type chromium struct{ Tab }

func (c chromium) open(url string) error { return chromedp.Do(c.ctx, chromedp.Navigate(url)) }

func (c chromium) evaluate(expression string) (json.RawMessage, error) {
	text, err := chromedp.Run(c.ctx,
		chromedp.Evaluate[string]("Promise.resolve("+expression+").then((v) => JSON.stringify(v ?? null))",
			chromedp.EvalAwaitPromise))
	return json.RawMessage(text), err
}

func (c chromium) click(x, y float64, times int) (err error) {
	for count := 1; count <= times && err == nil; count++ {
		err = chromedp.Do(c.ctx, chromedp.MouseClickXY(x, y, chromedp.ClickCount(count)))
	}
	return err
}

func (c chromium) keys(text string) error {
	return chromedp.Do(c.ctx, chromedp.KeyEvent(strings.ReplaceAll(text, Enter, kb.Enter)))
}

func (c chromium) resize(width, height int) error {
	return chromedp.Do(c.ctx, chromedp.EmulateViewport(int64(width), int64(height)))
}

func (c chromium) screenshot() ([]byte, error) {
	return chromedp.Run(c.ctx, chromedp.CaptureScreenshot())
}

// faults leaves out the browser's notes of requests that were refused or lost, which a page is there to handle.
func (c chromium) faults() []string {
	return slices.DeleteFunc(c.Faults(), func(fault string) bool {
		return strings.HasPrefix(fault, "log: Failed to load resource")
	})
}
