"""What the firmware takes from microdot. Where RAM is short, deploy puts just that in its place."""

from microdot import Request, Response  # type: ignore[import-not-found]

__all__ = ["Request", "Response"]
