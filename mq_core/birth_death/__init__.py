"""Birth–death processes."""

__all__: list[str] = []
