package frames

import (
	"errors"
	"fmt"
	"reflect"
)

// From starts a chain from anything that is a table or has one: a frame, a chain, a result with
// a method Table, or a gota data frame. A chain can be drawn, joined and saved.
func From(table any) Chain {
	if value := reflect.ValueOf(table); table == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return Chain{err: errNoFrame}
	}
	var f *Frame
	var err error
	if result, is := table.(interface{ Table() *Frame }); is {
		f = result.Table()
	} else if source, is := table.(Source); is {
		f, err = source.Frame()
	} else if df, is := asGota(table); is {
		f, err = FromGota(df)
	} else {
		err = fmt.Errorf("a value of type %T %w", table, ErrNoTable)
	}
	if err != nil {
		return Chain{err: err}
	}
	return f.Chain()
}

// ErrNoTable is the error of [From] on a value of another kind.
var ErrNoTable = errors.New("is no frame, chain, gota data frame or result with a table")

// gota's Col and Type return gota's own types, which no interface here can
// name, so these adapters call the two by reflection. The method names must stay
// constants, or the linker keeps every method of every type in each cell.

type anyFrameMethods interface {
	Error() error
	Names() []string
}

type anySeriesMethods interface {
	Float() []float64
	Records() []string
	IsNaN() []bool
}

type reflectedFrame struct {
	anyFrameMethods
	col reflect.Value
}

type reflectedSeries struct{ anySeriesMethods }

func asGota(item any) (reflectedFrame, bool) {
	value := reflect.Indirect(reflect.ValueOf(item))
	pointer := reflect.New(value.Type()) // gota's Error method needs one.
	pointer.Elem().Set(value)
	methods, ok := pointer.Interface().(anyFrameMethods)
	if !ok {
		return reflectedFrame{}, false
	}
	col := pointer.MethodByName("Col")
	if !col.IsValid() {
		return reflectedFrame{}, false
	}
	signature := col.Type()
	ok = signature.NumIn() == 1 && signature.In(0) == reflect.TypeFor[string]() &&
		signature.NumOut() == 1 && signature.Out(0).Implements(reflect.TypeFor[anySeriesMethods]())
	return reflectedFrame{methods, col}, ok
}

func (f reflectedFrame) Col(name string) reflectedSeries {
	return reflectedSeries{f.col.Call([]reflect.Value{reflect.ValueOf(name)})[0].Interface().(anySeriesMethods)}
}

func (s reflectedSeries) Type() string {
	method := reflect.ValueOf(s.anySeriesMethods).MethodByName("Type")
	if !method.IsValid() || method.Type().NumIn() != 0 || method.Type().NumOut() != 1 {
		return ""
	}
	return method.Call(nil)[0].String()
}
