# `make demo` and `make test` need Rust, make and a C and C++ compiler. To install, use CMake.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
OUT := $(CARGO_TARGET_DIR)/c
LIBRARY := $(CARGO_TARGET_DIR)/library/release/libtracefit.a

CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
WARNINGS := -pedantic -Wall -Wextra
LIBS := $(LIBRARY) -lm -lpthread -ldl
HEADERS := $(wildcard include/* examples-c/*.h tests/c/*.h)

EXAMPLES := $(patsubst examples-c/%.c,$(OUT)/%,$(wildcard examples-c/*.c))
C_TESTS := $(addprefix $(OUT)/test_,$(basename $(notdir $(wildcard tests/c/*.c tests/c/*.cpp))))

.PHONY: library demo test test-rust test-c bench header clean always
.DELETE_ON_ERROR:

demo: $(EXAMPLES)
	$(OUT)/intersection $(CARGO_TARGET_DIR)/demo.svg

library: $(LIBRARY)

test: test-rust test-c

test-rust:
	$(CARGO) test --locked

# CI sets RUN to valgrind, and SKIP to the tests that valgrind cannot host.
test-c: $(C_TESTS) $(EXAMPLES)
	@set -e; cd $(OUT); for program in $(filter-out $(SKIP),$(notdir $^)); do echo "== $$program"; $(RUN) ./$$program; done

bench:
	benches/run $(ARGS)

header:
	TRACEFIT_WRITE_HEADER=1 $(CARGO) test --locked --test header
	python3 bindings/python/generate_signatures.py

clean:
	$(CARGO) clean

# Cargo knows what is stale. `cargo build` gives its files the same names, so these have a folder of their own.
$(LIBRARY): always
	$(CARGO) c-library --target-dir $(CARGO_TARGET_DIR)/library
	@mkdir -p $(OUT)

$(OUT)/%: examples-c/%.c $(HEADERS) $(LIBRARY)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< $(LDFLAGS) $(LIBS) -o $@

$(OUT)/test_%: tests/c/%.c $(HEADERS) $(LIBRARY)
	$(CC) -std=c99 $(WARNINGS) -Werror $(CFLAGS) -Iinclude $< $(LDFLAGS) $(LIBS) -o $@

$(OUT)/test_%: tests/c/%.cpp $(HEADERS) $(LIBRARY)
	$(CXX) -std=c++11 $(WARNINGS) -Werror $(CXXFLAGS) -Iinclude $< $(LDFLAGS) $(LIBS) -o $@
