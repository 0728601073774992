"""Speed and memory at full size. Run them all with `python -m benchmarks`."""
