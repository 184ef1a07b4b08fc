"""Which stpsign the board has."""


def library_version() -> "str | None":
    """Empty for a release from before there were numbers, and None if there is no library."""
    try:
        import stpsign
    except ImportError:
        return None
    return getattr(stpsign, "__version__", "")
