# Draws every system file here into out/. For one picture: make out/duffing.svg

SHELL := bash -o pipefail
.DELETE_ON_ERROR:

# The tools are taken from BIN if they are there, and otherwise from PATH.
BIN = ../bin
export PATH := $(abspath $(BIN)):$(PATH)

GRID =
REFINE =
VERIFY = verify --repair

out/lorenz.svg: GRID = --depth 6
out/lorenz.svg: REFINE = mkgrid --refine | enclose | scc | mkgrid --refine | enclose | scc |
out/leslie.svg: GRID = --depth 9
# The origin lies in a box on the boundary, so its set cannot be verified.
out/leslie.svg: VERIFY = { verify --repair || test $$? = 1; }

.PHONY: all clean
all: $(patsubst %.toml,out/%.svg,$(wildcard *.toml))

out/%.svg: %.toml $(wildcard $(BIN)/render) | out
	mkgrid $(GRID) $< | enclose | scc | $(REFINE) $(VERIFY) | conley | render -o $@

out:
	mkdir -p out

clean:
	rm -rf out
