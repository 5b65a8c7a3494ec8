# Written for GNU Make 3.81 and bash 3.2, which macOS ships, and anything later.

SHELL := bash -o pipefail
.DELETE_ON_ERROR:

PREFIX ?= /usr/local
NAME_PREFIX ?=
BIN = bin
PYTHON ?= python3
LINK_FLAGS =
FUZZTIME = 60s
PLATFORMS = linux-amd64 linux-arm64 darwin-amd64 darwin-arm64
VERSION := $(shell test -e .git && git describe --tags --always --dirty 2>/dev/null || echo development)

TOOLS = mkgrid enclose scc verify conley render
GO_BUILD = go build -trimpath -tags urfave_cli_no_docs -ldflags '$(LINK_FLAGS) -X github.com/morseflow/morseflow/pkg/command.version=$(VERSION)'
# For a rule whose stem is a platform.
CROSS_BUILD = GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) $(GO_BUILD)
LINT_VERSION = v2.15.0
GOLANGCI_LINT = $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/morseflow/$(LINT_VERSION)/golangci-lint

export CGO_ENABLED = 0
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: build test test-long test-arm64 lint fuzz bench demo paper paper-1 paper-2 paper-3 gallery install uninstall dist wheel clean

build:
	$(GO_BUILD) -o '$(BIN)/' ./cmd/...

# Checks

# The tests of the pipeline take longest, so they start first. Without vector code they outlast Go's default limit.
test:
	go test -short -timeout 60m ./pkg/pipeline ./...

test-long:
	go test -timeout 120m ./pkg/pipeline ./...

test-arm64:
	GOARCH=arm64 go test -short -exec qemu-aarch64-static $(addprefix ./pkg/internal/,arith/interval arith/tape arith/kernel flow/ode flow/enclose)

lint: $(GOLANGCI_LINT)
	go vet ./...
	'$(GOLANGCI_LINT)' run --allow-parallel-runners ./...

$(GOLANGCI_LINT):
	GOBIN='$(@D)' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

fuzz:
	grep -ro --include='*_test.go' '^func Fuzz[A-Za-z0-9_]*' pkg | while IFS=': ' read -r file _ name; do \
		go test -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) "./$${file%/*}" || exit; \
	done

bench:
	go test -run '^$$' -bench . ./pkg/pipeline ./pkg/internal/proof/conley ./pkg/internal/flow/poincare

# Results

TWO_CYCLES = mkgrid --depth 8 examples/two-cycles.toml | enclose --tau '4*diag/(speed+0.1)' | scc | verify | conley

out:
	mkdir -p out

demo: build | out
	mkgrid --adapt examples/bistable-neuron.toml | enclose | scc | verify --repair | conley | render -o out/bistable-neuron.svg
	$(TWO_CYCLES) | render -o out/two-cycles.svg

paper: paper-1 paper-2 paper-3

# $(call expect,N,TEST,CLAIM) reports on experiment N, and fails unless the shell command TEST succeeds.
expect = if $2; then echo "Experiment $1, as expected: $3."; else echo "Experiment $1 FAILED; expected: $3." >&2; exit 1; fi
# $(call field,NAME,FILE) lists the values of a field of render's JSON that are lists of whole numbers.
field = $$(grep -o '"$1": \[[][0-9, ]*\]' $2 | tr -d -c '0-9\n' | xargs)

paper-1: build | out
	$(TWO_CYCLES) | render -o out/paper-1.json
	@$(call expect,1,grep -q '"criterion": "B"' out/paper-1.json \
		&& [[ "$(call field,betti,out/paper-1.json)" =~ ^110\ (001\ 011|011\ 001)$$ ]] \
		&& test "$(call field,morse_graph,out/paper-1.json)" = 1020,$(OUTCOME_1))
OUTCOME_1 = criterion (B) holds for 3 sets, with edges from (0,0,1) and (0,1,1) to (1,1,0)

paper-2: build | out
	mkgrid --depth 9 examples/two-cycles.toml | enclose --step 0.0006 | scc | render -o out/paper-2.json
	@sets=$$(grep -c '{"id":' out/paper-2.json); \
		$(call expect,2,(( 100*sets >= 99*57675 && 100*sets <= 101*57675 )),$(OUTCOME_2))
OUTCOME_2 = a fixed step gives within 1% of the paper's 57,675 sets (found $$sets)

paper-3: build | out
	mkgrid examples/circle.toml | enclose --tau '2*pi + sin(theta)' | scc -o out/paper-3.mf
	@verify out/paper-3.mf | render -o out/paper-3.json; statuses="$${PIPESTATUS[*]}"; \
		$(call expect,3,test "$$statuses" = '1 0' \
		&& grep -qF '"hull": [[0' out/paper-3.json && grep -qF '"hull": [[3.1' out/paper-3.json,$(OUTCOME_3))
OUTCOME_3 = the varying step gives false sets at 0 and pi, and verify rejects them with status 1

gallery: build
	$(MAKE) -C examples BIN='$(abspath $(BIN))'

# Installing and packing

install: build
	install -d '$(DESTDIR)$(PREFIX)/bin'
	for tool in $(TOOLS); do install -m 755 '$(BIN)'/$$tool '$(DESTDIR)$(PREFIX)/bin/$(NAME_PREFIX)'$$tool || exit; done

uninstall:
	for tool in $(TOOLS); do rm -f '$(DESTDIR)$(PREFIX)/bin/$(NAME_PREFIX)'$$tool || exit; done

dist: $(PLATFORMS:%=dist/morseflow-$(VERSION)-%.tar.gz)

dist/morseflow-$(VERSION)-%.tar.gz: FORCE
	rm -rf $(@:.tar.gz=)
	$(CROSS_BUILD) -o $(@:.tar.gz=)/bin/ ./cmd/...
	tar -cf - --exclude out --exclude __pycache__ README.md docs examples | tar -xf - -C $(@:.tar.gz=)
	tar -czf $@ -C dist $(@F:.tar.gz=)
	rm -rf $(@:.tar.gz=)

wheel: $(PLATFORMS:%=wheel-%)

wheel-%: LINK_FLAGS = -s -w
wheel-%: FORCE
	rm -rf dist/$@
	$(CROSS_BUILD) -o dist/$@/ ./cmd/...
	$(PYTHON) pkg/python/build_wheel.py '$(VERSION)' $* dist/$@ dist
	rm -rf dist/$@

FORCE:

clean:
	rm -rf bin dist out examples/out examples/*/out
