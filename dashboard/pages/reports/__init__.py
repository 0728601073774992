"""The regulators' reports."""
