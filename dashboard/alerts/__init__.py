"""Messages to a desk's chat when something happens: which events to tell, each once, and sending them."""
