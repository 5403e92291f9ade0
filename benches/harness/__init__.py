"""tracefit's benchmark. `benches/run` starts it."""
