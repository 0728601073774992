"""Where rows come from: JAO's API, imported files, the demo market."""
