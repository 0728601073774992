"""The shell, sidebar, grid, map, figures and theme that pages share."""
