package env_test

import (
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
)

func ExampleEnv_Check() {
	e := env.Default()
	e.Shocks = []env.Shock{{Round: 12, Size: -0.1}}
	fmt.Println(e.Check())
	// Output: shocks[0].round: round 12 is beyond the horizon of 12, whose rounds are 0 to 11
}
