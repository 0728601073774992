"""Keeps the import paths and names of earlier releases working. The product itself uses none of this."""
