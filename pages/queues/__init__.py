"""M/M/1 and Little's law."""
