"""One file for each renderer, which defines `RENDERER`."""
