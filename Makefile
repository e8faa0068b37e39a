JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

.PHONY: test test-rust test-ns3

test: test-rust test-ns3

test-rust:
	JITROUTE_WERROR=1 cargo test --locked

test-ns3:
	cmake -S . -B build/dev -G Ninja -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O0 \
	    -DJITROUTE_TESTS=ON -DJITROUTE_WERROR=ON -DJITROUTE_CARGO_PROFILE=dev \
	    -DJITROUTE_CARGO_TARGET_DIR=$(CURDIR)/target
	cmake --build build/dev -j $(JOBS)
	ctest --test-dir build/dev --output-on-failure
