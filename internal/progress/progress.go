// Package progress lets long computations report how far they are without
// knowing whether a terminal or a notebook cell is watching.
package progress

import (
	"context"
	"sync/atomic"
	"time"
)

// Display shows one task at a time. Clear follows the last Update of a task,
// and is not called for a task that was too quick to be shown.
type Display interface {
	Update(label string, done, total int64)
	Clear()
}

// Fallback makes the display of a task whose context has none. It is set during
// initialisation by the package that can reach a notebook cell.
var Fallback func() Display

const (
	quietPeriod = 700 * time.Millisecond
	refreshRate = 200 * time.Millisecond
)

type (
	displayKey struct{}
	nestedKey  struct{}
)

// WithDisplay returns a context whose tasks are shown on d.
func WithDisplay(ctx context.Context, d Display) context.Context {
	return context.WithValue(ctx, displayKey{}, d)
}

// Task counts finished units of work. It is safe for concurrent use.
type Task struct {
	done          atomic.Int64
	stop, stopped chan struct{}
}

// Start begins a task of total units. Tasks started under the returned context
// stay hidden, so only the outermost one is shown. The caller must call Finish.
func Start(ctx context.Context, label string, total int64) (context.Context, *Task) {
	task := &Task{}
	if ctx.Value(nestedKey{}) != nil {
		return ctx, task
	}
	display, _ := ctx.Value(displayKey{}).(Display)
	if display == nil && Fallback != nil {
		display = Fallback()
	}
	if display != nil {
		task.stop, task.stopped = make(chan struct{}), make(chan struct{})
		go task.show(display, label, total)
	}
	return context.WithValue(ctx, nestedKey{}, true), task
}

func (t *Task) show(d Display, label string, total int64) {
	defer close(t.stopped)
	select {
	case <-t.stop:
		return
	case <-time.After(quietPeriod):
	}
	defer d.Clear()
	for {
		d.Update(label, min(t.done.Load(), total), total)
		select {
		case <-t.stop:
			return
		case <-time.After(refreshRate):
		}
	}
}

// Add records n more finished units.
func (t *Task) Add(n int64) { t.done.Add(n) }

// Finish removes the task from its display.
func (t *Task) Finish() {
	if t.stop != nil {
		close(t.stop)
		<-t.stopped
	}
}
