package kernel

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"strconv"

	"github.com/go-zeromq/zmq4"
)

// connection is the file in which Jupyter tells a kernel where to listen.
type connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Key       string `json:"key"`
	Scheme    string `json:"signature_scheme"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	IOPub     int    `json:"iopub_port"`
	Stdin     int    `json:"stdin_port"`
	Heartbeat int    `json:"hb_port"`
}

func readConnection(path string) (connection, error) {
	var c connection
	data, err := os.ReadFile(path)
	if err != nil {
		return c, err
	}
	if err := json.Unmarshal(data, &c); err != nil {
		return c, fmt.Errorf("%s: %w", path, err)
	}
	if c.Scheme != "hmac-sha256" {
		return c, fmt.Errorf("%s: the signature scheme is %q, and only hmac-sha256 is supported", path, c.Scheme)
	}
	return c, nil
}

func (c connection) endpoint(port int) string {
	if c.Transport == "ipc" {
		return fmt.Sprintf("ipc://%s-%d", c.IP, port)
	}
	return c.Transport + "://" + net.JoinHostPort(c.IP, strconv.Itoa(port))
}

type sockets struct{ shell, control, iopub, stdin, heartbeat zmq4.Socket }

func listen(ctx context.Context, c connection) (sockets, error) {
	var err error
	bind := func(socket zmq4.Socket, port int) zmq4.Socket {
		if err == nil {
			err = socket.Listen(c.endpoint(port))
		}
		return socket
	}
	s := sockets{
		iopub:     bind(zmq4.NewPub(ctx), c.IOPub),
		shell:     bind(zmq4.NewRouter(ctx), c.Shell),
		control:   bind(zmq4.NewRouter(ctx), c.Control),
		stdin:     bind(zmq4.NewRouter(ctx), c.Stdin),
		heartbeat: bind(zmq4.NewRouter(ctx), c.Heartbeat),
	}
	if err != nil {
		s.close()
	}
	return s, err
}

func (s sockets) close() {
	for _, socket := range []zmq4.Socket{s.shell, s.control, s.iopub, s.stdin, s.heartbeat} {
		socket.Close()
	}
}

func (s sockets) echoHeartbeats() {
	for {
		ping, err := s.heartbeat.Recv()
		if err != nil {
			return
		}
		_ = s.heartbeat.SendMulti(ping) // A client that has left needs no answer.
	}
}
