# The work is in scripts/, so that a machine without make can start there too.
.PHONY: demo test install wheel source

demo:
	@sh scripts/demo

test:
	@sh scripts/test

install:
	@sh scripts/setup
	cargo install --locked --path crates/modecert

wheel:
	@sh scripts/wheel

source:
	@sh scripts/source
