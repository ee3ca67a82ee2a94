package geometry

import "slices"

// Chain orders and turns the parts of a line, so that those which touch follow on from each other.
// Each run keeps the direction of its first part. It takes linear time.
func (s *Shape) Chain() {
	if s.isChained() {
		return
	}
	c := chainer{Shape: s, used: make([]bool, len(s.Ends)), at: map[Point][]int{}}
	for _, side := range [2]int{0, 1} { // so that a part is turned only where none fits as drawn
		for part := range s.Ends {
			p := c.end(2*part + side)
			c.at[p] = append(c.at[p], 2*part+side)
		}
	}
	chained := Shape{Kind: s.Kind}
	for part := range s.Ends {
		if c.used[part] {
			continue
		}
		c.used[part] = true
		after, before := c.follow(2*part+1), c.follow(2*part)
		for _, entry := range slices.Backward(before) {
			c.copy(&chained, entry^1)
		}
		c.copy(&chained, 2*part)
		for _, entry := range after {
			c.copy(&chained, entry)
		}
	}
	*s = chained
}

func (s *Shape) isChained() bool {
	for part := 1; part < len(s.Ends); part++ {
		if start := s.Ends[part-1]; !s.Points[start-1].Meets(s.Points[start]) {
			return false
		}
	}
	return true
}

// chainer numbers the start of a part as twice the part, and its end as one more.
type chainer struct {
	*Shape
	used []bool
	at   map[Point][]int
}

func (c *chainer) span(part int) (start, end int) {
	if part > 0 {
		start = c.Ends[part-1]
	}
	return start, c.Ends[part]
}

func (c *chainer) end(number int) Point {
	start, end := c.span(number / 2)
	p := c.Points[[2]int{start, end - 1}[number%2]]
	if p.X == -180 {
		p.X = 180
	}
	return p
}

// follow returns the ends by which unused parts are entered, one after another, from the end of a part.
func (c *chainer) follow(from int) (entries []int) {
	for p := c.end(from); len(c.at[p]) > 0; {
		entry := c.at[p][0]
		c.at[p] = c.at[p][1:]
		if !c.used[entry/2] {
			c.used[entry/2] = true
			entries, p = append(entries, entry), c.end(entry^1)
		}
	}
	return entries
}

// copy appends a part to another shape, from one of its ends on.
func (c *chainer) copy(to *Shape, entry int) {
	start, end := c.span(entry / 2)
	for step := range end - start {
		i := [2]int{start + step, end - 1 - step}[entry%2]
		to.Points = append(to.Points, c.Points[i])
		if len(c.Heights) > 0 {
			to.SetHeight(c.Height(i))
		}
	}
	to.EndPart()
}
