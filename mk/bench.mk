.PHONY: bench bench-mending link-order

NATIVE_BUNDLE := $(DIST)/$(DIST_NAME)-$(shell uname -m).tar.gz DIST_ARCHES=$(shell uname -m)

# Set either to nothing to leave that build out.
BENCH_BUNDLE ?= $(DIST_WORK)/$(shell uname -m)/escpos-emu
BENCH_DEB ?= build-deb/source/debian/escpos-emu/usr/bin/escpos-emu

# The builds come one after another, since each may install packages.
bench: $(PROGRAM) $(PROGRAM)-eager $(BUILD)/bench/probe ## measure and print the table in docs/performance.md; PARTS=rolls for a part
	tools/install-packages python3 netpbm socat
	$(if $(BENCH_BUNDLE),$(MAKE) -s $(NATIVE_BUNDLE))
	$(if $(BENCH_DEB),$(MAKE) -s deb-unchecked >$(BUILD)/bench/deb.log)
	$(PYTHON) -B bench/bench.py $(BUILD) $(BENCH_BUNDLE:%=--bundle %) $(BENCH_DEB:%=--deb %) $(PARTS)

bench-mending: $(PROGRAM) node_modules/.package-lock.json ## count how many seeded slips `fix` mends; SLIPS=first for one group
	for group in $(or $(SLIPS),tuned first second third fourth); do $(PYTHON) -B bench/mending.py $(PROGRAM) --group $$group || exit; done

$(BUILD)/bench/probe: $(call objects,bench/probe.c)
	$(LINK)

link-order: $(PROGRAM) ## on x86-64, write tools/link-order.ld anew from what a receipt touches
	tools/install-packages python3 valgrind
	$(MAKE) -s $(NATIVE_BUNDLE)
	$(PYTHON) tools/write-link-order $(PROGRAM) $(BENCH_BUNDLE) >$(BUILD)/link-order.ld
	mv $(BUILD)/link-order.ld tools/
