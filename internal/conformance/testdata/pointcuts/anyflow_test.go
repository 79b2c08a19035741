//go:build ptolemy

package pointcuts

import (
	"context"
	"testing"

	. "example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// These events have the same names in different places, or lack them.
type (
	//ptolemy:event replace(label)
	Job func(ctx context.Context, label string) (err error)

	//ptolemy:event replace(label)
	Stage func(label string, ctx context.Context) (err error)

	//ptolemy:event
	Chore func(id int, c context.Context)
)

//ptolemy:announce Job
func job(ctx context.Context, label string) error {
	chore(1, ctx)
	stage("stage", ctx)
	Note("in", label)
	return errHandler
}

//ptolemy:announce Stage
func stage(label string, ctx context.Context) error {
	Note("in", label)
	return nil
}

//ptolemy:announce Chore
func chore(id int, c context.Context) {}

type (
	replacesContext struct{}
	replacesLabel   struct{}
	replacesOwn     struct{}
	resultUnderJob  struct{}
	resultOfFrame   struct{}
)

//ptolemy:when any && cflow(Job)
func (replacesContext) h(ctx context.Context, jp ptolemy.JoinPoint, next func(ctx context.Context)) {
	Note(jp.Event())
	next(ctx)
}

//ptolemy:when any && cflowbelow(Job)
func (replacesLabel) h(label string, next func(label string)) { next(label + "!") }

//ptolemy:when cflowbelow(any) && Stage
func (replacesOwn) h(next func(label string)) { next("other") }

//ptolemy:after any && cflow(Job)
func (resultUnderJob) h(jp ptolemy.JoinPoint, err error) { Note(jp.Event(), err) }

//ptolemy:after cflow(any)
func (resultOfFrame) h(err error) { Note("a frame has no results") }

func TestAFrameOffersOnlyVariablesToRead(t *testing.T) {
	for observer, want := range map[any]string{
		replacesContext{}: "pointcuts.Job; pointcuts.Stage; in stage; in job",
		replacesLabel{}:   "in stage!; in job",
		replacesOwn{}:     "in other; in job",
		resultUnderJob{}:  "in stage; pointcuts.Stage <nil>; in job; pointcuts.Job handler",
		resultOfFrame{}:   "in stage; in job",
	} {
		r := ptolemy.Register(observer)
		job(background, "job")
		Noted(t, want)
		r.Deregister()
	}
}

type parentsResult struct{}

//ptolemy:after Change
func (parentsResult) h(jp ptolemy.JoinPoint) { Note(jp.Value("out")) }

func TestJoinPointKnowsAParentsResultNames(t *testing.T) {
	Register(t, parentsResult{})
	changes()
	Noted(t, "1; 2; 3")
}

func TestFlowValueNeedsAContextOnBothSides(t *testing.T) {
	underJob := ptolemy.Cflow(ptolemy.On[Job]())
	Panics(t, func() { ptolemy.On[Change]().And(underJob) }, "pointcuts.Change", "context.Context")
	Panics(t, func() { ptolemy.Not(underJob).And(ptolemy.On[Change]()) }, "pointcuts.Change", "context.Context")
}
