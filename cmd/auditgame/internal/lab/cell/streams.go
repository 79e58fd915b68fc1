package cell

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"
)

const (
	// flushMark is written into a pipe to learn when all before it has been
	// read. UTF-8 text never holds this byte.
	flushMark = 0xff
	// batchPeriod keeps a tight printing loop from flooding the browser.
	batchPeriod = 20 * time.Millisecond
	tailSize    = 64 << 10
)

// streams relays the standard output and error of one process.
type streams struct{ stdout, stderr *stream }

func newStreams(emit func(Output)) (streams, error) {
	stdout, err := newStream("stdout", emit)
	if err != nil {
		return streams{}, err
	}
	stderr, err := newStream("stderr", emit)
	if err != nil {
		stdout.close()
		return streams{}, err
	}
	return streams{stdout, stderr}, nil
}

func (s streams) run(cmd *exec.Cmd) error {
	cmd.Stdout, cmd.Stderr = s.stdout.w, s.stderr.w
	return runTree(cmd)
}

func (s streams) flush() {
	s.stdout.flush()
	s.stderr.flush()
}

func (s streams) close() {
	s.stdout.close()
	s.stderr.close()
}

type stream struct {
	r, w     *os.File
	flushing atomic.Bool
	wake     chan struct{}
	flushed  chan struct{}
	closing  atomic.Bool
	tail     []byte // The latest text; read it after close.
}

func newStream(name string, emit func(Output)) (*stream, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	s := &stream{r: r, w: w, wake: make(chan struct{}, 1), flushed: make(chan struct{}, 1)}
	go s.relay(func(text []byte) {
		s.tail = append(s.tail[max(0, len(s.tail)-tailSize):], text...)
		emit(Output{Stream: name, Text: strings.ToValidUTF8(string(text), "\uFFFD")})
	})
	return s, nil
}

func (s *stream) relay(emit func([]byte)) {
	defer close(s.flushed)
	buffer := make([]byte, 64<<10)
	var text []byte
	for {
		n, err := s.r.Read(buffer)
		text = append(text, buffer[:n]...)
		mark := bytes.LastIndexByte(text, flushMark)
		marked := mark >= 0 && s.flushing.CompareAndSwap(true, false)
		if marked {
			text = append(text[:mark], text[mark+1:]...)
		}
		last := err != nil || marked && s.closing.Load()
		whole := len(text)
		if !last {
			whole -= unfinishedRune(text)
		}
		if whole > 0 {
			emit(text[:whole])
			text = text[whole:]
		}
		switch {
		case last:
			return
		case marked:
			s.flushed <- struct{}{}
		case !s.flushing.Load():
			select {
			case <-s.wake:
			case <-time.After(batchPeriod):
			}
		}
	}
}

// unfinishedRune counts the bytes at the end of text that await the rest of their character.
func unfinishedRune(text []byte) int {
	for n := 1; n < utf8.UTFMax && n <= len(text); n++ {
		if end := text[len(text)-n:]; utf8.RuneStart(end[0]) && !utf8.FullRune(end) {
			return n
		}
	}
	return 0
}

// flush returns once everything written so far has been emitted.
func (s *stream) flush() {
	s.flushing.Store(true)
	select {
	case s.wake <- struct{}{}:
	default:
	}
	if _, err := s.w.Write([]byte{flushMark}); err == nil {
		<-s.flushed
	}
}

// close does not wait for the end of the pipe, which a daemon may hold open.
func (s *stream) close() {
	s.closing.Store(true)
	s.flush()
	s.w.Close()
	s.r.Close()
}
