package report

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/telling/report/layout"
	"github.com/skein-solver/skein/internal/words"
)

// The measures of a picture, in pixels.
const (
	mapWidth, tallestMap, flattestMap = 520, 460, 300
	margin                            = 40
	panelLeft                         = mapWidth + 3*margin
	panelRight                        = panelLeft + 268
	pictureWidth                      = panelRight + 32
)

const ink, faint, alarm, caution = "#1b2430", "#667085", "#dc2626", "#fcd34d"

// The styles of text.
const strong, weak = `font-weight="600" fill="` + ink + `"`, `fill="` + faint + `"`

// picture draws the map on the left of an SVG file, and the figures on its right.
type picture struct {
	*scene
	w       *bufio.Writer
	drawing *layout.Drawing
	scale   float64
	height  int
	stroke  float64 // the width of a path
}

func writeSVG(w *bufio.Writer, s *scene) error {
	d := layout.New(s.in)
	p := &picture{scene: s, w: w, drawing: d, scale: min(mapWidth/max(d.Width, 0.01), tallestMap/max(d.Height, 0.01))}
	p.height = max(int(d.Height*p.scale), flattestMap) + 2*margin
	p.stroke = min(4, d.Step*p.scale/4.5)
	if len(s.paths) <= 50 {
		p.stroke = max(p.stroke, 1.5)
	}
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img"
 font-family="system-ui, Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">
<title>%s</title>
<rect x="0.5" y="0.5" width="%d" height="%d" rx="12" fill="#fff" stroke="#e3e7ee"/>
`, pictureWidth, p.height, escaped(s.title), pictureWidth-1, p.height-1)
	p.drawNetwork()
	p.drawPaths()
	p.drawNodes()
	p.drawLabels()
	p.drawPanel()
	fmt.Fprintln(w, "</svg>")
	return nil
}

func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(words.Plain(text))) // a Builder cannot fail
	return b.String()
}

func (p *picture) at(v instance.Node) (x, y float64) {
	d := p.drawing
	return 1.25*margin + mapWidth/2 + (d.X[v]-d.Width/2)*p.scale, float64(p.height)/2 + (d.Y[v]-d.Height/2)*p.scale
}

// line returns the path data along a path.
func (p *picture) line(path instance.Path) string {
	data := []byte{'M'}
	for _, point := range p.drawing.Course(p.in.Graph, path) {
		x, y := p.at(instance.Node(point))
		data = fmt.Appendf(data, "%.5g %.5g ", x, y)
	}
	return string(data[:len(data)-1])
}

// drawNetwork leaves out the arcs of a network so large that they would be one grey area.
func (p *picture) drawNetwork() {
	const mostArcs, arcsPerElement = 300_000, 1000 // XML readers limit an attribute's length
	if p.in.Arcs()+len(p.drawing.X)-p.in.Nodes > mostArcs {
		return
	}
	fmt.Fprintf(p.w, `<g fill="none" stroke="#cfd5df" stroke-width="%.2g"><path d="`,
		min(1.3, p.drawing.Step*p.scale/14))
	for a := range p.in.Arcs() {
		if a%arcsPerElement == arcsPerElement-1 {
			fmt.Fprint(p.w, "\"/>\n<path d=\"")
		}
		fmt.Fprint(p.w, p.line(p.arcPath(instance.Arc(a))))
	}
	fmt.Fprintln(p.w, `"/></g>`)
}

func (p *picture) drawPaths() {
	fmt.Fprintf(p.w, "<g fill=\"none\" stroke-width=\"%.2g\">\n", p.stroke)
	for _, a := range p.shared.Arcs {
		fmt.Fprintf(p.w, "<path stroke=\"%s\" stroke-width=\"%.2g\" d=\"%s\"/>\n", caution, p.stroke+8,
			p.line(p.arcPath(a)))
	}
	for i, name := range p.pathNames() {
		fmt.Fprintf(p.w, "<path stroke=\"%s\" d=\"%s\"><title>%s</title></path>\n", palette[i%len(palette)],
			p.line(p.paths[i]), escaped(name))
	}
	for _, nodes := range p.severed {
		fmt.Fprintf(p.w, "<path stroke=\"%s\" stroke-dasharray=\"2 8\" d=\"M", alarm)
		for _, v := range nodes {
			x, y := p.at(v)
			fmt.Fprintf(p.w, " %.5g %.5g", x, y)
		}
		fmt.Fprintln(p.w, `"/>`)
	}
	for _, a := range p.blocked.Arcs {
		fmt.Fprintf(p.w, "<path stroke=\"%s\" stroke-width=\"5\" d=\"%s\"/>\n", alarm, p.line(p.arcPath(a)))
	}
	fmt.Fprintln(p.w, "</g>")
}

// sparse reports whether there is room for a dot and a name at most nodes.
func (p *picture) sparse() bool { return p.in.Nodes <= 120 }

func (p *picture) drawNodes() {
	for v := range instance.Node(p.in.Nodes) {
		radius, fill, rim := p.stroke*1.3, "#fff", ink
		switch roles := p.roles[v]; {
		case roles&roleBlocked != 0:
			radius, fill, rim = 7, alarm, "#fff"
		case roles&roleShared != 0:
			radius, fill = 7, caution
		case roles&roleStart != 0:
			fill = ink
		case roles&roleGoal != 0:
		case !p.sparse():
			continue
		case roles&roleOnPath != 0:
			radius, rim = p.stroke*0.8, faint
		default:
			radius, fill, rim = p.stroke*0.7, "#b6becb", "#fff"
		}
		x, y := p.at(v)
		fmt.Fprintf(p.w, `<circle cx="%.5g" cy="%.5g" r="%.2g" fill="%s" stroke="%s" stroke-width="%.2g"/>`+"\n",
			x, y, radius, fill, rim, radius/3)
	}
}

func shortened(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return text
}
