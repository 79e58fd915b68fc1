package quick

import (
	"math"
	"math/rand/v2"
	"testing"
)

var functions = map[string]struct{ quick, standard func(float64) float64 }{
	"Exp":   {Exp, math.Exp},
	"Log":   {Log, math.Log},
	"Log1p": {Log1p, math.Log1p},
}

func TestTheFunctionsAgreeWithPackageMath(t *testing.T) {
	arguments := []float64{
		0, 1, 2, math.Nextafter(2, 0), -1, 700, -700, 710, -750, math.Inf(1), math.Inf(-1), math.NaN(),
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		anySize := math.Exp2(70*random.Float64() - 60)
		arguments = append(arguments, anySize, -anySize, 2*random.Float64())
	}
	for name, f := range functions {
		for _, x := range arguments {
			got, want := f.quick(x), f.standard(x)
			same := got == want || math.IsNaN(got) && math.IsNaN(want)
			size := math.Abs(want)
			if name == "Log" {
				size = max(size, 1)
			}
			if !same && !(math.Abs(got-want)/size <= 3*0x1p-52) {
				t.Fatalf("%s(%v) = %v, want %v", name, x, got, want)
			}
		}
	}
}

func TestLogFactorialHasTheBitsOfLgamma(t *testing.T) {
	for k := -2.0; k < 5000; k++ {
		want, _ := math.Lgamma(k + 1)
		if got := LogFactorial(k); got != want {
			t.Fatalf("LogFactorial(%v) = %v, want %v", k, got, want)
		}
	}
}

func BenchmarkFunctions(b *testing.B) {
	for name, f := range functions {
		for kind, call := range map[string]func(float64) float64{"quick": f.quick, "math": f.standard} {
			b.Run(name+"/"+kind, func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					call(float64(i%1000) / 1000)
				}
			})
		}
	}
}
