CARGO ?= cargo
NPM := npm --prefix ui
NODE_MODULES := ui/node_modules/.package-lock.json

.PHONY: demo test lint build ui bindings soak screenshots icons app-packages test-packages
# Set-up must finish before the steps that need it, also under `make -j`.
.NOTPARALLEL:

## Opens the app on the demo.
demo: build
	$(or $(CARGO_TARGET_DIR),target)/debug/duebook --demo

## Runs every check and test.
test: test-packages lint build
	$(NPM) test
	$(CARGO) test --locked --workspace

lint: app-packages ui
	$(CARGO) fmt --all --check
	$(NPM) run lint
	$(NPM) run typecheck
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings

# Always the whole workspace: another selection has other features and would compile again.
build: app-packages ui
	$(CARGO) build --locked --workspace

ui: $(NODE_MODULES)
	$(NPM) run build

$(NODE_MODULES): ui/package-lock.json
	$(NPM) ci

## Rewrites ui/src/bindings from the Rust types.
bindings:
	UPDATE_BINDINGS=1 $(CARGO) test --locked -p duebook-engine --lib bindings

## Runs the long simulation.
soak:
	$(CARGO) test --release -p duebook-engine --test engine -- --ignored --nocapture soak

## Photographs every screen into target/screenshots and refreshes docs/images.
screenshots: test-packages build
	$(CARGO) test --locked --workspace --test product -- --ignored screenshots
	for image in docs/images/*.png; do cp "target/screenshots/$${image##*/}" "$$image"; done

## Redraws the PNG icons from icons/icon.svg. Needs rsvg-convert.
icons:
	for size in 32 128 256; do \
	  rsvg-convert -w $$size icons/icon.svg -o icons/$${size}x$$size.png; \
	done
	rsvg-convert -w 512 icons/icon.svg -o icons/icon.png

app-packages:
	@scripts/install-packages app

test-packages:
	@scripts/install-packages test
