"""The control-room screen."""
