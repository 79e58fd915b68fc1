package workbench

import "regexp"

// advice is what to do when a failed tool's output has one of the signs.
type advice struct{ signs, remedy string }

var fullDisk = advice{
	`(?i)no space left|not enough space|disk quota`,
	"The disk is full. Free some space, or set AUDITGAME_CACHE to a folder on another disk.",
}

var goAdvice = []advice{
	fullDisk,
	{`requires go >=`, "Install a newer Go from https://go.dev/dl/."},
	{`GOPROXY=off`, "This downloads Go modules, which GOPROXY=off forbids."},
	{
		`dial tcp|proxyconnect|i/o timeout|TLS handshake|x509:|connection reset|unexpected EOF`,
		"This downloads Go modules: check the network (Go follows HTTPS_PROXY and GOPROXY).",
	},
}

// pip that cannot connect goes on to say that there is no such package, and pip
// that has reconnected may fail for another reason. Hence this order.
var pipAdvice = []advice{
	fullDisk,
	{
		`Failed building wheel|Failed to build|subprocess-exited-with-error|metadata-generation-failed`,
		"That package is not ready-made for this machine and this Python, and building it needs a compiler. " +
			"Put another version of Python first on PATH, or install the compiler.",
	},
	{
		`ConnectionError|ConnectTimeout|ReadTimeout|ProxyError|SSLError|ProtocolError|Connection broken`,
		"Check the network (pip follows HTTPS_PROXY and PIP_INDEX_URL).",
	},
	{
		`No matching distribution`,
		"pip's index does not offer that package for this Python. " +
			"Check PIP_INDEX_URL, or put another version of Python first on PATH.",
	},
}

// advise returns a line with the first remedy that fits. It does not guess.
func advise(output string, table []advice) string {
	for _, a := range table {
		if regexp.MustCompile(a.signs).MatchString(output) {
			return "\n" + a.remedy + " Then run the command again."
		}
	}
	return ""
}
