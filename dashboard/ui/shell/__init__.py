"""The frame around every page: sidebar, header and the drawing route."""
