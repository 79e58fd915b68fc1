package notebooks

import "reflect"

// gota's Col and Type return gota's own types, which no interface here can
// name, so these adapters call the two by reflection. The method names must stay
// constants, or the linker keeps every method of every type in each cell.

type gotaFrameMethods interface {
	Error() error
	Names() []string
}

type gotaSeriesMethods interface {
	Float() []float64
	Records() []string
	IsNaN() []bool
}

type gotaFrame struct {
	gotaFrameMethods
	col reflect.Value
}

type gotaSeries struct{ gotaSeriesMethods }

func asGota(item any) (gotaFrame, bool) {
	value := reflect.Indirect(reflect.ValueOf(item))
	pointer := reflect.New(value.Type()) // gota's Error method needs one.
	pointer.Elem().Set(value)
	methods, ok := pointer.Interface().(gotaFrameMethods)
	if !ok {
		return gotaFrame{}, false
	}
	col := pointer.MethodByName("Col")
	if !col.IsValid() {
		return gotaFrame{}, false
	}
	signature := col.Type()
	ok = signature.NumIn() == 1 && signature.In(0) == reflect.TypeFor[string]() &&
		signature.NumOut() == 1 && signature.Out(0).Implements(reflect.TypeFor[gotaSeriesMethods]())
	return gotaFrame{methods, col}, ok
}

func (f gotaFrame) Col(name string) gotaSeries {
	return gotaSeries{f.col.Call([]reflect.Value{reflect.ValueOf(name)})[0].Interface().(gotaSeriesMethods)}
}

func (s gotaSeries) Type() string {
	method := reflect.ValueOf(s.gotaSeriesMethods).MethodByName("Type")
	if !method.IsValid() || method.Type().NumIn() != 0 || method.Type().NumOut() != 1 {
		return ""
	}
	return method.Call(nil)[0].String()
}
