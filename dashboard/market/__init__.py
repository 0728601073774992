"""The vocabulary: zones, borders, business days, MTUs and the catalogue of datasets."""
