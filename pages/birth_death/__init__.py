"""Birth–death."""
