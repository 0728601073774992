"""The domain as a picture, and what-ifs."""
