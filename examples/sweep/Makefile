# Maps a parameter space in shards, and reports its classes of continuation:
#
#   make -j4
#   make -j4 SYSTEM=../cusp.toml DEPTH=10 VARY='a=-1:1/16 b=-1:2/16'
#
# With VALUES it prints a table of where the Conley-Morse graph changes. Each of those is a decimal, or a range
# LO..HI, whose result holds for every value in it; nothing is proved of how one row continues into the next:
#
#   make -j4 SYSTEM=../brusselator.toml PARAMETER=b DEPTH=8 VALUES='1 1.5 2.5 3'
#
# A finished shard or value is a file, and -o leaves no unfinished ones, so after an interruption make goes on
# where it stopped.

SHELL := bash -o pipefail
.DELETE_ON_ERROR:

export PATH := $(abspath ../../bin):$(PATH)

# VARY holds one to three arguments of mkgrid --vary, and FLAGS any other flags of mkgrid, such as --adapt. DEPTH is for
# mkgrid --depth: lower it in two or more dimensions. PARAMETER is the one to which VALUES are given.
SYSTEM = ../budworm.toml
PARAMETER = r
DEPTH = 12
VARY = $(PARAMETER)=0.31:0.63/16
SHARDS = 8
FLAGS =
VALUES =

OUT = out/$(basename $(notdir $(SYSTEM)))-$(PARAMETER)-$(DEPTH)
# Other cells or flags get another folder, so that old shards never stand in for new ones.
MAP := $(OUT)/map-$(firstword $(shell echo '$(VARY) $(FLAGS) $(SHARDS)' | cksum))
PARTS = $(foreach k,$(shell seq $(SHARDS)),$(MAP)/part$k.mf)
GRAPHS = $(VALUES:%=$(OUT)/%.dot)
comma = ,
value = $(if $(findstring ..,$*),[$(subst ..,$(comma),$*)],$*)

# A result that is not proved (status 1) is reported like any other.
PROVE = scc -q | { verify -q --threads 1 --repair || test $$? = 1; } | conley -q --threads 1 -o $@

.PHONY: map table clean
.DEFAULT_GOAL := $(if $(VALUES),table,map)

map: $(MAP)/map.txt $(MAP)/map.html
	@cat $<
	@echo; echo 'The picture is $(MAP)/map.html'

$(MAP)/map.txt $(MAP)/map.html: $(PARTS)
	render $^ -o $@

$(PARTS): $(MAP)/part%.mf: $(SYSTEM)
	@mkdir -p $(MAP)
	mkgrid -q --depth $(DEPTH) $(FLAGS) $(VARY:%=--vary '%') --shard $*/$(SHARDS) $< | enclose -q --threads 1 | $(PROVE)

table: $(GRAPHS) $(GRAPHS:.dot=.mf)
	@awk -v parameter=$(PARAMETER) -f table.awk $(GRAPHS) | tee $(OUT)/table.txt

$(OUT)/grid: $(SYSTEM)
	mkdir -p $(OUT)
	mkgrid --depth $(DEPTH) $< -o $@

$(OUT)/%.mf: $(OUT)/grid
	enclose -q --threads 1 --set '$(PARAMETER)=$(value)' $< | $(PROVE)

$(OUT)/%.dot: $(OUT)/%.mf
	render $< -o $@

clean:
	rm -rf out
