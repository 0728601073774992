"""The mathematics of a flow-based domain, on arrays."""
