# Draws every system file here into out/. For one picture: make out/duffing.svg

SHELL := bash -o pipefail
.DELETE_ON_ERROR:

# The tools are taken from BIN if they are there, and otherwise from PATH.
BIN = ../bin
export PATH := $(abspath $(BIN)):$(PATH)

GRID = --adapt
REFINE =
VERIFY = verify --repair

.PHONY: all clean
all: $(patsubst %.toml,out/%.svg,$(wildcard *.toml)) out/neuron-diagram.svg

out/%.svg: %.toml $(wildcard $(BIN)/render) | out
	mkgrid $(GRID) $< | enclose | scc | $(REFINE) $(VERIFY) | conley | render -o $@

out/neuron-diagram.svg: bistable-neuron.toml $(wildcard $(BIN)/render) | out
	mkgrid --adapt --vary current=0:300/24 $< | enclose | scc | $(VERIFY) | conley | render -o $@

out:
	mkdir -p out

clean:
	rm -rf out
