"""From a URL's query and the archive to a table, which feeds both a page and its route."""
