// Package kernel is the built-in Jupyter kernel. It speaks version 5.3 of
// Jupyter's messaging protocol and hands the cells to package cell.
package kernel

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
)

const (
	queueLength = 4096
	// lingerPeriod lets the last messages leave before the sockets close.
	lingerPeriod = 50 * time.Millisecond
)

type kernel struct {
	sockets
	codec    codec
	log      io.Writer
	session  *cell.Session
	queue    chan request // Waiting on the shell socket.
	shutDown context.CancelFunc

	count     int             // Of the cells that entered the history.
	displayed map[string]bool // The display IDs that clients know.

	mu        sync.Mutex
	interrupt context.CancelFunc // Stops the latest cell.
}

// Serve runs a kernel on the sockets that the connection file names, until a
// client shuts it down, Jupyter is gone or ctx ends.
func Serve(ctx context.Context, connectionFile string, log io.Writer) error {
	c, err := readConnection(connectionFile)
	if err != nil {
		return err
	}
	session, err := cell.NewSession(".")
	if err != nil {
		return err
	}
	defer session.Close()
	sockets, err := listen(context.WithoutCancel(ctx), c)
	if err != nil {
		return err
	}
	defer sockets.close()

	ctx, shutDown := context.WithCancel(ctx)
	defer shutDown()
	k := &kernel{
		sockets: sockets, codec: codec{[]byte(c.Key), rand.Text()}, log: log, session: session,
		queue: make(chan request, queueLength), shutDown: shutDown, displayed: map[string]bool{}, interrupt: func() {},
	}
	go k.echoHeartbeats()
	go k.receive(k.shell, func(r request) { k.queue <- r })
	go k.receive(k.control, func(r request) { k.answer(k.control, r) })
	go watchParent(ctx, shutDown)
	k.publish(request{header: json.RawMessage("{}")}, "status", object{"execution_state": "starting"})
	for {
		select {
		case <-ctx.Done():
			time.Sleep(lingerPeriod)
			return nil
		case r := <-k.queue:
			k.handle(ctx, r)
		}
	}
}

// handle serves a request from the shell socket. Only these may use the session.
func (k *kernel) handle(ctx context.Context, r request) {
	switch r.kind {
	case "execute_request":
		k.execute(ctx, r)
	case "complete_request":
		k.assist(ctx, r, k.complete)
	case "inspect_request":
		k.assist(ctx, r, k.inspect)
	default:
		k.answer(k.shell, r)
	}
}

func (k *kernel) receive(socket zmq4.Socket, handle func(request)) {
	for {
		message, err := socket.Recv()
		if err != nil {
			return
		}
		if r, err := k.codec.decode(message.Frames); err != nil {
			fmt.Fprintln(k.log, "auditgame kernel: dropped a message:", err)
		} else {
			handle(r)
		}
	}
}

// answer handles the requests that need no session. The history is empty.
func (k *kernel) answer(socket zmq4.Socket, r request) {
	defer k.busy(r)()
	var asked struct {
		Restart bool   `json:"restart"`
		CommID  string `json:"comm_id"`
	}
	_ = json.Unmarshal(r.content, &asked) // The zero values serve.
	reply := object{"status": "ok"}
	switch r.kind {
	case "kernel_info_request":
		reply = kernelInfo()
	case "interrupt_request":
		k.mu.Lock()
		k.interrupt()
		k.mu.Unlock()
	case "shutdown_request":
		reply["restart"] = asked.Restart
		defer k.shutDown()
	case "history_request":
		reply["history"] = []any{}
	case "comm_info_request":
		reply["comms"] = object{}
	case "comm_open": // No target is known here, and the protocol asks to say so at once.
		k.publish(r, "comm_close", object{"comm_id": asked.CommID, "data": object{}})
		return
	case "is_complete_request":
		reply["status"] = "unknown"
	default:
		return
	}
	k.reply(socket, r, reply)
}

func kernelInfo() object {
	return object{
		"status": "ok", "protocol_version": protocolVersion,
		"implementation": "auditgame", "implementation_version": "1",
		"banner": "auditgame's built-in Go kernel", "help_links": []object{},
		"language_info": object{
			"name": "go", "version": strings.TrimPrefix(runtime.Version(), "go"),
			"mimetype": "text/x-go", "file_extension": ".go",
		},
	}
}

// busy tells clients that r is in hand, and returns the call that says it is done.
func (k *kernel) busy(r request) (idle func()) {
	k.publish(r, "status", object{"execution_state": "busy"})
	return func() { k.publish(r, "status", object{"execution_state": "idle"}) }
}

func (k *kernel) reply(socket zmq4.Socket, r request, content object) {
	k.send(socket, r.identities, r, strings.TrimSuffix(r.kind, "_request")+"_reply", content)
}

func (k *kernel) publish(parent request, kind string, content object) {
	k.send(k.iopub, [][]byte{[]byte(kind)}, parent, kind, content)
}

func (k *kernel) send(socket zmq4.Socket, identities [][]byte, parent request, kind string, content object) {
	frames, err := k.codec.encode(identities, parent.header, kind, content)
	if err == nil {
		err = socket.SendMulti(zmq4.NewMsgFrom(frames...))
	}
	if err != nil {
		fmt.Fprintf(k.log, "auditgame kernel: sending %s: %v\n", kind, err)
	}
}
