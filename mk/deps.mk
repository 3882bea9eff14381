# Debian 12's packages. Each target installs only what is missing, through sudo if need be.
.PHONY: deps

BUILD_PACKAGES := gcc libc6-dev pkg-config gzip libpng-dev libqrencode-dev libzint-dev libfreetype-dev \
	libevent-dev libjansson-dev libinih-dev libgpiod-dev xfonts-base xfonts-terminus \
	xfonts-efont-unicode xfonts-efont-unicode-ib xfonts-unifont
TEST_PACKAGES := check python3 zxing-cpp-tools zbar-tools zint netpbm xxd bsdextrautils fonts-dejavu-core
CLANG_PACKAGES := clang libclang-rt-dev

deps: ## install what building and `make test` need (Debian)
	tools/install-packages $(BUILD_PACKAGES) $(TEST_PACKAGES)

# With -j, nothing may start before the packages are in.
ifneq ($(filter deps,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif
