package browser

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Keys that Page.Type takes within its text.
const (
	Enter     = "\n"
	Tabulator = "\t"
)

// engine is what Chromium and Firefox each do in their own way.
type engine interface {
	open(url string) error
	evaluate(expression string) (json.RawMessage, error) // it awaits a promise
	click(x, y float64, times int) error
	keys(text string) error
	resize(width, height int) error
	screenshot() ([]byte, error)
	faults() []string
}

// Page is a page in either browser, used as a person would: with the pointer on what is in sight, and the keyboard.
type Page struct {
	*testing.T
	engine    engine
	downloads string
}

// Step runs a subtest, which any exception in the page fails. With SKEIN_SCREENSHOTS set
// to a folder, it leaves a picture there of how it ended, at a laptop's and a phone's width.
func (p Page) Step(name string, run func(Page)) {
	p.Run(name, func(t *testing.T) {
		sub := Page{t, p.engine, p.downloads}
		defer func() {
			for _, fault := range p.engine.faults() {
				t.Error(fault)
			}
			sub.Picture("")
		}()
		run(sub)
	})
}

// Picture does nothing unless SKEIN_SCREENSHOTS is set.
func (p Page) Picture(moment string) {
	folder := os.Getenv("SKEIN_SCREENSHOTS")
	if folder == "" {
		return
	}
	for _, size := range [][2]int{{390, 1800}, laptop} {
		p.must(p.engine.resize(size[0], size[1]))
		time.Sleep(300 * time.Millisecond) // the map is drawn again
		picture, err := p.engine.screenshot()
		p.must(err)
		name := fmt.Sprintf("%s%s-%d.png", filepath.Base(p.Name()), moment, size[0])
		p.must(os.WriteFile(filepath.Join(folder, name), picture, 0o600))
	}
}

var laptop = [2]int{1366, 720}

// AtWidth does something in a window of another width.
func (p Page) AtWidth(width int, do func()) {
	p.Helper()
	p.must(p.engine.resize(width, laptop[1]))
	defer func() { p.must(p.engine.resize(laptop[0], laptop[1])) }()
	do()
}

func (p Page) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

// Open loads a page anew, even if it is there already, and waits until its script has begun.
func (p Page) Open(url string) {
	p.Helper()
	p.must(p.engine.open("about:blank"))
	p.must(p.engine.open(url))
}

// Value returns what an expression gives, once it gives something other than null, false or an exception.
func (p Page) Value(expression string, into any) {
	p.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		value, err := p.engine.evaluate("(" + expression + ")")
		if text := string(value); err == nil && text != "" && text != "null" && text != "false" {
			p.must(json.Unmarshal(value, into))
			return
		}
		if time.Now().After(deadline) {
			var shown string
			value, _ := p.engine.evaluate("document.body.innerText")
			_ = json.Unmarshal(value, &shown) // it is only a hint
			p.Fatalf("never true: %s (%.200v)\nthe page says: %.4000s",
				expression[max(0, len(expression)-300):], err, strings.Join(strings.Fields(shown), " "))
		}
	}
}

// Text returns the string that an expression gives.
func (p Page) Text(expression string) (text string) {
	p.Helper()
	p.Value(expression, &text)
	return text
}

// Await waits for each expression to hold.
func (p Page) Await(conditions ...string) {
	p.Helper()
	for _, condition := range conditions {
		p.Value(condition, new(any))
	}
}

// Spot scrolls to an element, and returns its middle once nothing covers it.
func (p Page) Spot(selector string) (spot [2]float64) {
	p.Helper()
	p.Value(fmt.Sprintf(`((element) => {
		const middle = () => (({x, y, width, height}) => [x + width / 2, y + height / 2])(element.getClientRects()[0]);
		const isFree = () => element.contains(document.elementFromPoint(...middle()));
		if (!isFree()) element.scrollIntoView({block: "center"});
		return isFree() && !element.disabled && middle();
	})(document.querySelector(%q))`, selector), &spot)
	return spot
}

// aim keeps the pointer's next events from all but one element, and notes whether a click has reached that.
const aim = `((selector) => {
	window.aim = {hit: false, over: new AbortController()};
	for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) {
		addEventListener(type, (event) => {
			if (window.aim.hit) return;
			if (event.target.closest(selector)) return void (window.aim.hit = type === "click");
			event.preventDefault();
			event.stopImmediatePropagation();
		}, {capture: true, signal: window.aim.over.signal});
	}
	return true;
})(%q)`

// Click clicks some elements in turn. A live page may move one from under the pointer, which then follows it.
func (p Page) Click(selectors ...string) {
	p.Helper()
	for _, selector := range selectors {
		p.Await(fmt.Sprintf(aim, selector))
		for deadline := time.Now().Add(patience); p.Text("String(window.aim.hit)") != "true"; {
			if time.Now().After(deadline) {
				p.Fatalf("no click reaches %s", selector)
			}
			p.ClickAt(p.Spot(selector), 1)
		}
		p.Await("window.aim.over.abort(), true")
	}
}

// ClickAt clicks a place in the window once, or in quick succession.
func (p Page) ClickAt(spot [2]float64, times int) {
	p.Helper()
	p.must(p.engine.click(spot[0], spot[1], times))
}

// Type clicks a field, and types over what it holds.
func (p Page) Type(selector, text string) {
	p.Helper()
	p.Click(selector)
	p.Await(`document.activeElement.select(), document.execCommand("delete"), true`)
	p.must(p.engine.keys(text))
}

// Choose picks an option of a menu by its value.
func (p Page) Choose(selector, value string) {
	p.Helper()
	p.Await(fmt.Sprintf(`((menu, value) => [...menu.options].some((option) => option.value === value) &&
		(menu.value = value, menu.dispatchEvent(new Event("change", {bubbles: true}))))(document.querySelector(%q), %q)`,
		selector, value))
}

// File is a file's name and content.
type File struct {
	Name    string
	Content []byte
}

// Drop lets go of some files over the page.
func (p Page) Drop(files ...File) {
	p.Helper()
	list, err := json.Marshal(files)
	p.must(err)
	p.Await(fmt.Sprintf(`((dataTransfer) => {
		for (const {Name, Content} of %s)
			dataTransfer.items.add(new File([Uint8Array.from(atob(Content), (c) => c.charCodeAt(0))], Name));
		document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
		return true;
	})(new DataTransfer())`, list))
}

// Download clicks an element, and returns the content of the file that it saves under a name.
func (p Page) Download(selector, name string) []byte {
	p.Helper()
	p.Click(selector)
	return awaitFile(p.T, p.downloads, name)
}

// InSight is the condition that all of an element is in the window, and not covered.
func InSight(selector string) string {
	return fmt.Sprintf(`((element, box = element.getBoundingClientRect()) => [box.top + 2, box.bottom - 2].every(
		(y) => element.contains(document.elementFromPoint(box.x + box.width / 2, y))))(document.querySelector(%q))`,
		selector)
}

// Holds is the condition that a field has a value.
func Holds(selector, value string) string {
	return fmt.Sprintf("document.querySelector(%q).value === %q", selector, value)
}
