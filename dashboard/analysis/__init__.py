"""A trader's questions: tables in, a table out."""
