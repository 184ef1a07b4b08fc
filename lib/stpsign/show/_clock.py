from .._clock import Clock as Clock
