# `make demo` and `make test` need Rust, make and a C and C++ compiler. To install, use CMake.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
OUT := $(CARGO_TARGET_DIR)/c
# The demo and the tests take debug builds, which are quicker to make and check their invariants.
# `make test-c LIBRARY=FILE` tests another, such as the one that `make library` makes.
TEST_LIBRARY := $(CARGO_TARGET_DIR)/debug/libtracefit.a
DEMO_LIBRARY := $(CARGO_TARGET_DIR)/library/debug/libtracefit.a
LIBRARY := $(TEST_LIBRARY)

DIST := $(abspath $(CARGO_TARGET_DIR))/dist
CONFIGURE := cmake -S . -DTRACEFIT_COMMAND=ON -DTRACEFIT_NOTICES=ON -DCMAKE_INSTALL_LIBDIR=lib -DCPACK_PACKAGE_DIRECTORY=$(DIST)
WINDOWS_RUST := packaging/with-rust x86_64-pc-windows-gnu

CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
WARNINGS := -pedantic -Wall -Wextra
LIBS := $(LIBRARY) -lm -lpthread -ldl
HEADERS := $(wildcard include/* examples-c/*.h tests/c/*.h)

EXAMPLES := $(patsubst examples-c/%.c,$(OUT)/%,$(wildcard examples-c/*.c))
C_TESTS := $(addprefix $(OUT)/test_,$(basename $(notdir $(wildcard tests/c/*.c tests/c/*.cpp))))

.PHONY: library demo examples test test-rust test-c bench header dist dist-linux dist-windows dist-source clean always
.DELETE_ON_ERROR:
.SECONDARY: $(C_TESTS) $(EXAMPLES)

demo:
	@$(MAKE) --no-print-directory examples LIBRARY=$(DEMO_LIBRARY) OUT=$(CARGO_TARGET_DIR)/demo
	$(CARGO_TARGET_DIR)/demo/intersection $(CARGO_TARGET_DIR)/demo.svg

examples: $(EXAMPLES)

# `cargo build` gives its files the same names, so these have a folder of their own.
library:
	$(CARGO) c-library --target-dir $(CARGO_TARGET_DIR)/library

test: test-rust
	@$(MAKE) --no-print-directory -j2 test-c

test-rust: $(TEST_LIBRARY)
	$(CARGO) test --locked

# CI sets RUN to valgrind, and SKIP to the tests that valgrind cannot host.
test-c: $(addprefix run-,$(filter-out $(SKIP),$(notdir $(C_TESTS) $(EXAMPLES))))

run-%: $(OUT)/%
	@echo "== $*"; cd $(OUT) && $(RUN) ./$*

bench:
	benches/run $(ARGS)

dist: dist-linux dist-windows dist-source

dist-linux:
	$(CONFIGURE) -B $(DIST)/linux
	cmake --build $(DIST)/linux --target package

dist-windows:
	$(WINDOWS_RUST) $(CONFIGURE) -B $(DIST)/windows -DCMAKE_TOOLCHAIN_FILE=$(CURDIR)/cmake/toolchains/windows.cmake
	$(WINDOWS_RUST) cmake --build $(DIST)/windows --target package

dist-source:
	packaging/source-archive $(DIST)

header:
	TRACEFIT_WRITE_HEADER=1 $(CARGO) test --locked --test header
	python3 bindings/python/generate_signatures.py

clean:
	$(CARGO) clean

# Cargo knows what is stale. Without `--tests` it would choose other features than `cargo test`, and each would rebuild.
$(TEST_LIBRARY): always
	$(CARGO) build --locked --lib --tests

$(DEMO_LIBRARY): always
	$(CARGO) rustc --locked --lib --no-default-features --crate-type staticlib --target-dir $(CARGO_TARGET_DIR)/library

$(OUT):
	@mkdir -p $@

$(OUT)/%: examples-c/%.c $(HEADERS) $(LIBRARY) | $(OUT)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) -Iinclude $< $(LDFLAGS) $(LIBS) -o $@

$(OUT)/test_%: tests/c/%.c $(HEADERS) $(LIBRARY) | $(OUT)
	$(CC) -std=c99 $(WARNINGS) -Werror $(CFLAGS) -Iinclude $< $(LDFLAGS) $(LIBS) -o $@

$(OUT)/test_%: tests/c/%.cpp $(HEADERS) $(LIBRARY) | $(OUT)
	$(CXX) -std=c++11 $(WARNINGS) -Werror $(CXXFLAGS) -Iinclude $< $(LDFLAGS) $(LIBS) -o $@
