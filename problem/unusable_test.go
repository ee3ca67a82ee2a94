package problem

import (
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/testing/filecase"
)

func TestAnArcThatNoRequestMayUseNeedsNoWeight(t *testing.T) {
	t.Chdir(t.TempDir())
	filecase.Write(t, "links.csv", "id,from,to,cost,state\nL1,A,B,inf,old\nL2,A,C,,old\nL3,A,B,3,new\n")
	for rules, want := range map[string]string{
		"where: {state: {is: [new]}}\npaths: [{from: A, to: B}]":                                   "cost[0 0 3]",
		"avoid: {nodes: [C]}\npaths: [{from: A, to: B, avoid: {ids: [L1]}}]":                       "cost[0 0 3]",
		"paths: [{from: A, to: B, where: {cost: {max: 9}}}, {from: A, to: B, avoid: {ids: [L2]}}]": `links.csv:2: "cost" of arc 0`,
		"avoid: {ids: [L1]}\npaths: [{from: A, to: B}]":                                            `links.csv:3: "cost" of arc 1`,
	} {
		if got := show(t, filecase.Write(t, "problem.yaml", "network: links.csv\n"+rules)); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", rules, got, want)
		}
	}
}

func TestUnusedLimitsAndSwitchesAreNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	filecase.Write(t, "links.csv", "from,to,cost,capacity,In service\nA,B,1,5,yes\n")
	filecase.Write(t, "sites.csv", "id,capacity\nA,1\n")
	in, err := loadAndCompile(filecase.Write(t, "problem.yaml",
		"network: {arcs: links.csv, nodes: sites.csv}\npaths: [{from: A, to: B}]"))
	got := in.Warnings()
	if len(got) != 2 || !strings.Contains(got[0], `"In service"`) || !strings.Contains(got[1], `nodes' column "capacity"`) {
		t.Errorf("got %q (%v)", got, err)
	}
}
