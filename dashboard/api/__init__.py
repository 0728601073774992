"""HTTP routes: JAO-compatible data, downloads, analyses, health."""
