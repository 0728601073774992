"""Why prices split."""
