"""Speed, measured as ratios within one run: `./run benchmark`."""
