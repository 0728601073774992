"""The panels that the overview and the wall are made of. Each stands alone, whatever the others lack."""
