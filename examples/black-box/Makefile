# Draws the black box of model.py into out/, after one refinement. PYTHON must have the msgpack module.

SHELL := bash -o pipefail
.DELETE_ON_ERROR:

export PATH := $(abspath ../../bin):$(PATH)

PYTHON ?= python3
ENCLOSE = $(PYTHON) -B enclose.py

# verify never accepts sampled images, so its status is 1.
out/black-box.svg: system.toml enclose.py model.py
	mkdir -p out
	mkgrid --depth 6 system.toml | $(ENCLOSE) | scc | mkgrid --refine | $(ENCLOSE) | scc \
		| { verify --repair || test $$? = 1; } | conley | render -o $@
