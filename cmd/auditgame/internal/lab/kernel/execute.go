package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"strings"
	"time"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
)

// arrivalPeriod is how long the rest of a "Run All" may take to arrive.
const arrivalPeriod = 100 * time.Millisecond

type executeRequest struct {
	Code         string `json:"code"`
	Silent       bool   `json:"silent"`
	StoreHistory bool   `json:"store_history"`
	StopOnError  bool   `json:"stop_on_error"`
}

// interruptible returns a context that the next interrupt ends.
func (k *kernel) interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	k.mu.Lock()
	defer k.mu.Unlock()
	ctx, k.interrupt = context.WithCancel(ctx)
	return ctx, k.interrupt
}

func (k *kernel) execute(serving context.Context, r request) {
	ctx, done := k.interruptible(serving)
	defer done()

	idle := k.busy(r)
	asked := executeRequest{StoreHistory: true, StopOnError: true}
	err := json.Unmarshal(r.content, &asked)
	if err == nil {
		err = k.run(ctx, r, asked)
	}
	reply := object{"status": "ok", "execution_count": k.count, "user_expressions": object{}, "payload": []any{}}
	var behind []request
	if err != nil {
		reply = object{"status": "error", "execution_count": k.count}
		maps.Copy(reply, describe(err))
		if !asked.Silent {
			k.publish(r, "error", describe(err))
		}
		if asked.StopOnError && !asked.Silent {
			behind = k.takeQueue() // Before the reply, so that a request made after it is run.
		}
	}
	k.reply(k.shell, r, reply)
	idle()
	for _, r := range behind {
		k.abort(serving, r)
	}
}

func (k *kernel) run(ctx context.Context, r request, asked executeRequest) error {
	if asked.Silent {
		return k.session.Run(ctx, 0, asked.Code, func(cell.Output) {})
	}
	number := 0
	if asked.StoreHistory {
		k.count++
		number = k.count
	}
	k.publish(r, "execute_input", object{"code": asked.Code, "execution_count": k.count})
	return k.session.Run(ctx, number, asked.Code, func(o cell.Output) { k.show(r, o) })
}

func (k *kernel) show(r request, o cell.Output) {
	if o.Stream != "" {
		k.publish(r, "stream", object{"name": o.Stream, "text": o.Text})
		return
	}
	kind, data, transient := "display_data", object{}, object{}
	maps.Copy(data, o.Data)
	if o.DisplayID != "" {
		transient["display_id"] = o.DisplayID
		if k.displayed[o.DisplayID] {
			kind = "update_display_data"
		}
		k.displayed[o.DisplayID] = true
	}
	k.publish(r, kind, object{"data": data, "metadata": object{}, "transient": transient})
}

func describe(err error) object {
	e, ok := errors.AsType[*cell.Error](err)
	if !ok {
		e = &cell.Error{Name: "Error", Message: err.Error()}
	}
	return object{"ename": e.Name, "evalue": e.Message, "traceback": strings.Split(e.Error(), "\n")}
}

func (k *kernel) takeQueue() []request {
	time.Sleep(arrivalPeriod)
	taken := make([]request, len(k.queue))
	for i := range taken {
		taken[i] = <-k.queue
	}
	return taken
}

// abort skips a cell that was queued behind a failed one.
func (k *kernel) abort(ctx context.Context, r request) {
	if r.kind != "execute_request" {
		k.handle(ctx, r)
		return
	}
	defer k.busy(r)()
	k.reply(k.shell, r, object{"status": "aborted", "execution_count": k.count})
}
