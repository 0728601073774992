"""What moved in the domain."""
