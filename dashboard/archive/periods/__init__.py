"""Day summaries, and queries over many days."""
