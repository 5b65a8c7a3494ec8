# Sweeps a parameter, and prints a table of where the Conley-Morse graph changes:
#
#   make -j4
#   make -j4 SYSTEM=../brusselator.toml PARAMETER=b DEPTH=8 VALUES='1 1.5 2.5 3'
#
# Each of VALUES is a decimal, or a range LO..HI, whose result holds for every value in it. A finished
# value is a file, and -o leaves no unfinished ones, so after an interruption make goes on where it stopped.

SHELL := bash -o pipefail
.DELETE_ON_ERROR:

export PATH := $(abspath ../../bin):$(PATH)

SYSTEM = ../budworm.toml
PARAMETER = r
DEPTH = 12
VALUES := $(shell for ((i = 31; i < 63; i += 2)); do echo 0.$$i..0.$$((i + 2)); done)

OUT = out/$(basename $(notdir $(SYSTEM)))-$(PARAMETER)-$(DEPTH)
GRAPHS = $(VALUES:%=$(OUT)/%.dot)
comma = ,
value = $(if $(findstring ..,$*),[$(subst ..,$(comma),$*)],$*)

.PHONY: table clean
table: $(GRAPHS) $(GRAPHS:.dot=.mf)
	@awk -v parameter=$(PARAMETER) -f table.awk $(GRAPHS) | tee $(OUT)/table.txt

$(OUT)/grid: $(SYSTEM)
	mkdir -p $(OUT)
	mkgrid --depth $(DEPTH) $< -o $@

# A result that is not proved (status 1) gets its row in the table like any other.
$(OUT)/%.mf: $(OUT)/grid
	enclose -q --threads 1 --set '$(PARAMETER)=$(value)' $< | scc -q \
		| { verify -q --threads 1 --repair || test $$? = 1; } | conley -q --threads 1 -o $@

$(OUT)/%.dot: $(OUT)/%.mf
	render $< -o $@

clean:
	rm -rf out
