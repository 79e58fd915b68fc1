package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/auditgame/auditgame/internal/atomicfile"
)

const schemaPath = "configs/config.schema.json"

func currentSchema(t *testing.T) any {
	return need(jsonschema.UnmarshalJSON(strings.NewReader(command(t, "list", "--schema"))))
}

func TestTheShippedSchemaIsCurrent(t *testing.T) {
	current := command(t, "list", "--schema")
	if *update {
		if err := atomicfile.WriteAll(t.Context(), atomicfile.Bytes(schemaPath, []byte(current))); err != nil {
			t.Fatal(err)
		}
	}
	if string(need(os.ReadFile(schemaPath))) != current {
		t.Errorf("%s is stale; run: go test ./cmd/auditgame -run Schema -update", schemaPath)
	}
}

func TestTheSchemaJudgesConfigs(t *testing.T) {
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource(schemaPath, currentSchema(t)); err != nil {
		t.Fatal(err)
	}
	schema := need(compiler.Compile(schemaPath))
	validate := func(text []byte) error {
		return schema.Validate(need(jsonschema.UnmarshalJSON(strings.NewReader(string(need(yaml.YAMLToJSON(text)))))))
	}
	for _, path := range append(need(filepath.Glob("configs/*.yaml")), need(filepath.Glob("testdata/v1/*.yaml"))...) {
		if err := validate(need(os.ReadFile(path))); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, bad := range []string{
		"env: {m0: 2}", "sedes: 3", "strategies: [drfit]", "strategies: [{name: drift, params: {k: 1}}]",
		"policies: [{name: periodic, rule: {name: wald, params: {z: 0}}}]",
	} {
		if validate([]byte(bad)) == nil {
			t.Errorf("the schema accepts %s", bad)
		}
	}
}
